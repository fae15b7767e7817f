package tui

import (
	"context"
	"fmt"

	"keyturn/internal/audit"
	"keyturn/internal/plain"
	"keyturn/internal/prefs"
	"keyturn/tui/internal/dialog"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/form"
	"keyturn/tui/internal/key"
	"keyturn/vault"
)

// settings shows the user's settings, and asks the questions whose answers are kept.
type settings struct {
	common
	prefs *prefs.Store
	vault *vault.Vault

	checker *checker
	desk    *desk
}

func (st *settings) openSettings() {
	s := st.state.view.Settings
	mouse := "on; hold Shift to select text"
	if s.NoMouse {
		mouse = "off"
	}
	m := &dialog.Menu{Name: "Settings"}
	m.Add("Default interval", plain.Count(audit.Interval(s), "day"), st.openInterval)
	m.Add("Weekly breach check", onOrOff(s.Breaches == vault.Granted), st.checker.openBreaches)
	m.Add("Monthly site lists", onOrOff(s.ListUpdates == vault.Granted), st.checker.openLists)
	m.Add("Assisted changes", onOrOff(s.Assist == vault.Granted), func() { st.askAssist(nothing, nothing) })
	m.Add("Codes from a manager", onOrOff(s.Codes == vault.Granted), st.askCodes)
	m.Add("Recovery key", "opens the vault if its key is lost", st.openRecoveryKey)
	m.Add("Wheel and click", mouse, func() { st.setMouse(s.NoMouse) })
	m.Open(st.ui)
}

func onOrOff(on bool) string { return either(on, "on", "off") }

func (st *settings) setMouse(on bool) {
	st.tasks.Save(func(context.Context) error {
		return st.prefs.Configure(func(s *vault.Settings) { s.NoMouse = !on })
	}, st.ui.Saying("Wheel and click are "+onOrOff(on)+"."))
}

func (st *settings) openInterval() {
	in := form.NewInput("Days", formatDays(st.state.view.Settings.DefaultDays), fmt.Sprintf("Empty for %d", audit.DefaultDays))
	form.Ask(st.ui, "Default interval", "save", func(d *draw.Page) {
		d.Text("A password is stale after this long, unless you or its site have set another interval.")
	}, func(f *form.Form) {
		days, err := parseDays(in.Value())
		if err != nil {
			f.Err = err
			return
		}
		st.tasks.Attempt(func(context.Context) error {
			return st.prefs.Configure(func(s *vault.Settings) { s.DefaultDays = days })
		}, f.Finish(st.ui.Saying("Saved.")))
	}, in)
}

func (st *settings) openRecoveryKey() {
	revealed := false
	dialog.Show(st.ui, "Recovery key", func(d *draw.Page) {
		explainRecoveryKey(d.Heading("The vault is encrypted.").Gap(), st.vault, revealed)
	}, func(d *dialog.Dialog) []key.Action {
		return []key.Action{
			key.Toggle(&revealed),
			key.On("copy", func() { st.desk.copy("recovery key", st.vault.RecoveryKey()) }, keyCopy),
			d.Dismiss(),
		}
	})
}
