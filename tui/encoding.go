package tui

import (
	"path/filepath"
	"strings"

	"keyturn/internal/exchange"
	"keyturn/internal/plain"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/frame"
	"keyturn/tui/internal/key"
	"keyturn/tui/internal/list"
)

// codePages is a popup that shows a file's doubtful text in each code page that
// fits it, for the user to choose the legible one.
type codePages struct {
	ui       *frame.Frame
	importer *importer

	list.List
	path     string
	opts     exchange.Options
	file     *exchange.File
	revealed bool
}

func (s *codePages) Title() string { return "Import · code page" }

func (s *codePages) View(width, height int) []string {
	const nameWidth = 24
	d := draw.NewPage(width).Heading("Which line can you read?")
	d.Text(plain.Text(filepath.Base(s.path)) + " does not say how its letters are stored. The wrong choice garbles them, in passwords too.").Gap()
	return s.Lines(d.Lines, len(s.file.Readings), height, func(i int, current bool) string {
		r := s.file.Readings[i]
		return draw.Row(current,
			draw.Col(r.Script, nameWidth, draw.Muted),
			draw.Col(s.sample(r.Names, r.Passwords), d.Width-2-nameWidth, draw.Regular))
	})
}

// sample joins the first few values. Passwords lead once they are revealed.
func (s *codePages) sample(names, passwords []string) string {
	const few = 6
	var shown []string
	if s.revealed {
		for _, password := range passwords[:min(len(passwords), few)] {
			shown = append(shown, plain.Secret(password))
		}
	}
	for _, name := range names[:min(len(names), few)] {
		shown = append(shown, plain.Text(name))
	}
	if len(shown) == 0 {
		return "only passwords differ: " + key.Reveal.String() + " reveals them"
	}
	return strings.Join(shown, "  ")
}

func (s *codePages) Keys() []key.Action {
	choose := func() {
		s.ui.Close(s)
		s.opts.Encoding = s.file.Readings[s.Cursor].Name
		s.importer.readImport(s.path, s.opts)
	}
	return append(s.Moves(len(s.file.Readings)),
		key.On("choose", choose, key.Enter),
		key.Toggle(&s.revealed).When(len(s.file.Readings[0].Passwords) > 0),
		s.ui.Back(s))
}
