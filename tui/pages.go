package tui

import (
	"keyturn/internal/catalog"
	"keyturn/internal/rotation/assist"
	"keyturn/tui/internal/draw"
	"keyturn/vault"
)

// assists reports whether a change on the login's own pages would be an
// assisted one, or begin with the offer of that. It is cheap enough for every row.
func (a *app) assists(it catalog.Item) bool {
	return a.canDrive && (a.Assisted != nil || a.view.Settings.Assist != vault.Declined) && assist.Suits(it, a.view.Now) == nil
}

// changeOnPages changes a password on the site's own pages: assisted where that can be, else guided.
func (a *app) changeOnPages(it catalog.Item, done finish) {
	if a.assists(it) {
		a.offerAssisted(it, done)
	} else {
		a.startGuided(it, done)
	}
}

func (a *app) offerAssisted(it catalog.Item, done finish) {
	start, guide := func() { a.startAssisted(it, done) }, func() { a.startGuided(it, done) }
	if a.Assisted != nil || a.view.Settings.Assist == vault.Granted {
		start()
	} else {
		a.askAssist(start, guide)
	}
}

// askAssist asks for the user's consent to assisted changes, which is kept.
func (a *app) askAssist(granted, declined func()) {
	setting := func(s *vault.Settings) *vault.Consent { return &s.Assist }
	a.show("Assisted changes", func(d *draw.Page) {
		d.Heading("Let keyturn fill in sites' forms for you?").Gap()
		d.Text("It opens a browser window with a throwaway profile, signs in with the saved password, finds the change form and fills it. You press Enter to submit. It then signs in afresh, to prove that the new password works.").Gap()
		d.Warn("A site may send a new-device mail, or ask twice for a code.")
		d.Item("  ", draw.Muted, "Codes and CAPTCHAs are yours to answer. Some sites refuse a driven browser; those go the guided way. Settings can turn this off.")
	}, func(d *dialog) []action {
		return []action{
			d.then("yes", a.keep(setting, vault.Granted, granted), keyYes), d.then("no, I copy and paste", a.keep(setting, vault.Declined, declined), keyNo),
			d.then("ask me later", declined, keyLater),
		}
	})
}
