package frame

import (
	tea "github.com/charmbracelet/bubbletea"

	"keyturn/tui/internal/key"
)

// Screen is a tab or, when pushed, a popup over the tab. The frame draws the
// border, the title and the keys, and scrolls a view that is too long.
type Screen interface {
	Title() string
	View(width, height int) []string
	// Keys drives both matching and help.
	Keys() []key.Action
}

// A screen may implement any of these too.
type (
	// Typist has a text field, which gets the keys that no action takes.
	Typist interface {
		Typing() bool
		Input(tea.KeyMsg)
	}
	// Paster takes pasted text while no field is open.
	Paster interface{ Paste(tea.KeyMsg) }
	// Catcher has a closed field, which opens when the user types text that is no command.
	Catcher interface{ Catch(tea.KeyMsg) }
	// Clicker takes a click, counted from the corner of its view.
	Clicker interface{ Click(x, y int) }
	// Noter has a note for the right of its title.
	Noter interface{ Note() string }
	// Adviser has a line to show while there is no status message.
	Adviser interface{ Advice() string }
	// Wide is a popup that holds a table, and takes all the width that a popup may.
	Wide interface{ Wide() }
	// Page fills the window when pushed, in place of the tab.
	Page interface{ FillsWindow() }
	// Panelled is a tab whose view draws its own panels.
	Panelled interface{ OwnPanels() }
)
