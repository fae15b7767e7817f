package tui

import (
	"context"

	"keyturn/tui/internal/dialog"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/key"
	"keyturn/vault"
)

// welcome offers the recovery key of a new vault, and then the site lists.
func (st *settings) welcome() {
	recoveryKey, revealed := st.vault.RecoveryKey(), false
	dialog.Show(st.ui, "Welcome", func(d *draw.Page) {
		home := "your OS keyring"
		if st.vault.UsesPassphrase() {
			home = "a file under your passphrase"
		}
		d.Success("Your vault is ready. Its key is in " + home + ".").Gap()
		d.Text("If that is ever lost, only this recovery key opens the vault. Keep it away from this machine: on paper, or in your password manager.")
		d.Gap().Secret("", recoveryKey, revealed).Gap().Note(`"keyturn recovery-key" shows it again at any time.`)
	}, func(d *dialog.Dialog) []key.Action {
		return []key.Action{
			key.Toggle(&revealed),
			key.On("copy", func() { st.desk.copy("recovery key", recoveryKey) }, keyCopy),
			d.Then("continue", func() {
				if st.checker.offersLists() && !st.state.view.HasLists {
					st.checker.openLists()
				}
			}, key.Enter, key.Back),
		}
	})
}

// keep returns the action that saves an answer to a question of consent.
func (st *settings) keep(setting func(*vault.Settings) *vault.Consent, answer vault.Consent, then func()) func() {
	return func() {
		st.tasks.Save(func(context.Context) error {
			return st.prefs.Configure(func(s *vault.Settings) { *setting(s) = answer })
		}, then)
	}
}

// consent asks a question whose answer is kept.
func (st *settings) consent(title, question, notice string, setting func(*vault.Settings) *vault.Consent, granted func()) {
	dialog.Show(st.ui, title, func(d *draw.Page) { d.Heading(question).Gap().Text(notice) }, func(d *dialog.Dialog) []key.Action {
		return []key.Action{
			d.Then("yes", st.keep(setting, vault.Granted, granted), key.Yes),
			d.Then("no", st.keep(setting, vault.Declined, nothing), key.No),
			key.On("not now", d.Close, key.Back, key.Leave),
		}
	})
}

// askAssist asks for the user's consent to assisted changes, which is kept.
func (st *settings) askAssist(granted, declined func()) {
	setting := func(s *vault.Settings) *vault.Consent { return &s.Assist }
	dialog.Show(st.ui, "Assisted changes", func(d *draw.Page) {
		d.Heading("Let keyturn fill in sites' forms for you?").Gap()
		d.Text("It opens a browser window with a throwaway profile, signs in with the saved password, finds the change form and fills it. You press Enter to submit. It then signs in afresh, to prove that the new password works.").Gap()
		d.Warn("A site may send a new-device mail, or ask twice for a code.")
		d.Item("  ", draw.Muted, "Codes and CAPTCHAs are yours to answer. Some sites refuse a driven browser; those go the guided way. Settings can turn this off.")
	}, func(d *dialog.Dialog) []key.Action {
		return []key.Action{
			d.Then("yes", st.keep(setting, vault.Granted, granted), key.Yes),
			d.Then("no, I copy and paste", st.keep(setting, vault.Declined, declined), key.No),
			d.Then("ask me later", declined, keyLater),
		}
	})
}
