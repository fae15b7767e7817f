package tui

import "keyturn/internal/catalog"

// next returns what Enter does for an account: a word for the table, a phrase
// for the keys, and the deed.
func (a *app) next(it catalog.Item) (word, phrase string, do func(catalog.Item)) {
	switch it.Next(a.view.Now) {
	case catalog.StepResolve:
		return "resolve", "resolve", a.openResolve
	case catalog.StepFollowReset:
		return "see reset", "see the reset", a.showReset
	case catalog.StepStartReset:
		return "reset", "start a reset", a.startReset
	case catalog.StepWriteBack:
		return "write back", "update your manager", a.openWriteBack
	case catalog.StepPasskey:
		return "passkey", "add a passkey", a.openPasskey
	}
	switch method := it.Method(); {
	case method == catalog.Automatic:
		return "automatic", "change it for me", a.startChange
	case method == catalog.Manual && a.assists(it):
		return "assisted", "assisted change", a.startChange
	case method == catalog.Manual, a.Net.Offline:
		return "guided", "guided change", a.startChange
	}
	return "change", "change it", a.startChange
}

func (a *app) nextAction(it catalog.Item) action {
	_, phrase, do := a.next(it)
	return on(phrase, func() { do(it) }, keyGo)
}

// accountActions are the keys that act on one account, in the list and on its own screen.
func (a *app) accountActions(it catalog.Item) []action {
	with := func(do func(catalog.Item)) func() { return func() { do(it) } }
	hasAPI, settled := it.Method() == catalog.Automatic, it.Pending == nil
	return []action{
		on("copy password", func() { a.copy("password", it.Password) }, keyCopy),
		on("copy username", func() { a.copy("username", it.Username) }, keyCopyUser),
		on("split an entry off", with(a.openEntries), keySplit).when(len(it.Entries) > 1),
		on("history", with(a.openHistory), keyHistory),
		on("new password", with(a.startChange), keyChange).when(settled),
		on("guided change", func() { a.asLogin(it, func(it catalog.Item) { a.startGuided(it, a.showOutcome) }) }, keyGuided).when(settled && (hasAPI || a.assists(it))),
		on("assisted change", func() { a.asLogin(it, func(it catalog.Item) { a.offerAssisted(it, a.showOutcome) }) }, keyAssist).when(settled && a.canDrive && it.OnWeb()).quiet(),
		on("reset", func() { a.asLogin(it, a.startReset) }, keyReset).when(settled && hasAPI),
		on("sign in", func() { a.signIn(it, func() {}) }, keySignIn).when(hasAPI),
		on("passkey", with(a.openPasskey), keyPasskey).when(it.OnWeb()),
		on("site's rules", func() { a.openRules(it, func() {}) }, keyRules).when(it.OnWeb()),
		on("edit", with(a.openEdit), keyEdit),
		on("site's answers", with(a.openReport), keyReport).when(it.OnWeb()),
	}
}
