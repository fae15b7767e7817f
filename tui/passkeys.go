package tui

import (
	"context"
	"fmt"

	"keyturn/internal/catalog"
	"keyturn/internal/plain"
	"keyturn/internal/prefs"
	"keyturn/internal/survey"
	"keyturn/tui/internal/draw"
)

// passkeys lists the accounts whose sites have passkeys, open prompts first.
type passkeys struct {
	*app
	pick
}

func (s *passkeys) title() string { return "Passkeys" }

func (s *passkeys) sync() {
	v := s.app.view
	s.follow(v, func() (rows []catalog.Item) {
		var answered []catalog.Item
		for _, it := range v.Logins() {
			if it.PasskeyPrompt(v.Now) {
				rows = append(rows, it)
			} else if it.HasPasskeys() || it.Passkey.Enrolled {
				answered = append(answered, it)
			}
		}
		return append(rows, answered...)
	})
}

func (s *passkeys) view(width, height int) []string {
	s.sync()
	d := draw.NewPage(width).Note("A passkey cannot be phished or reused. Adding one keeps your password.").Gap()
	if len(s.rows) == 0 {
		return d.Text("None of your sites is known to offer passkeys.").Lines
	}
	third := (d.Width - 2) / 3
	d.Lines = append(d.Lines, draw.Row(false, draw.Col("SITE", third, draw.Muted), draw.Col("USERNAME", third, draw.Muted), draw.Col("PASSKEY", third, draw.Muted)))
	return s.lines(d.Lines, len(s.rows), height, func(i int, current bool) string {
		it := s.rows[i]
		state := draw.Col("on offer", third, draw.Good)
		switch {
		case it.Passkey.Enrolled:
			state.Text, state.Style = "✓ you have one", draw.Regular
		case it.Passkey.Never:
			state.Text, state.Style = "declined", draw.Muted
		case !it.PasskeyPrompt(s.app.view.Now):
			state.Text, state.Style = "later: "+day(it.Passkey.AskAfter), draw.Muted
		case it.Site.Passkeys.Source == catalog.FromList:
			state.Text += " (site list)"
		}
		return draw.Row(current, draw.Col(it.SiteName, third, draw.Regular), draw.Col(plain.Text(it.Username), third, draw.Muted), state)
	})
}

func (s *passkeys) keys() []action {
	if s.sync(); len(s.rows) == 0 {
		return nil
	}
	it := s.rows[s.cursor]
	open := !it.Passkey.Enrolled
	return append(s.moves(len(s.rows)),
		on("add a passkey", func() { s.openPasskey(it) }, keyGo).when(open), on("manage", func() { s.openPasskey(it) }, keyGo).when(!open),
		on("later", func() { s.answerPasskey(it, prefs.PasskeyLater) }, keyLater).when(open),
		on("never", func() { s.answerPasskey(it, prefs.PasskeyNever) }, keyIgnore).when(open))
}

func (a *app) answerPasskey(it catalog.Item, answer prefs.PasskeyAnswer) {
	a.save(func(context.Context) error { return a.Prefs.AnswerPasskey(it.ID, answer) }, a.saying(map[prefs.PasskeyAnswer]string{
		prefs.PasskeyEnrolled: "Noted: " + it.Name + " has a passkey. Its password stays in the vault.",
		prefs.PasskeyLater:    fmt.Sprintf("You will be asked again in %d days.", prefs.PutOffDays),
		prefs.PasskeyNever:    "You will not be asked about " + it.Name + " again.",
		prefs.PasskeyAsk:      "Noted: " + it.Name + " has no passkey.",
	}[answer]))
}

func (a *app) openPasskey(it catalog.Item) {
	kind := survey.EnrollPage
	if it.Passkey.Enrolled {
		kind = survey.ManagePage
	}
	page, err := survey.PageOf(it, kind)
	if err != nil {
		a.fail(err)
		return
	}
	site := a.newVisit(page)
	reply := func(d *dialog, help string, answer prefs.PasskeyAnswer, k *key) action {
		return d.then(help, func() { a.answerPasskey(it, answer) }, k)
	}
	if kind == survey.ManagePage {
		// Nothing opens until the user has had the chance to read the warning.
		details := a.newVisit(survey.Page{URL: survey.PRFDetails(it)})
		a.show("Manage passkeys", func(d *draw.Page) {
			site.show(d.Heading("Manage the passkeys of "+it.Label()).Gap(), "").Gap().Note(details.news)
		}, func(d *dialog) []action {
			return []action{
				on("open the page", func() { a.open(site) }, keyGo, keyOpen),
				on("read what deleting does", func() { a.open(details) }, keyDetails).when(details.URL != ""),
				reply(d, "I have none now", prefs.PasskeyAsk, keyDelete),
			}
		})
		return
	}
	a.open(site)
	a.show("Add a passkey", func(d *draw.Page) {
		site.show(d.Heading("Make a passkey for "+it.Label()).Gap(), "")
		if !it.HasPasskeys() {
			d.Warn("This site is not known to offer passkeys.")
		}
		d.Gap().Heading("Did you make one?").Note("Your password stays, at the site and in the vault.")
	}, func(d *dialog) []action {
		return []action{
			reply(d, "yes", prefs.PasskeyEnrolled, keyYes), reply(d, "later", prefs.PasskeyLater, keyLater), reply(d, "never", prefs.PasskeyNever, keyIgnore),
			on("copy password", func() { a.copy("password", it.Password) }, keyCopy), on("open again", func() { a.open(site) }, keyOpen),
			d.then("no", func() {}, keyNo, keyBack, keyLeave),
		}
	})
}
