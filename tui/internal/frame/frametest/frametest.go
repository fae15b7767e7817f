// Package frametest drives a frame by keys, so that a screen can be tested without the app.
package frametest

import (
	"strings"
	"testing"
	"time"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"

	"keyturn/internal/testkit/testenv"
	"keyturn/tui/internal/frame"
	"keyturn/tui/internal/key"
)

// Screen is a screen of fixed lines and actions.
type Screen struct {
	Name    string
	Lines   []string
	Actions []key.Action
}

// Title implements frame.Screen.
func (s *Screen) Title() string { return s.Name }

// View implements frame.Screen.
func (s *Screen) View(int, int) []string { return s.Lines }

// Keys implements frame.Screen.
func (s *Screen) Keys() []key.Action { return s.Actions }

// Window is a frame of 80x24 with one empty tab.
type Window struct {
	*frame.Frame
	// Time is what the frame's clock reads.
	Time time.Time
	t    testing.TB
}

// New returns a window.
func New(t testing.TB) *Window {
	w := &Window{t: t}
	w.Frame = frame.New(frame.Config{Name: "test", Now: w.Now, Groups: []key.Group{key.Answering, key.Moving, key.General}})
	w.SetTabs(&Screen{Name: "Tab"})
	w.Update(tea.WindowSizeMsg{Width: 80, Height: 24})
	return w
}

// Now reads the window's clock.
func (w *Window) Now() time.Time { return w.Time }

var namedKeys = map[string]tea.KeyType{
	"enter": tea.KeyEnter, "esc": tea.KeyEsc, "tab": tea.KeyTab, "space": tea.KeySpace,
	"up": tea.KeyUp, "down": tea.KeyDown, "home": tea.KeyHome, "end": tea.KeyEnd, "pgdown": tea.KeyPgDown,
	"ctrl+a": tea.KeyCtrlA, "ctrl+c": tea.KeyCtrlC, "ctrl+r": tea.KeyCtrlR, "ctrl+s": tea.KeyCtrlS, "ctrl+u": tea.KeyCtrlU,
}

// Message returns the key of that name, or else name as typed text.
func Message(name string) tea.KeyMsg {
	if named, ok := namedKeys[name]; ok {
		return tea.KeyMsg{Type: named}
	}
	return tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(name)}
}

// Hit presses named keys and types anything else.
func (w *Window) Hit(keys ...string) *Window {
	for _, name := range keys {
		w.View()
		w.Update(Message(name))
	}
	return w
}

// Paste pastes text.
func (w *Window) Paste(text string) *Window {
	w.Update(tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(text), Paste: true})
	return w
}

// Click clicks the first place where the window shows text.
func (w *Window) Click(text string) *Window {
	w.t.Helper()
	for y, line := range strings.Split(w.View(), "\n") {
		if before, _, found := strings.Cut(line, text); found {
			w.Update(tea.MouseMsg{X: ansi.StringWidth(before), Y: y, Button: tea.MouseButtonLeft})
			return w
		}
	}
	w.t.Fatalf("%q is not in\n%s", text, w.View())
	return w
}

// See fails the test unless the window shows text, wherever the lines break.
func (w *Window) See(text string) *Window {
	w.t.Helper()
	if !testenv.Shows(w.View(), text) {
		w.t.Fatalf("%q is not in\n%s", text, w.View())
	}
	return w
}

// Miss fails the test if the window shows text.
func (w *Window) Miss(text string) *Window {
	w.t.Helper()
	if testenv.Shows(w.View(), text) {
		w.t.Fatalf("%q is in\n%s", text, w.View())
	}
	return w
}
