package tui

import (
	"keyturn/internal/rotation"
)

// next returns what Enter does for an account: a word for the table, a phrase
// for the keys, and the deed.
func (a *app) next(it rotation.Item) (word, phrase string, do func(rotation.Item)) {
	switch it.Next(a.view.Now) {
	case rotation.StepResolve:
		return "resolve", "resolve", a.openResolve
	case rotation.StepFollowReset:
		return "see reset", "see the reset", a.showReset
	case rotation.StepStartReset:
		return "reset", "start a reset", a.startReset
	case rotation.StepWriteBack:
		return "write back", "update the keyring", a.openWriteBack
	case rotation.StepPasskey:
		return "passkey", "add a passkey", a.openPasskey
	}
	switch it.Method() {
	case rotation.Automatic:
		return "automatic", "change it for me", a.startChange
	case rotation.Guided:
		return "guided", "guided change", a.startChange
	}
	return "change", "change", a.startChange
}

func (a *app) nextAction(it rotation.Item) action {
	_, phrase, do := a.next(it)
	return on(phrase, func() { do(it) }, keyGo)
}

// accountActions are the keys that act on one account, in the list and on its own screen.
func (a *app) accountActions(it rotation.Item) []action {
	with := func(do func(rotation.Item)) func() { return func() { do(it) } }
	hasAPI, settled := it.Method() == rotation.Automatic, it.Pending == nil
	return []action{
		on("copy password", func() { a.copy("password", it.Password) }, keyCopy),
		on("copy username", func() { a.copy("username", it.Username) }, keyCopyUser),
		on("split an entry off", with(a.openEntries), keySplit).when(len(it.Entries) > 1),
		on("history", with(a.openHistory), keyHistory),
		on("new password", with(a.startChange), keyChange).when(settled),
		on("guided change", func() { a.asLogin(it, func(it rotation.Item) { a.startGuided(it, a.showOutcome) }) }, keyGuided).when(settled && hasAPI),
		on("reset", func() { a.asLogin(it, a.startReset) }, keyReset).when(settled && hasAPI),
		on("sign in", func() { a.signIn(it, func() {}) }, keySignIn).when(hasAPI),
		on("passkey", with(a.openPasskey), keyPasskey).when(it.OnWeb()),
		on("snooze", with(a.openSnooze), keySnooze),
		on("site's rules", func() { a.openRules(it, func() {}) }, keyRules).when(it.OnWeb()),
		on("edit", with(a.openEdit), keyEdit),
		on("delete", with(a.openDelete), keyDelete),
	}
}
