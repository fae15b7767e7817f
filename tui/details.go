package tui

import (
	"cmp"
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"keyturn/internal/audit"
	"keyturn/internal/catalog"
	"keyturn/internal/manager"
	"keyturn/internal/plain"
	"keyturn/internal/site"
	"keyturn/tui/internal/dialog"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/key"
	"keyturn/vault"
)

func (ra *rowActions) openDetails(it catalog.Item) {
	revealed := false
	dialog.Show(ra.ui, it.SiteName, func(d *draw.Page) {
		if now, exists := ra.state.view.Item(it.ID); exists {
			ra.state.describe(d, now, revealed)
		} else {
			d.Warn(it.Label() + " has been deleted elsewhere.")
		}
	}, func(d *dialog.Dialog) []key.Action {
		now, exists := ra.state.view.Item(it.ID)
		if !exists {
			return nil
		}
		actions := slices.Concat(
			[]key.Action{ra.nextAction(now), ra.testAction(now).Quiet()},
			key.QuietBut(ra.loginActions(now), keyCopy, keyHistory, keyEdit),
			key.Quietly(ra.marker.markActions(func() []catalog.Item { return []catalog.Item{now} })...))
		return append(slices.Clone(actions),
			key.Toggle(&revealed),
			key.On("all actions", func() { dialog.Palette(ra.ui, "Actions · "+label(now), actions) }, keyMenu),
			ra.ui.Back(d))
	})
}

// describe writes all that is known of a login.
func (s *state) describe(d *draw.Page, it catalog.Item, revealed bool) {
	s.concerns(d, it)
	explainPlace(d, it)
	d.Gap().Field("Username", plain.Text(it.Username)).Secret(draw.Label("Password"), it.Password, revealed)
	name := "Saved as"
	for _, e := range it.SortedEntries() {
		d.Add(draw.Label(name) + draw.Fit(cmp.Or(plain.Text(site.WithoutPassword(e.Address)), e.Name), d.Width-draw.LabelWidth-1))
		name = ""
	}
	d.Field("Change page", plain.Text(it.ChangeURL)).Field("Changed", it.DescribeAge()).Field("Tested", it.DescribeSignIn())
	d.Field("Breaches", it.DescribeBreaches()).Field("Site breach", it.DescribeSiteBreach())
	if it.Snoozed {
		d.Field("Snoozed", "until "+day(it.SnoozedUntil))
	}
	d.Field("Dismissed", strings.Join(it.Dismissed, ", ")).Field("Linked", it.LinkState())
	if it.Ignored {
		d.Field("Ignored", "nothing is reported about it")
	}
	if it.Passkey.Enrolled {
		d.Field("Passkey", "you have one")
	}
	d.Gap().Note(s.method(it))
}

// openReport shows what the site answered, for those who want to know why.
func (ra *rowActions) openReport(it catalog.Item) {
	dialog.Tell(ra.ui, "What "+it.Name+" answered", func(d *draw.Page) { report(d, ra.state.item(it)) })
}

func report(d *draw.Page, it catalog.Item) {
	if it.Site.Checked.IsZero() {
		d.Text("It has not been asked yet.")
		return
	}
	d.Field("Asked", day(it.Site.Checked))
	verdict(d, "Password API", it.Site.SAPI)
	verdict(d, "Change page", it.Site.Change)
	d.Item(draw.Label(""), draw.Muted, it.Listing().PageNote)
	verdict(d, "Passkeys", it.Site.Passkeys)
}

func verdict(d *draw.Page, name string, v vault.Verdict) {
	answer := map[string]string{
		"supported": draw.Good.Render("yes"),
		"absent":    "none",
		"unknown":   draw.Caution.Render("unknown"),
	}[v.Status]
	if v.Source == catalog.FromList {
		d.Field(name, answer+", says the public site list")
		return
	}
	d.Item(draw.Label(name)+draw.Fit(answer, max(5, ansi.StringWidth(answer)+1)), draw.Muted, plain.Text(v.Reason))
}

// concerns lists what is wrong with a login, worst first.
func (s *state) concerns(d *draw.Page, it catalog.Item) {
	if it.Pending != nil && !s.underWay(it) {
		d.Item(draw.Danger.Render(draw.Fit("unconfirmed", draw.LabelWidth)), draw.Regular, plain.Text(it.Doubt()))
		d.Field("How far", it.HowFar())
	}
	if it.Next(s.view.Now) == catalog.StepFollowReset {
		d.Item(draw.Caution.Render(draw.Fit("reset", draw.LabelWidth)), draw.Regular, catalog.DescribeReset(it.Reset, s.view.Now).Summary)
	} else if it.Password == "" {
		d.Item(draw.Caution.Render(draw.Fit("no password", draw.LabelWidth)), draw.Regular, "none is saved; reset it, or add it by editing")
	}
	if it.FailedSignIn() {
		d.Item(draw.Danger.Render(draw.Fit("password", draw.LabelWidth)), draw.Regular, it.DescribeSignIn()+"; "+keyVerify.String()+" shows what to do")
	}
	if manager.Owed(it.Account) {
		d.Item(draw.Caution.Render(draw.Fit("manager", draw.LabelWidth)), draw.Regular, it.LinkState())
	}
	for _, f := range it.Findings {
		if f.Kind != audit.AgeUnknown {
			d.Item(kindStyle(f.Kind).Render(draw.Fit(f.Kind.Words(), draw.LabelWidth)), draw.Regular, f.Reason)
		}
	}
	if it.Conflict {
		d.Item(draw.Caution.Render(draw.Fit("conflict", draw.LabelWidth)), draw.Regular, "also saved with another password; "+keyVerify.String()+" compares them")
	}
	if it.PasskeyPrompt(s.view.Now) {
		d.Item(draw.Good.Render(draw.Fit("passkey", draw.LabelWidth)), draw.Regular, "this site offers them; press "+keyPasskey.String()+" to add one")
	}
}

func (s *state) method(it catalog.Item) string {
	switch {
	case !it.OnWeb():
		return "It has no web address, so it is not checked."
	case it.Method() == catalog.Automatic:
		return "keyturn can change it automatically, by the site's API."
	case it.Method() == catalog.Manual && s.assists(it):
		return "keyturn can fill in the site's forms for you."
	case it.Method() == catalog.Manual:
		return "keyturn opens its page, and you paste the new password."
	case it.Site.Checked.IsZero():
		return "Its site has not been checked yet."
	}
	return "Its site could not be checked; " + keyReport.String() + " says why."
}
