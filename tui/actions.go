package tui

import (
	"keyturn/internal/audit"
	"keyturn/internal/catalog"
	"keyturn/tui/internal/frame"
	"keyturn/tui/internal/key"
)

// rowActions knows all that can be done with one login, and which flow does it.
type rowActions struct {
	ui    *frame.Frame
	state *state

	access   *access
	changer  *changer
	desk     *desk
	editor   *editor
	enroller *enroller
	linker   *linker
	marker   *marker
	resetter *resetter
	verifier *verifier
}

// next returns what Enter does for a login: a word for the table, a phrase
// for the keys, and the function.
func (ra *rowActions) next(it catalog.Item) (word, phrase string, do func(catalog.Item)) {
	switch it.Next(ra.state.view.Now) {
	case catalog.StepResolve:
		return "resolve", "resolve", ra.changer.openResolve
	case catalog.StepFollowReset:
		return "see reset", "see the reset", ra.resetter.showReset
	case catalog.StepStartReset:
		return "reset", "start a reset", ra.resetter.startReset
	case catalog.StepWriteBack:
		return "update", "update your manager", ra.linker.openWriteBack
	case catalog.StepPasskey:
		return "passkey", "add a passkey", ra.enroller.openPasskey
	}
	if it.ReuseInDoubt && len(it.Findings) > 0 && it.Findings[0].Kind == audit.Reused {
		return "answer", "one login?", ra.changer.startChange
	}
	switch method := it.Method(); {
	case method == catalog.Automatic:
		return "automatic", "automatic change", ra.changer.startChange
	case method == catalog.Manual && ra.state.assists(it):
		return "assisted", "assisted change", ra.changer.startChange
	case method == catalog.Manual, ra.state.offline:
		return "manual", "manual change", ra.changer.startChange
	}
	return "change", "change it", ra.changer.startChange
}

func (ra *rowActions) nextAction(it catalog.Item) key.Action {
	_, phrase, do := ra.next(it)
	return key.On(phrase, func() { do(it) }, key.Enter)
}

func (ra *rowActions) testAction(it catalog.Item) key.Action {
	return key.On("test the login", func() { ra.verifier.open(it) }, keyVerify).When(it.OnWeb())
}

// loginActions are the keys that act on one login, in the list and on its own screen.
func (ra *rowActions) loginActions(it catalog.Item) []key.Action {
	with := func(do func(catalog.Item)) func() { return func() { do(it) } }
	hasAPI, settled := it.Method() == catalog.Automatic, it.Pending == nil
	return []key.Action{
		key.On("new password", with(ra.changer.startChange), keyChange).When(settled),
		key.On("manual change", func() {
			ra.changer.asLogin(it, func(it catalog.Item) { ra.changer.startGuided(it, ra.changer.showOutcome) })
		}, keyGuided).When(settled && (hasAPI || ra.state.assists(it))),
		key.On("assisted change", func() {
			ra.changer.asLogin(it, func(it catalog.Item) { ra.changer.offerAssisted(it, ra.changer.showOutcome) })
		}, keyAssist).When(settled && ra.state.canDrive && it.OnWeb()).Quiet(),
		key.On("reset", func() { ra.changer.asLogin(it, ra.resetter.startReset) }, keyReset).When(settled && hasAPI),
		key.On("sign in to its API", func() { ra.access.signIn(it, "act without your password", nothing) }, keySignIn).When(hasAPI),
		key.On("passkey", with(ra.enroller.openPasskey), keyPasskey).When(it.OnWeb()),
		key.On("password rules", func() { ra.editor.openRules(it, nothing) }, keyRules).When(it.OnWeb()),
		key.On("copy password", func() { ra.desk.copy(either(it.Submitted(), "old password", "password"), it.Password) }, keyCopy),
		key.On("copy username", func() { ra.desk.copy("username", it.Username) }, keyCopyUser),
		key.On("split an entry off", with(ra.editor.openEntries), keySplit).When(len(it.Entries) > 1),
		key.On("history", with(ra.editor.openHistory), keyHistory),
		key.On("edit", with(ra.editor.openEdit), keyEdit),
		key.On("site's answers", with(ra.openReport), keyReport).When(it.OnWeb()),
	}
}
