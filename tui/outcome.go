package tui

import (
	"errors"
	"strings"

	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
	"keyturn/internal/rotation/api"
	"keyturn/tui/internal/dialog"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/key"
	"keyturn/vault"
)

// showOutcome says how a change ended, and offers what follows from it.
func (c *changer) showOutcome(it catalog.Item, r ledger.Result) {
	it = c.state.item(it)
	switch {
	case r.Outcome == ledger.Changed:
		c.showChanged(it, c.answering)
	case r.Outcome == ledger.Manual:
		c.changeOnPages(it, c.showOutcome)
	case putOffByUser(it, r):
		c.ui.Say("Both passwords are saved. The login stays first in the list until you resolve it.")
	case it.Pending != nil:
		c.openResolve(it)
		if r.Reason != it.Pending.Reason {
			c.ui.Fail(r.Err)
		}
	case r.Err == nil:
		c.ui.Say("Nothing changed: " + it.Label() + " keeps its password." + either(c.answering, undoHint, ""))
	case needsApproval(r.Err):
		c.access.askApproval(it, r.Err, func() { c.startChange(it) })
	default:
		c.showRefused(it, r.Err)
	}
}

// askAgain follows the undoing of an answer.
func (c *changer) askAgain(it catalog.Item) {
	if now := c.state.item(it); now.Pending != nil {
		c.openResolve(now)
	}
}

func (c *changer) showChanged(it catalog.Item, byAnswer bool) {
	c.checker.checkAccounts()
	revealed := false
	dialog.Show(c.ui, "Changed", func(d *draw.Page) {
		it := c.state.item(it)
		d.Success("The password of " + label(it) + " is changed.").Gap()
		d.Secret(draw.Label("New password"), it.Password, revealed).Field("Linked", it.LinkState())
		if it.Assist.Proved {
			d.Field("Proved", "by a fresh sign-in with it")
		}
		d.Field("Also for", strings.Join(it.OtherNames(), ", "))
		if it.Previous() != "" {
			d.Field("Old password", "kept in the login's history")
		}
		d.Gap()
		if it.NeedsFile() {
			d.Choice(keyHandBack, "Update your password manager, which does not have it yet.")
		}
		if it.PasskeyPrompt(c.state.view.Now) {
			d.Choice(keyPasskey, "This site offers passkeys. Add one while you are there.")
		}
		if it.Assist.Proved {
			c.assistant.reportOn(it, it.Password).show(d)
		}
	}, func(d *dialog.Dialog) []key.Action {
		it := c.state.item(it)
		return []key.Action{
			d.Dismiss(),
			key.On("copy", func() { c.desk.copy("new password", it.Password) }, keyCopy),
			key.Toggle(&revealed),
			key.On("update your manager", c.exporter.openHandBack, keyHandBack).When(it.NeedsFile()),
			key.On("passkey", func() { c.enroller.openPasskey(it) }, keyPasskey).When(it.PasskeyPrompt(c.state.view.Now)),
			d.Then("undo my answer", func() { c.undoer.undo(c.askAgain) }, keyUndo).When(byAnswer),
		}
	})
}

func (c *changer) showRefused(it catalog.Item, err error) {
	dialog.Show(c.ui, "Not changed", func(d *draw.Page) {
		d.Heading("The password of " + it.Label() + " has not changed.").Gap().Problem(err)
	}, func(d *dialog.Dialog) []key.Action {
		return []key.Action{
			d.Dismiss(),
			d.Then("sign in", func() {
				c.access.signIn(it, "change the password", func() { c.startChange(c.state.item(it)) })
			}, keySignIn).When(errors.Is(err, api.ErrNeedsLogin)),
			d.Then("start a reset", func() { c.resetter.startReset(it) }, keyReset).When(errors.Is(err, api.ErrNeedsReset)),
			d.Then("correct it", func() { c.editor.openEdit(it) }, keyEdit).When(it.API.Refused),
			d.Then("manual change", func() { c.startGuided(it, c.showOutcome) }, keyGuided),
		}
	})
}

// putOffByUser reports a manual change whose outcome the user has chosen to give later.
func putOffByUser(it catalog.Item, r ledger.Result) bool {
	if r.Outcome != ledger.Unconfirmed || it.Pending == nil {
		return false
	}
	return it.Pending.Route == vault.RouteGuided && it.Pending.Reason == r.Reason
}
