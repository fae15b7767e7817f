// Package frame holds a stack of screens. It draws the header, borders, popups,
// status and hints around them, and gives keys and clicks to the top one.
package frame

import (
	"slices"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"keyturn/tui/internal/key"
)

// Config is what a Frame needs from its app. Only Now is required.
type Config struct {
	Name string
	Now  func() time.Time
	// Summary stands beside the name, in at most width cells. Activity stands at the far right.
	Summary  func(width int) string
	Activity func() string
	// Groups are the headings of help, in order.
	Groups []key.Group
	// Settings and Quit work on every tab, and Suspend everywhere.
	Settings, Quit, Suspend func()
}

// Frame is the window. All of its methods belong to the app's goroutine.
type Frame struct {
	config        Config
	width, height int

	tabs   []Screen
	stack  []Screen
	scroll int
	status status
	ticks  int
	done   bool

	// queue holds the keys that have not acted yet. They wait while holds is above zero.
	queue []tea.KeyMsg
	holds int
	zones []zone
	stray strayText
}

// New returns a frame. Call SetTabs before anything else.
func New(config Config) *Frame { return &Frame{config: config} }

// SetTabs sets the tabs, and shows the first.
func (f *Frame) SetTabs(tabs ...Screen) {
	f.tabs = tabs
	f.ShowTab(tabs[0])
}

// ShowTab shows tab, and closes whatever was open.
func (f *Frame) ShowTab(tab Screen) {
	f.stack = []Screen{tab}
	f.scroll = 0
}

// Push opens s on top.
func (f *Frame) Push(s Screen) {
	f.stack = append(f.stack, s)
	f.scroll = 0
}

// Close removes s, wherever it is.
func (f *Frame) Close(s Screen) {
	f.stack = slices.DeleteFunc(f.stack, func(other Screen) bool { return other == s })
	f.scroll = 0
}

// Back is the action that closes s.
func (f *Frame) Back(s Screen) key.Action {
	return key.On("back", func() { f.Close(s) }, key.Back, key.Leave)
}

// Screens returns the open screens, the tab first.
func (f *Frame) Screens() []Screen { return f.stack }

// Tab returns the current tab.
func (f *Frame) Tab() Screen { return f.stack[0] }

// Top returns the screen that gets the keys.
func (f *Frame) Top() Screen { return f.stack[len(f.stack)-1] }

// base returns the screen that fills the window.
func (f *Frame) base() Screen {
	for _, s := range slices.Backward(f.stack) {
		if _, ok := s.(Page); ok {
			return s
		}
	}
	return f.Tab()
}

// HasPopup reports whether the top screen is a popup.
func (f *Frame) HasPopup() bool { return f.Top() != f.base() }

// Idle reports whether a question could open without interrupting the user.
func (f *Frame) Idle() bool { return f.onTab() && !f.Holding() }

func (f *Frame) onTab() bool { return len(f.stack) == 1 && !f.typing() }

// Size returns the window's size, which is zero until the terminal has reported it.
func (f *Frame) Size() (width, height int) { return f.width, f.height }

// Exit asks the app to end.
func (f *Frame) Exit() { f.done = true }

// Done reports whether the app should end.
func (f *Frame) Done() bool { return f.done }

// Tick turns the spinner, and lets an old message fade.
func (f *Frame) Tick() {
	f.ticks++
	if f.status.err == nil && f.config.Now().After(f.status.until) {
		f.status = status{}
	}
}

// Spinner returns the sign of work under way.
func (f *Frame) Spinner() string {
	phases := []string{"◐", "◓", "◑", "◒"}
	return phases[f.ticks%len(phases)]
}
