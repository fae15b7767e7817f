package cli

import (
	"bufio"
	"fmt"
	"io"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/rivo/uniseg"

	"keyturn/internal/ledger"
	"keyturn/internal/plain"
)

// note tells the user something on standard error, wrapped if a person reads it.
func (c *cli) note(text string) {
	if text == "" {
		return
	}
	line := ""
	for word := range strings.SplitSeq(plain.Text(text), " ") {
		if c.Terminal != nil && line != "" && len(line)+len(word) > 79 {
			fmt.Fprintln(c.Stderr, strings.TrimRight(line, " "))
			line = ""
		}
		line += word + " "
	}
	fmt.Fprintln(c.Stderr, strings.TrimRight(line, " "))
}

// table aligns columns by their width on screen.
func table(w io.Writer, rows [][]string) error {
	widths := map[int]int{}
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], min(40, width(cell)))
		}
	}
	out := bufio.NewWriter(w)
	for _, row := range rows {
		var line strings.Builder
		for i, cell := range row {
			line.WriteString(cell + strings.Repeat(" ", 2+max(0, widths[i]-width(cell))))
		}
		fmt.Fprintln(out, strings.TrimRight(line.String(), " "))
	}
	return out.Flush()
}

func width(text string) int {
	if utf8.RuneCountInString(text) == len(text) {
		return len(text) // ASCII, at a fraction of the cost
	}
	return uniseg.StringWidth(text)
}

// field prints a labelled value, unless it is empty.
func field(w io.Writer, name, value string) {
	if value != "" {
		fmt.Fprintf(w, "  %-13s %s\n", name, plain.Text(value))
	}
}

// progress reports a job once it has proved long. Call done when it ends.
func (c *cli) progress(what string) (report ledger.Progress, done func()) {
	next, every, format, shown := time.Now().Add(time.Second), 5*time.Second, "%s: %s\n", false
	if c.Terminal != nil {
		next, every, format = time.Now().Add(300*time.Millisecond), 100*time.Millisecond, "\r%s: %s\x1b[K"
	}
	report = func(n, total int) {
		if now := time.Now(); now.After(next) {
			count := fmt.Sprint(n)
			if total > 0 {
				count += fmt.Sprintf(" of %d", total)
			}
			fmt.Fprintf(c.Stderr, format, what, count)
			next, shown = now.Add(every), true
		}
	}
	return report, func() {
		if shown && c.Terminal != nil {
			fmt.Fprint(c.Stderr, "\r\x1b[K")
		}
	}
}

// withProgress runs a job under progress.
func (c *cli) withProgress(what string, job func(ledger.Progress) error) error {
	report, done := c.progress(what)
	defer done()
	return job(report)
}

// null returns nil for the zero value, which JSON then shows as null.
func null[T comparable](value T) *T {
	var zero T
	if value == zero {
		return nil
	}
	return &value
}
