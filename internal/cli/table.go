package cli

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/rivo/uniseg"
)

// table aligns columns by their width on screen. On a terminal it cuts the
// widest columns until the rows fit, but never the first, which names the row.
func table(w io.Writer, rows [][]string) error {
	const gap, widest, narrowest = 2, 40, 8
	var widths []int
	limit, total := columns(w), -gap
	for _, row := range rows {
		for i, cell := range row {
			if i == len(widths) {
				widths = append(widths, 0)
			}
			widths[i] = max(widths[i], width(cell))
		}
	}
	for i := range widths {
		if limit == 0 {
			widths[i] = min(widths[i], widest) // a longer cell pushes its own row along
		}
		total += widths[i] + gap
	}
	for ; limit > 0 && total > limit && len(widths) > 1 && slices.Max(widths[1:]) > narrowest; total-- {
		widths[1+slices.Index(widths[1:], slices.Max(widths[1:]))]--
	}
	out := bufio.NewWriter(w)
	for _, row := range rows {
		var line strings.Builder
		for i, cell := range row {
			if limit > 0 && width(cell) > widths[i] {
				cell = cut(cell, widths[i])
			}
			line.WriteString(cell + strings.Repeat(" ", gap+max(0, widths[i]-width(cell))))
		}
		fmt.Fprintln(out, strings.TrimRight(line.String(), " "))
	}
	return out.Flush()
}

// cut ends text with an ellipsis within limit cells.
func cut(text string, limit int) string {
	end, used := 0, 1
	for letters := uniseg.NewGraphemes(text); letters.Next() && used+letters.Width() <= limit; used += letters.Width() {
		_, end = letters.Positions()
	}
	return text[:end] + "…"
}
