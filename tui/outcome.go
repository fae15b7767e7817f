package tui

import (
	"errors"
	"fmt"
	"strings"

	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
	"keyturn/internal/plain"
	"keyturn/internal/rotation/api"
	"keyturn/tui/internal/draw"
	"keyturn/vault"
)

// showOutcome says how a change ended, and offers what follows from it.
func (a *app) showOutcome(it catalog.Item, r ledger.Result) {
	switch it = a.item(it); {
	case r.Outcome == ledger.Changed:
		a.showChanged(it)
	case r.Outcome == ledger.Manual:
		a.changeOnPages(it, a.showOutcome)
	case r.Outcome == ledger.Unconfirmed && it.Pending != nil && it.Pending.Route == vault.RouteGuided && it.Pending.Reason == r.Reason:
		a.say("Both passwords are saved. The login stays first in the list until you resolve it.")
	case it.Pending != nil:
		a.openResolve(it)
		if r.Reason != it.Pending.Reason {
			a.fail(r.Err)
		}
	case r.Err == nil:
		a.say("Nothing changed: " + it.Label() + " keeps its password.")
	case !a.askApproval(it, r.Err, func() { a.startChange(it) }):
		a.showRefused(it, r.Err)
	}
}

func (a *app) showChanged(it catalog.Item) {
	a.checkAccounts()
	revealed := false
	a.show("Changed", func(d *draw.Page) {
		it := a.item(it)
		d.Success("The password of " + label(it) + " is changed.").Gap()
		d.Secret(draw.Label("New password"), it.Password, revealed).Field("Linked", it.LinkState())
		if it.Assist.Proved {
			d.Field("Proved", "by a fresh sign-in with it")
		}
		d.Field("Also for", strings.Join(it.OtherNames(), ", "))
		if it.Previous() != "" {
			d.Field("Old password", "kept in the account's history")
		}
		if d.Gap(); it.NeedsFile() {
			d.Choice(keyHandBack, "Hand it back: your password manager does not have it yet.")
		}
		if it.PasskeyPrompt(a.view.Now) {
			d.Choice(keyPasskey, "This site offers passkeys. Add one while you are there.")
		}
	}, func(d *dialog) []action {
		it := a.item(it)
		return []action{
			d.dismiss(),
			on("copy", func() { a.copy("new password", it.Password) }, keyCopy), revealKey(&revealed),
			on("hand back", a.openHandBack, keyHandBack).when(it.NeedsFile()),
			on("passkey", func() { a.openPasskey(it) }, keyPasskey).when(it.PasskeyPrompt(a.view.Now)),
		}
	})
}

// names lists the sites of the first few logins, each once, and counts the rest.
func names(items []catalog.Item, most int) string {
	var shown []string
	times, rest := map[string]int{}, ""
	for i, it := range items {
		if times[it.SiteName] == 0 && len(shown) == most {
			rest = " and " + plain.Count(len(items)-i, "other")
			break
		}
		if times[it.SiteName]++; times[it.SiteName] == 1 {
			shown = append(shown, it.SiteName)
		}
	}
	for i, name := range shown {
		if times[name] > 1 {
			shown[i] += fmt.Sprintf(" ×%d", times[name])
		}
	}
	return strings.Join(shown, ", ") + rest
}

func (a *app) showRefused(it catalog.Item, err error) {
	a.show("Not changed", func(d *draw.Page) {
		d.Heading("The password of " + it.Label() + " has not changed.").Gap().Problem(err)
	}, func(d *dialog) []action {
		return []action{
			d.dismiss(),
			d.then("sign in", func() { a.signIn(it, func() { a.startChange(a.item(it)) }) }, keySignIn).when(errors.Is(err, api.ErrNeedsLogin)),
			d.then("start a reset", func() { a.startReset(it) }, keyReset).when(errors.Is(err, api.ErrNeedsReset)),
			d.then("correct it", func() { a.openEdit(it) }, keyEdit).when(it.API.Refused),
			d.then("guided change", func() { a.startGuided(it, a.showOutcome) }, keyGuided),
		}
	})
}

// underWay reports a change that an open screen is still seeing through.
func (a *app) underWay(it catalog.Item) bool {
	return it.Pending != nil && it.Pending.Reason == "" && (a.top() != a.base() || a.live != nil) && !it.Pending.Since.Before(a.started)
}
