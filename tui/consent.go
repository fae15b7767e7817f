package tui

import (
	"context"

	"keyturn/internal/audit"
	"keyturn/tui/internal/draw"
	"keyturn/vault"
)

// welcome offers the recovery key of a new vault, and then the site lists.
func (a *app) welcome() {
	key, revealed := a.Vault.RecoveryKey(), false
	a.show("Welcome", func(d *draw.Page) {
		home := "your OS keyring"
		if a.Vault.UsesPassphrase() {
			home = "a file under your passphrase"
		}
		d.Success("Your vault is ready. Its key is in " + home + ".").Gap()
		d.Text("If that is ever lost, only this recovery key opens the vault. Keep it away from this machine: on paper, or in your password manager.")
		d.Gap().Secret("", key, revealed).Gap().Note(`"keyturn recovery-key" shows it again at any time.`)
	}, func(d *dialog) []action {
		return []action{revealKey(&revealed), on("copy", func() { a.copy("recovery key", key) }, keyCopy), d.then("continue", func() {
			if a.offersLists() && !a.view.HasLists {
				a.openLists()
			}
		}, keyGo, keyBack)}
	})
}

// keep returns the action that saves an answer to a question of consent.
func (a *app) keep(setting func(*vault.Settings) *vault.Consent, answer vault.Consent, then func()) func() {
	return func() {
		a.save(func(context.Context) error {
			return a.Prefs.Configure(func(s *vault.Settings) { *setting(s) = answer })
		}, then)
	}
}

// consent asks a question whose answer is kept.
func (a *app) consent(title, question, notice string, setting func(*vault.Settings) *vault.Consent, granted func()) {
	a.show(title, func(d *draw.Page) { d.Heading(question).Gap().Text(notice) }, func(d *dialog) []action {
		return []action{d.then("yes", a.keep(setting, vault.Granted, granted), keyYes), d.then("no", a.keep(setting, vault.Declined, func() {}), keyNo), d.then("not now", func() {}, keyBack, keyLeave)}
	})
}

func (a *app) openBreaches() {
	a.consent("Breach check", "Check your passwords against known breaches, now and weekly?", audit.BreachNotice,
		func(s *vault.Settings) *vault.Consent { return &s.Breaches }, func() {
			if a.view.Tally.BreachUnchecked == 0 {
				a.say("Every password was checked in the last week.")
			}
			a.checkBreaches()
		})
}
