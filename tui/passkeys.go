package tui

import (
	"keyturn/internal/catalog"
	"keyturn/internal/plain"
	"keyturn/internal/prefs"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/key"
)

// passkeysTab lists the logins whose sites have passkeys, open prompts first.
type passkeysTab struct {
	state    *state
	enroller *enroller
	pick
}

func (s *passkeysTab) Title() string { return "Passkeys" }

func (s *passkeysTab) sync() {
	v := s.state.view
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

func (s *passkeysTab) View(width, height int) []string {
	s.sync()
	d := draw.NewPage(width).Note("A passkey cannot be phished or reused. Adding one keeps your password.").Gap()
	if len(s.rows) == 0 {
		return d.Text("None of your sites is known to offer passkeys.").Lines
	}
	third := (d.Width - 2) / 3
	d.Lines = append(d.Lines, draw.Row(false,
		draw.Col("SITE", third, draw.Muted),
		draw.Col("USERNAME", third, draw.Muted),
		draw.Col("PASSKEY", third, draw.Muted)))
	return s.Lines(d.Lines, len(s.rows), height, func(i int, current bool) string {
		it := s.rows[i]
		state := draw.Col("on offer", third, draw.Good)
		switch {
		case it.Passkey.Enrolled:
			state.Text, state.Style = "✓ you have one", draw.Regular
		case it.Passkey.Never:
			state.Text, state.Style = "declined", draw.Muted
		case !it.PasskeyPrompt(s.state.view.Now):
			state.Text, state.Style = "later: "+day(it.Passkey.AskAfter), draw.Muted
		case it.Site.Passkeys.Source == catalog.FromList:
			state.Text += " (site list)"
		}
		return draw.Row(current,
			draw.Col(it.SiteName, third, draw.Regular),
			draw.Col(plain.Text(it.Username), third, draw.Muted),
			state)
	})
}

func (s *passkeysTab) Keys() []key.Action {
	s.sync()
	if len(s.rows) == 0 {
		return nil
	}
	it := s.rows[s.Cursor]
	open := !it.Passkey.Enrolled
	return append(s.Moves(len(s.rows)),
		key.On("add a passkey", func() { s.enroller.openPasskey(it) }, key.Enter).When(open),
		key.On("manage", func() { s.enroller.openPasskey(it) }, key.Enter).When(!open),
		key.On("later", func() { s.enroller.answerPasskey(it, prefs.PasskeyLater) }, keyLater).When(open),
		key.On("never", func() { s.enroller.answerPasskey(it, prefs.PasskeyNever) }, keyIgnore).When(open))
}
