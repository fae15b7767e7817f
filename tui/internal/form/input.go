package form

import (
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

// Input is one line of text.
type Input struct {
	model       textinput.Model
	name        string
	placeholder string
	secret      bool
	optional    bool
	initial     string
}

// NewInput returns an input that holds value, and shows placeholder while it is empty.
func NewInput(name, value, placeholder string) *Input {
	in := &Input{model: textinput.New(), name: name, placeholder: placeholder}
	in.model.KeyMap.Paste.SetEnabled(false) // Ctrl-V would read the system clipboard
	in.model.Cursor.SetMode(cursor.CursorStatic)
	in.model.Focus()
	in.Set(value)
	in.initial = in.Value()
	return in
}

// NewSecret returns an empty input whose text is masked.
func NewSecret(name, placeholder string) *Input {
	in := NewInput(name, "", placeholder)
	in.secret = true
	return in
}

// Optional marks an input that few need. Enter does not stop at it, though Tab does.
func (in *Input) Optional() *Input {
	in.optional = true
	return in
}

// Value returns the text.
func (in *Input) Value() string { return in.model.Value() }

// Set replaces the text.
func (in *Input) Set(value string) {
	in.model.SetValue(value)
	in.model.CursorEnd()
}

// Edited returns the text, or nil if the user has left it alone.
func (in *Input) Edited() *string {
	value := in.Value()
	if value == in.initial {
		return nil
	}
	return &value
}

// Press takes a key or a paste. It drops the line end of a paste, and refuses
// one that textinput would alter by turning tabs and line breaks into spaces.
func (in *Input) Press(k tea.KeyMsg) error {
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

// View draws the text with a caret of its own, which shows without colour too.
func (in *Input) View(width int, focused, revealed bool) string {
	text := []rune(in.Value())
	if in.secret && !revealed {
		text = []rune(strings.Repeat("•", len(text)))
	}
	if !focused {
		return ansi.Truncate(plain.Secret(string(text)), width, "…")
	}
	caret := in.model.Position()
	before := plain.Secret(string(text[:caret]))
	after := plain.Secret(string(text[caret:]))
	if over := ansi.StringWidth(before) - (width - 2); over > 0 {
		before = ansi.TruncateLeft(before, over+1, "…")
	}
	return ansi.Truncate(before+draw.Accent.Render("▏")+after, width, "…")
}
