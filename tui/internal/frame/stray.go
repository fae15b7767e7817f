package frame

import (
	"slices"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"keyturn/tui/internal/key"
)

// Someone who takes a popup for a text field types a word or an address into
// it, and its y or n must not answer the popup's question.
const (
	// strayLimit is how many characters that mean nothing show that the user is typing text.
	strayLimit = 2
	// typingPause is the pause after which characters are commands again.
	typingPause = 1500 * time.Millisecond
)

// strayText counts the characters in a row that no action took.
type strayText struct {
	count int
	last  time.Time
}

// isStray reports whether k, which may hold several characters, is text and not commands.
func (f *Frame) isStray(k tea.KeyMsg) bool {
	if !f.HasPopup() {
		return false
	}
	if f.config.Now().Sub(f.stray.last) > typingPause {
		f.stray = strayText{}
	}
	if f.stray.count >= strayLimit {
		return true
	}
	// Fast keys may each be meant for the screen that the last one opens. But no key is a dot, so
	// characters that arrive together with one are an address.
	if len(k.Runes) > 1 {
		return slices.Contains(k.Runes, '.')
	}
	return !slices.ContainsFunc(f.actions(), func(act key.Action) bool { return act.Takes(k) })
}

func (f *Frame) takeStray(k tea.KeyMsg) {
	if s, ok := f.Top().(Catcher); ok {
		s.Catch(k)
		return
	}
	f.stray.count += max(1, len(k.Runes))
	f.stray.last = f.config.Now()
	if f.stray.count >= strayLimit {
		f.Say("There is no field here, so your typing is ignored until you pause.")
	}
}
