package tui

import (
	"slices"
	"strings"
	"time"

	"github.com/charmbracelet/x/ansi"

	"keyturn/internal/ledger"
	"keyturn/internal/manager"
	"keyturn/internal/plain"
	"keyturn/tui/internal/draw"
	"keyturn/vault"
)

func (a *app) openDetails(it ledger.Item) {
	revealed := false
	a.show(it.Name, func(d *draw.Page) {
		if now, exists := a.view.Item(it.ID); exists {
			a.describe(d, now, revealed)
		} else {
			d.Warn(it.Label() + " has been deleted elsewhere.")
		}
	}, func(d *dialog) []action {
		now, exists := a.view.Item(it.ID)
		if !exists {
			return nil
		}
		return slices.Concat([]action{a.nextAction(now), revealKey(&revealed)}, a.accountActions(now),
			[]action{d.then("back", func() {}, keyBack, keyLeave)})
	})
}

// describe writes all that is known of an account.
func (a *app) describe(d *draw.Page, it ledger.Item, revealed bool) {
	a.concerns(d, it)
	d.Gap().Field("Username", plain.Text(it.Username)).Secret(draw.Label("Password"), it.Password, revealed)
	d.Field("Address", plain.Text(it.URL)).Field("Changed", it.DescribeAge())
	d.Field("Same login", strings.Join(it.OtherNames(), ", "))
	d.Field("Breaches", it.DescribeBreaches())
	if it.Snoozed {
		d.Field("Snoozed", "until "+day(it.SnoozedUntil))
	}
	d.Field("Dismissed", strings.Join(it.Dismissed, ", ")).Field("Keyring", it.LinkState())
	if d.Gap(); !it.OnWeb() || it.Site.Checked.IsZero() {
		d.Note(a.method(it))
		return
	}
	verdict(d, "Password API", it.Site.SAPI)
	verdict(d, "Change page", it.Site.Change)
	verdict(d, "Passkeys", it.Site.Passkeys)
	if it.Passkey.Enrolled {
		d.Field("", "you have one")
	}
}

func verdict(d *draw.Page, name string, v vault.Verdict) {
	answer := map[string]string{"supported": draw.Good.Render("yes"), "absent": "none", "unknown": draw.Caution.Render("unknown")}[v.Status]
	if v.Source == ledger.FromList {
		d.Field(name, answer+", says the public site list")
		return
	}
	d.Item(draw.Label(name)+draw.Fit(answer, max(5, ansi.StringWidth(answer)+1)), draw.Muted, plain.Text(v.Reason))
}

// concerns lists what is wrong with an account, worst first.
func (a *app) concerns(d *draw.Page, it ledger.Item) {
	if it.Pending != nil {
		d.Item(draw.Danger.Render(draw.Fit("unconfirmed", draw.LabelWidth)), draw.Regular, plain.Text(it.Doubt()))
	}
	if it.Next(a.view.Now) == ledger.StepFollowReset {
		d.Item(draw.Caution.Render(draw.Fit("reset", draw.LabelWidth)), draw.Regular, ledger.DescribeReset(it.Reset, a.view.Now).Summary)
	} else if it.Password == "" {
		d.Item(draw.Caution.Render(draw.Fit("no password", draw.LabelWidth)), draw.Regular, "none is saved; reset it, or add it by editing")
	}
	if manager.Owed(it.Account) {
		d.Item(draw.Caution.Render(draw.Fit("keyring", draw.LabelWidth)), draw.Regular, it.LinkState())
	}
	for _, f := range it.Findings {
		d.Item(kindStyle(f.Kind).Render(draw.Fit(kindName(f.Kind), draw.LabelWidth)), draw.Regular, f.Reason)
	}
	if it.PasskeyPrompt(a.view.Now) {
		d.Item(draw.Good.Render(draw.Fit("passkey", draw.LabelWidth)), draw.Regular, "this site offers them; press "+keyPasskey.String()+" to add one")
	}
}

func (a *app) method(it ledger.Item) string {
	switch {
	case !it.OnWeb():
		return "It has no web address, so it is not checked."
	case it.Method() == ledger.Automatic:
		return "keyturn can change this password itself."
	case it.Method() == ledger.Guided:
		return "keyturn can guide you through a change."
	case it.Site.Checked.IsZero():
		return "Its site has not been checked yet."
	}
	return "Its site could not be checked: " + plain.Text(it.Site.SAPI.Reason)
}

func day(t time.Time) string { return t.Local().Format(time.DateOnly) }
