package draw

import (
	"fmt"
	"slices"
	"strings"

	"github.com/charmbracelet/lipgloss"
)

// Bar shows part of a whole. Any part at all gets a cell.
func Bar(part, whole, width int, style lipgloss.Style) string {
	filled := 0
	if part > 0 {
		filled = min(width, max(1, part*width/whole))
	}
	return style.Render(strings.Repeat("■", filled)) + Faint.Render(strings.Repeat("·", width-filled))
}

// ProgressBar is a Bar with its figures.
func ProgressBar(done, total, width int) string {
	return Bar(done, total, width, Accent) + Muted.Render(fmt.Sprintf(" %d/%d", done, total))
}

// Share is one kind of thing in a Mosaic. Its Mark tells it apart without colour.
type Share struct {
	Name, Mark string
	Count      int
	Style      lipgloss.Style
}

// Mosaic draws a mark for each thing, column after column, above a legend.
// Where they do not all fit, a mark stands for several.
func Mosaic(shares []Share, width, height int) []string {
	total, legend := 0, NewPage(width)
	var names []string
	for _, s := range shares {
		total += s.Count
		names = append(names, s.Style.Render(s.Mark)+fmt.Sprintf(" %d %s", s.Count, s.Name))
	}
	// Each share may round up by a mark.
	spare := width*height - len(shares)
	each := max(1, (total+spare-1)/spare)
	if each > 1 {
		names = append(names, Muted.Render(fmt.Sprintf("(a mark stands for %d)", each)))
	}
	var marks []string
	for _, s := range shares {
		marks = append(marks, slices.Repeat([]string{s.Style.Render(s.Mark)}, (s.Count+each-1)/each)...)
	}
	if 2*len(marks) <= width*height {
		width /= 2
		for i := range marks {
			marks[i] += " "
		}
	}
	lines := make([]string, (len(marks)+width-1)/width)
	for i, mark := range marks {
		lines[i%len(lines)] += mark
	}
	return append(lines, legend.Flow(names...).Lines...)
}
