package tui

import (
	"path/filepath"
	"strings"

	"keyturn/internal/exchange"
	"keyturn/internal/plain"
	"keyturn/tui/internal/draw"
)

// codePages is a popup that shows a file's doubtful text in each code page that
// fits it, for the user to choose the legible one.
type codePages struct {
	*app
	list
	path     string
	opts     exchange.Options
	file     *exchange.File
	revealed bool
}

func (s *codePages) title() string { return "Import · code page" }

func (s *codePages) view(width, height int) []string {
	const nameWidth = 24
	d := draw.NewPage(width).Heading("Which line can you read?")
	d.Text(plain.Text(filepath.Base(s.path)) + " does not say how its letters are stored. The wrong choice garbles them, in passwords too.").Gap()
	return s.lines(d.Lines, len(s.file.Readings), height, func(i int, current bool) string {
		r := s.file.Readings[i]
		return draw.Row(current, draw.Col(r.Script, nameWidth, draw.Muted), draw.Col(s.sample(r.Names, r.Passwords), d.Width-2-nameWidth, draw.Regular))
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
		return "only passwords differ: " + keyReveal.String() + " reveals them"
	}
	return strings.Join(shown, "  ")
}

func (s *codePages) keys() []action {
	choose := func() {
		s.close(s)
		s.opts.Encoding = s.file.Readings[s.cursor].Name
		s.readImport(s.path, s.opts)
	}
	return append(s.moves(len(s.file.Readings)), on("choose", choose, keyGo), revealKey(&s.revealed).when(len(s.file.Readings[0].Passwords) > 0), s.back(s))
}
