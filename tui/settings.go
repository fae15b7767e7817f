package tui

import (
	"context"
	"fmt"

	"keyturn/internal/audit"
	"keyturn/internal/plain"
	"keyturn/tui/internal/draw"
	"keyturn/vault"
)

func (a *app) openSettings() {
	s := a.view.Settings
	state := map[bool]string{true: "on", false: "off"}
	mouse := "on; hold Shift to select text"
	if s.NoMouse {
		mouse = "off"
	}
	a.push(&menu{app: a, name: "Settings", options: []option{
		{"Default interval", plain.Count(audit.Interval(s), "day"), a.openInterval},
		{"Weekly breach check", state[s.Breaches == vault.Granted], a.openBreaches},
		{"Monthly site lists", state[s.ListUpdates == vault.Granted], a.openLists},
		{"Assisted changes", state[s.Assist == vault.Granted], func() { a.askAssist(func() {}, func() {}) }},
		{"Wheel and click", mouse, func() {
			a.save(func(context.Context) error {
				return a.Prefs.Configure(func(set *vault.Settings) { set.NoMouse = !s.NoMouse })
			}, a.saying("Wheel and click are "+state[s.NoMouse]+"."))
		}},
	}})
}

func (a *app) openInterval() {
	in := newInput("Days", formatDays(a.view.Settings.DefaultDays), fmt.Sprintf("Empty for %d", audit.DefaultDays))
	a.ask("Default interval", "save", func(d *draw.Page) {
		d.Text("A password is stale after this long, unless you or its site have set another interval.")
	}, func(f *form) {
		days, err := parseDays(in.value())
		if f.err = err; err == nil {
			f.commit(func(context.Context) error {
				return a.Prefs.Configure(func(s *vault.Settings) { s.DefaultDays = days })
			}, a.saying("Saved."))
		}
	}, in)
}
