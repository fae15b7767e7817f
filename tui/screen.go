package tui

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"
)

// screen is a tab or, when pushed, a popup over the tab. The frame draws the
// border, the title and the keys, and scrolls a view that is too long.
type screen interface {
	title() string
	view(width, height int) []string
	// keys drives both matching and help.
	keys() []action
}

// What a screen may be besides.
type (
	// typist has a text field, which gets the keys that no action takes.
	typist interface {
		typing() bool
		input(tea.KeyMsg)
	}
	// paster takes pasted text while no field is open.
	paster interface{ paste(tea.KeyMsg) }
	// clicker takes a click, counted from the corner of its view.
	clicker interface{ click(x, y int) }
	// noter has a note for the right of its title.
	noter interface{ note() string }
	// adviser has a line to stand in for the status while there is none.
	adviser interface{ advice() string }
	// page fills the window when pushed, in place of the tab.
	page interface{ fillsWindow() }
	// panelled is a tab whose view draws its own panels.
	panelled interface{ ownPanels() }
)

func (a *app) top() screen { return a.stack[len(a.stack)-1] }

// base is the screen that fills the window. If it is not the top one, that is a popup.
func (a *app) base() screen {
	for _, s := range slices.Backward(a.stack) {
		if _, ok := s.(page); ok {
			return s
		}
	}
	return a.stack[0]
}

func (a *app) push(s screen) { a.stack, a.scroll = append(a.stack, s), 0 }

// close removes s, wherever it is.
func (a *app) close(s screen) {
	a.stack, a.scroll = slices.DeleteFunc(a.stack, func(other screen) bool { return other == s }), 0
}

// back is the action that leaves s.
func (a *app) back(s screen) action { return on("back", func() { a.close(s) }, keyBack, keyLeave) }

func (a *app) showTab(tab screen) { a.stack, a.scroll = []screen{tab}, 0 }
