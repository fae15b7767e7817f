package frame

import (
	"github.com/charmbracelet/x/ansi"

	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/key"
)

func (f *Frame) header() []string {
	left := " " + draw.Brand.Render(" "+f.config.Name+" ") + " "
	right := ""
	if f.config.Activity != nil {
		right = f.config.Activity()
	}
	if f.config.Summary != nil {
		left += f.config.Summary(f.width - 2 - ansi.StringWidth(left+right))
	}
	return []string{draw.Spread(left, right, f.width-1), f.tabBar()}
}

// tabBar gives the other tabs by number alone where their names do not fit.
func (f *Frame) tabBar() string {
	fullWidth := 1
	for _, tab := range f.tabs {
		fullWidth += len("[1 " + tab.Title() + "]")
	}
	line := " "
	for i, tab := range f.tabs {
		number := key.Tabs[i].String()
		var name string
		switch {
		case tab == f.base():
			name = draw.Accent.Render("[" + number + " " + tab.Title() + "]")
		case fullWidth > f.width:
			name = draw.Muted.Render(" " + number + " ")
		default:
			name = draw.Muted.Render(" " + number + " " + tab.Title() + " ")
		}
		if len(f.stack) == 1 {
			f.addButton(ansi.StringWidth(line), 1, ansi.StringWidth(name), func() { f.ShowTab(tab) })
		}
		line += name
	}
	if f.base() != f.Tab() {
		return draw.Faint.Render(ansi.Strip(line))
	}
	return line
}
