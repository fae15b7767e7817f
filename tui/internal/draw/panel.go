package draw

import (
	"strings"

	"github.com/charmbracelet/lipgloss"
	"github.com/charmbracelet/x/ansi"
)

// A panel's border and padding take this many columns and rows.
const (
	PanelColumns = 4
	PanelRows    = 2
)

// Panel is a titled box. Note stands at the right of the title, and Foot beneath it.
type Panel struct {
	Title, Note, Foot string
	Lines             []string
}

// Draw returns exactly height lines of that width.
func (p Panel) Draw(width, height int) []string {
	return p.box(lipgloss.RoundedBorder(), Faint, Strong, width, height)
}

func (p Panel) box(b lipgloss.Border, edge, title lipgloss.Style, width, height int) []string {
	rule := func(first, left, right, last string) string {
		if right != "" {
			right = " " + Muted.Render(ansi.Truncate(right, width/2, "…")) + " "
		}
		if left != "" {
			left = " " + title.Render(ansi.Truncate(left, width-7-ansi.StringWidth(right), "…")) + " "
		}
		fill := strings.Repeat(b.Top, max(0, width-4-ansi.StringWidth(left+right)))
		return edge.Render(first+b.Top) + left + edge.Render(fill) + right + edge.Render(b.Top+last)
	}
	lines, side := []string{rule(b.TopLeft, p.Title, p.Note, b.TopRight)}, edge.Render(b.Left)
	for i := range height - PanelRows {
		line := ""
		if i < len(p.Lines) {
			line = p.Lines[i]
		}
		lines = append(lines, side+" "+Fit(line, width-PanelColumns)+" "+side)
	}
	return append(lines, rule(b.BottomLeft, "", p.Foot, b.BottomRight))
}

// Over draws the panel on top of frame, with its corner at x and y. A blank
// column on each side sets it off where the terminal cannot dim.
func (p Panel) Over(frame []string, x, y, width int) {
	for i, line := range p.box(lipgloss.ThickBorder(), Accent.Bold(false), Accent, width, len(p.Lines)+PanelRows) {
		behind := ansi.Strip(frame[y+i])
		left, right := ansi.Truncate(behind, x-1, ""), ansi.TruncateLeft(behind, x+width+1, "")
		if x+width+1+ansi.StringWidth(right) > ansi.StringWidth(behind) {
			right = ansi.TruncateLeft(right, 2, " ") // a wide character was cut in half
		}
		frame[y+i] = Faint.Render(Fit(left, x)) + line + " " + Faint.Render(right)
	}
}

// Dim fades lines into the background.
func Dim(lines []string) {
	for i, line := range lines {
		lines[i] = Faint.Render(ansi.Strip(line))
	}
}

// Beside joins blocks from left to right, each as wide as its widest line plus gap.
func Beside(gap int, blocks ...[]string) []string {
	height := 0
	for _, block := range blocks {
		height = max(height, len(block))
	}
	lines := make([]string, height)
	for n, block := range blocks {
		width := Widest(block)
		if n < len(blocks)-1 {
			width += gap
		}
		for i := range lines {
			line := ""
			if i < len(block) {
				line = block[i]
			}
			lines[i] += Fit(line, width)
		}
	}
	return lines
}

// Pad lengthens lines to height, with lines that a popup does not trim.
func Pad(lines []string, height int) []string {
	for len(lines) < height {
		lines = append(lines, " ")
	}
	return lines
}
