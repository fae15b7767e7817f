package dialog

import (
	"github.com/charmbracelet/x/ansi"

	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/frame"
	"keyturn/tui/internal/key"
	"keyturn/tui/internal/list"
)

// Menu is a popup list to choose from. Fill it in, and then call Open.
type Menu struct {
	Name, Intro string
	list.List

	ui      *frame.Frame
	options []option
}

type option struct {
	name, detail string
	choose       func()
}

// Add adds an option. The menu closes before choose is called.
func (m *Menu) Add(name, detail string, choose func()) {
	m.options = append(m.options, option{name, detail, choose})
}

// Preselect puts the cursor on the option that was added last.
func (m *Menu) Preselect() { m.Cursor = len(m.options) - 1 }

// Open shows the menu.
func (m *Menu) Open(ui *frame.Frame) {
	m.ui = ui
	ui.Push(m)
}

// Title implements frame.Screen.
func (m *Menu) Title() string { return m.Name }

// View implements frame.Screen.
func (m *Menu) View(width, height int) []string {
	page := draw.NewPage(width).Text(m.Intro).Gap()
	nameWidth := 0
	for _, o := range m.options {
		nameWidth = max(nameWidth, ansi.StringWidth(o.name)+3)
	}
	nameWidth = min(nameWidth, page.Width*2/3)
	return m.Lines(page.Lines, len(m.options), height, func(i int, current bool) string {
		o := m.options[i]
		return draw.Row(current,
			draw.Col(o.name, nameWidth, draw.Regular),
			draw.Col(o.detail, page.Width-2-nameWidth, draw.Muted))
	})
}

// Keys implements frame.Screen.
func (m *Menu) Keys() []key.Action {
	return append(m.Moves(len(m.options)), key.On("choose", m.choose, key.Enter), m.ui.Back(m))
}

// Click implements frame.Clicker.
func (m *Menu) Click(_, y int) {
	if row, ok := m.RowAt(y); ok {
		m.Cursor = row
		m.choose()
	}
}

func (m *Menu) choose() {
	m.ui.Close(m)
	m.options[m.Cursor].choose()
}
