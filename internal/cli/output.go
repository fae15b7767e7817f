package cli

import (
	"fmt"
	"io"
	"time"

	"keyturn/internal/ledger"
)

// note tells the user something on standard error.
func (c *cli) note(text string) {
	if text != "" {
		say(c.Stderr, "", text)
	}
}

// result says on standard output what a command has done.
func (c *cli) result(text string) { say(c.Stdout, "", text) }

// field prints a labelled value, unless it is empty.
func field(w io.Writer, name, value string) {
	if value != "" {
		say(w, label(name), value)
	}
}

// secretField is field for a value that holds a password, which a line break would alter.
func secretField(w io.Writer, name, value string) { fmt.Fprintln(w, label(name)+value) }

func label(name string) string { return fmt.Sprintf("  %-13s ", name) }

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
