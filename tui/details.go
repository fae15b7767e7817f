package tui

import (
	"slices"
	"strings"
	"time"

	"github.com/charmbracelet/x/ansi"

	"keyturn/internal/manager"
	"keyturn/internal/plain"
	"keyturn/internal/rotation"
	"keyturn/vault"
)

func (a *app) openDetails(it rotation.Item) {
	revealed := false
	a.show("Account", func(d *doc) {
		if now, exists := a.view.Item(it.ID); exists {
			a.describe(d, now, revealed)
		} else {
			d.warn(it.Label() + " has been deleted elsewhere.")
		}
	}, func(d *dialog) []action {
		now, exists := a.view.Item(it.ID)
		if !exists {
			return nil
		}
		return slices.Concat([]action{a.nextAction(now), revealKey(&revealed, "r")}, a.accountActions(now),
			[]action{d.then("back", func() {}, "esc", "q", "left")})
	})
}

// describe writes all that is known of an account.
func (a *app) describe(d *doc, it rotation.Item, revealed bool) {
	a.concerns(d.heading(it.Name), it)
	d.gap().field("Username", plain.Text(it.Username)).secret(label("Password"), it.Password, revealed)
	d.field("Address", plain.Text(it.URL)).field("Changed", it.DescribeAge())
	d.field("Breaches", it.DescribeBreaches())
	if it.Snoozed {
		d.field("Snoozed", "until "+day(it.SnoozedUntil))
	}
	d.field("Dismissed", strings.Join(it.Dismissed, ", ")).field("Keyring", it.LinkState())
	if d.gap(); !it.OnWeb() || it.Site.Checked.IsZero() {
		d.note(a.method(it))
		return
	}
	d.verdict("Password API", it.Site.SAPI).verdict("Change page", it.Site.Change).verdict("Passkeys", it.Site.Passkeys)
	if it.Passkey.Enrolled {
		d.field("", "you have one")
	}
}

func (d *doc) verdict(name string, v vault.Verdict) *doc {
	answer := map[string]string{"supported": good.Render("yes"), "absent": "none", "unknown": caution.Render("unknown")}[v.Status]
	if v.Source == rotation.FromList {
		return d.field(name, answer+", says the public site list")
	}
	return d.item(label(name)+fit(answer, max(5, ansi.StringWidth(answer)+1)), muted, plain.Text(v.Reason))
}

// concerns lists what is wrong with an account, worst first.
func (a *app) concerns(d *doc, it rotation.Item) {
	if it.Pending != nil {
		d.item(danger.Render(fit("unconfirmed", labelWidth)), regular, plain.Text(it.Doubt()))
	}
	if it.Next(a.view.Now) == rotation.StepFollowReset {
		d.item(caution.Render(fit("reset", labelWidth)), regular, rotation.DescribeReset(it.Reset, a.view.Now).Summary)
	} else if it.Password == "" {
		d.item(caution.Render(fit("no password", labelWidth)), regular, "none is saved; reset it, or add it by editing")
	}
	if manager.Owed(it.Account) {
		d.item(caution.Render(fit("keyring", labelWidth)), regular, it.LinkState())
	}
	for _, f := range it.Findings {
		d.item(kindStyle(f.Kind).Render(fit(kindName(f.Kind), labelWidth)), regular, f.Reason)
	}
	if it.PasskeyPrompt(a.view.Now) {
		d.item(good.Render(fit("passkey", labelWidth)), regular, "this site offers them; press p to add one")
	}
}

func (a *app) method(it rotation.Item) string {
	switch {
	case !it.OnWeb():
		return "It has no web address, so it is not checked."
	case it.Method() == rotation.Automatic:
		return "keyturn can change this password itself."
	case it.Method() == rotation.Guided:
		return "keyturn can guide you through a change."
	case it.Site.Checked.IsZero():
		return "Its site has not been checked yet."
	}
	return "Its site could not be checked: " + plain.Text(it.Site.SAPI.Reason)
}

func day(t time.Time) string { return t.Local().Format(time.DateOnly) }
