// Package form has text inputs, and the popup that holds some.
package form

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/frame"
	"keyturn/tui/internal/key"
)

// Form is a popup of inputs. Enter moves on, and on the last one that is not optional submits.
type Form struct {
	// Focus is the index of the input that gets the keys.
	Focus int
	// Err is shown beneath the inputs until the user types.
	Err error

	ui          *frame.Frame
	title, verb string
	intro       func(*draw.Page)
	inputs      []*Input
	submit      func(*Form)
	revealed    bool
}

// Ask opens a form. verb says what submitting does. The form stays open until submit closes it.
func Ask(ui *frame.Frame, title, verb string, intro func(*draw.Page), submit func(*Form), inputs ...*Input) *Form {
	f := &Form{ui: ui, title: title, verb: verb, intro: intro, inputs: inputs, submit: submit}
	ui.Push(f)
	return f
}

// Close closes the form.
func (f *Form) Close() { f.ui.Close(f) }

// Finish returns the follow-up to the work that a submit starts. A failure is
// shown in the form, so that nothing typed is lost. Success closes it, and calls then.
func (f *Form) Finish(then func()) func(error) {
	return func(err error) {
		f.Err = err
		if err == nil {
			f.Close()
			then()
		}
	}
}

// Title implements frame.Screen.
func (f *Form) Title() string { return f.title }

// Typing implements frame.Typist.
func (f *Form) Typing() bool { return true }

// Input implements frame.Typist.
func (f *Form) Input(k tea.KeyMsg) { f.Err = f.inputs[f.Focus].Press(k) }

// View implements frame.Screen.
func (f *Form) View(width, _ int) []string {
	page := draw.NewPage(width)
	f.intro(page)
	page.Gap()
	for i, in := range f.inputs {
		focused := i == f.Focus
		line := "  " + draw.Label(in.name)
		if focused {
			line = draw.Accent.Render("▸ " + draw.Fit(in.name, draw.LabelWidth))
		}
		line += in.View(page.Width-draw.LabelWidth-2, focused, f.revealed)
		if in.Value() == "" && in.placeholder != "" {
			page.Item(line, draw.Muted.Italic(true), in.placeholder)
		} else {
			page.Add(line)
		}
	}
	return page.Gap().Problem(f.Err).Lines
}

// Keys implements frame.Screen.
func (f *Form) Keys() []key.Action {
	count := len(f.inputs)
	next := func() { f.Focus = (f.Focus + 1) % count }
	previous := func() { f.Focus = (f.Focus + count - 1) % count }
	submit := func() { f.submit(f) }
	last := !slices.ContainsFunc(f.inputs[f.Focus+1:], func(in *Input) bool { return !in.optional })
	return []key.Action{
		key.On(f.verb, submit, key.Enter, key.Submit).When(last),
		key.On("next", next, key.Enter).When(!last),
		key.On(f.verb, submit, key.Submit).When(!last),
		key.On("", next, key.Next, key.Down),
		key.On("", previous, key.Previous, key.Up),
		key.Toggle(&f.revealed).When(f.inputs[f.Focus].secret),
		key.On("cancel", f.Close, key.Back),
	}
}
