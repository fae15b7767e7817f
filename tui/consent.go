package tui

import (
	"context"

	"keyturn/internal/rotation/assist"
	"keyturn/tui/internal/dialog"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/key"
	"keyturn/vault"
)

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
		d.Warn(newDeviceWarning)
		d.Item("  ", draw.Muted, "You type a code here, and solve a CAPTCHA in the window. Some sites refuse a driven browser; those are changed manually. Settings can turn this off.")
	}, func(d *dialog.Dialog) []key.Action {
		return []key.Action{
			d.Then("yes", st.keep(setting, vault.Granted, granted), key.Yes),
			d.Then("no, I copy and paste", st.keep(setting, vault.Declined, declined), key.No),
			d.Then("ask me later", declined, keyLater),
		}
	})
}

// askCodes asks for the user's consent to one-time codes from a linked manager.
func (st *settings) askCodes() {
	setting := func(s *vault.Settings) *vault.Consent { return &s.Codes }
	st.consent("One-time codes", "Take codes from KeePass, pass or Bitwarden?", assist.CodesNotice, setting, nothing)
}
