package draw

import (
	"strings"

	"github.com/charmbracelet/lipgloss"
)

// Cell is a table cell.
type Cell struct {
	Text  string
	Style lipgloss.Style
	width int
}

// Col returns a cell of that width, the gap after it included.
func Col(text string, width int, style lipgloss.Style) Cell { return Cell{text, style, width} }

// Row draws cells two spaces apart, behind a cursor column that is two wide.
func Row(current bool, cells ...Cell) string {
	var line strings.Builder
	if current {
		line.WriteString(highlight(Accent).Render("▸ "))
	} else {
		line.WriteString("  ")
	}
	for i, c := range cells {
		if current {
			c.Style = highlight(c.Style)
		}
		gap := "  "
		if i == len(cells)-1 {
			gap = ""
		}
		line.WriteString(c.Style.Render(Fit(c.Text, c.width-len(gap)) + gap))
	}
	return line.String()
}

// Window returns the range of count rows to show in height lines, moving
// *offset no more than it takes to keep the cursor in sight.
func Window(offset *int, cursor, count, height int) (from, to int) {
	height = max(1, height)
	*offset = max(0, min(max(*offset, cursor-height+1), cursor, count-height))
	return *offset, min(count, *offset+height)
}
