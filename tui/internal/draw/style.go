package draw

import (
	"fmt"
	"strings"

	"github.com/charmbracelet/lipgloss"
	"github.com/charmbracelet/x/ansi"
)

// Colour only ever repeats what a word or a symbol says.
var (
	accentColor = lipgloss.AdaptiveColor{Light: "#00687a", Dark: "#5fd7d7"}

	Strong  = lipgloss.NewStyle().Bold(true)
	Accent  = Strong.Foreground(accentColor)
	Muted   = colored("#626262", "#9e9e9e")
	Faint   = colored("#bcbcbc", "#4e4e4e")
	Good    = colored("#1a7f37", "#87d787")
	Caution = colored("#9a5b00", "#ffd75f")
	Danger  = colored("#c4162a", "#ff8787")
	Brand   = Strong.Background(accentColor).Foreground(lipgloss.AdaptiveColor{Light: "#ffffff", Dark: "#121212"})

	cursorRow = lipgloss.AdaptiveColor{Light: "254", Dark: "236"}
)

func colored(light, dark string) lipgloss.Style {
	return lipgloss.NewStyle().Foreground(lipgloss.AdaptiveColor{Light: light, Dark: dark})
}

// Fit cuts or pads s to exactly width cells.
func Fit(s string, width int) string {
	s = ansi.Truncate(s, max(0, width), "…")
	return s + strings.Repeat(" ", max(0, width-ansi.StringWidth(s)))
}

// Spread puts left and right at the two ends of a line, cutting left if need be.
func Spread(left, right string, width int) string {
	if right == "" {
		return Fit(left, width)
	}
	return Fit(left, width-ansi.StringWidth(right)-1) + " " + right
}

func Bar(part, whole, width int, style lipgloss.Style) string {
	filled := 0
	if part > 0 {
		filled = min(width, max(1, part*width/whole))
	}
	return style.Render(strings.Repeat("■", filled)) + Faint.Render(strings.Repeat("·", width-filled))
}

func ProgressBar(done, total, width int) string {
	return Bar(done, total, width, Accent) + Muted.Render(fmt.Sprintf(" %d/%d", done, total))
}

// Cell is a table cell.
type Cell struct {
	Text  string
	width int
	Style lipgloss.Style
}

// Col returns a cell of that width, the gap after it included.
func Col(text string, width int, style lipgloss.Style) Cell { return Cell{text, width, style} }

// Row draws cells two spaces apart, behind a cursor column.
func Row(current bool, cells ...Cell) string {
	var line strings.Builder
	if current {
		line.WriteString(Accent.Background(cursorRow).Render("▸ "))
	} else {
		line.WriteString("  ")
	}
	for _, c := range cells {
		if current {
			c.Style = c.Style.Background(cursorRow)
		}
		line.WriteString(c.Style.Render(Fit(c.Text, c.width-2) + "  "))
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
