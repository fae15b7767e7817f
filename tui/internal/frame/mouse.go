package frame

import tea "github.com/charmbracelet/bubbletea"

// zone is a part of the window, as last drawn, that takes a click.
type zone struct {
	x, y, width, height int
	click               func(x, y int)
}

func (z zone) contains(x, y int) bool {
	return x >= z.x && x < z.x+z.width && y >= z.y && y < z.y+z.height
}

func (f *Frame) addButton(x, y, width int, do func()) {
	f.zones = append(f.zones, zone{x, y, width, 1, func(int, int) { do() }})
}

func (f *Frame) offerClicks(s Screen, x, y, width, height int) {
	if c, ok := s.(Clicker); ok && s == f.Top() {
		f.zones = append(f.zones, zone{x, y, width, height, func(x, y int) { c.Click(x, y+f.scroll) }})
	}
}

func (f *Frame) mouse(m tea.MouseMsg) {
	if m.Action != tea.MouseActionPress || f.Holding() {
		return
	}
	switch m.Button {
	case tea.MouseButtonWheelUp:
		f.queue = append(f.queue, tea.KeyMsg{Type: tea.KeyUp})
	case tea.MouseButtonWheelDown:
		f.queue = append(f.queue, tea.KeyMsg{Type: tea.KeyDown})
	case tea.MouseButtonLeft:
		for _, z := range f.zones {
			if z.contains(m.X, m.Y) {
				f.act(func() { z.click(m.X-z.x, m.Y-z.y) })
				return
			}
		}
	}
}
