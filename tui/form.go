package tui

import (
	"context"
	"errors"
	"strings"
	"unicode"

	"github.com/charmbracelet/bubbles/cursor"
	"github.com/charmbracelet/bubbles/textinput"
	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"

	"keyturn/internal/plain"
	"keyturn/tui/internal/draw"
)

// input is one line of text.
type input struct {
	model        textinput.Model
	name, advice string
	secret       bool
	initial      string
}

func newInput(name, value, advice string) *input {
	in := &input{model: textinput.New(), name: name, advice: advice}
	in.model.KeyMap.Paste.SetEnabled(false) // it would read the clipboard behind our back
	in.model.Cursor.SetMode(cursor.CursorStatic)
	in.model.Focus()
	in.set(value)
	in.initial = in.value()
	return in
}

func newSecret(name, advice string) *input {
	in := newInput(name, "", advice)
	in.secret = true
	return in
}

func (in *input) value() string { return in.model.Value() }

func (in *input) set(value string) {
	in.model.SetValue(value)
	in.model.CursorEnd()
}

// edited returns the value, or nil if the user has left it alone.
func (in *input) edited() *string {
	if value := in.value(); value != in.initial {
		return &value
	}
	return nil
}

// press drops the line end of a paste, and refuses one that textinput would
// alter: it turns tabs and line breaks into spaces.
func (in *input) press(k tea.KeyMsg) error {
	if k.Paste {
		text := strings.TrimRight(string(k.Runes), "\r\n")
		if strings.ContainsFunc(text, unicode.IsControl) {
			return errors.New("the pasted text has a tab or several lines, so it was not taken")
		}
		k.Runes = []rune(text)
	}
	if k.Type == tea.KeyRunes {
		k.Paste = true // or fast typing of "left" would be taken for that key
	}
	in.model, _ = in.model.Update(k)
	return nil
}

// view draws its own caret, which shows without colour too.
func (in *input) view(width int, focused, revealed bool) string {
	text := []rune(in.value())
	if in.secret && !revealed {
		text = []rune(strings.Repeat("•", len(text)))
	}
	if !focused {
		return ansi.Truncate(plain.Secret(string(text)), width, "…")
	}
	before, after := plain.Secret(string(text[:in.model.Position()])), plain.Secret(string(text[in.model.Position():]))
	if over := ansi.StringWidth(before) - (width - 2); over > 0 {
		before = ansi.TruncateLeft(before, over+1, "…")
	}
	return ansi.Truncate(before+draw.Accent.Render("▏")+after, width, "…")
}

// form is a screen of inputs. Enter moves on, and on the last one submits.
type form struct {
	*app
	name, verb string
	intro      func(*draw.Page)
	inputs     []*input
	submit     func(*form)

	focus    int
	revealed bool
	err      error
}

func (a *app) ask(title, verb string, intro func(*draw.Page), submit func(*form), inputs ...*input) {
	a.push(&form{app: a, name: title, verb: verb, intro: intro, inputs: inputs, submit: submit})
}

// commit runs work, and closes the form only if it succeeds, so that nothing typed is lost.
func (f *form) commit(work func(context.Context) error, then func()) {
	f.attempt(work, func(err error) {
		if f.err = err; err == nil {
			f.close(f)
			then()
		}
	})
}

func (f *form) title() string      { return f.name }
func (f *form) typing() bool       { return true }
func (f *form) input(k tea.KeyMsg) { f.err = f.inputs[f.focus].press(k) }

func (f *form) view(width, _ int) []string {
	d := draw.NewPage(width)
	f.intro(d)
	d.Gap()
	for i, in := range f.inputs {
		prefix := "  " + draw.Label(in.name)
		if i == f.focus {
			prefix = draw.Accent.Render("▸ " + draw.Fit(in.name, draw.LabelWidth))
		}
		prefix += in.view(d.Width-draw.LabelWidth-2, i == f.focus, f.revealed)
		if in.value() == "" && in.advice != "" {
			d.Item(prefix, draw.Muted.Italic(true), in.advice)
		} else {
			d.Lines = append(d.Lines, prefix)
		}
	}
	return d.Gap().Problem(f.err).Lines
}

func (f *form) keys() []action {
	move := func(by int) func() { return func() { f.focus = (f.focus + by + len(f.inputs)) % len(f.inputs) } }
	last := f.focus == len(f.inputs)-1
	return []action{
		on(f.verb, func() { f.submit(f) }, keyGo).when(last),
		on("next", move(1), keyGo).when(!last),
		on(f.verb, func() { f.submit(f) }, keySubmit).when(!last), on("", func() { f.submit(f) }, keySubmit).when(last),
		on("", move(1), keyNext, keyDown), on("", move(-1), keyPrevious, keyUp),
		revealKey(&f.revealed).when(f.inputs[f.focus].secret),
		on("cancel", func() { f.close(f) }, keyBack),
	}
}
