package cli

import (
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/rivo/uniseg"
	"golang.org/x/term"

	"keyturn/internal/plain"
)

// columns returns the width of the terminal that w writes to, or 0 if it is a
// pipe or a file, in which nothing is wrapped or cut.
func columns(w io.Writer) int {
	f, ok := w.(*os.File)
	if !ok {
		return 0
	}
	n, _, err := term.GetSize(int(f.Fd()))
	if err != nil {
		return 0
	}
	return n
}

// say prints text after prefix. On a terminal it is wrapped, and hangs below the prefix.
func say(w io.Writer, prefix, text string) {
	fmt.Fprintln(w, wrap(prefix, plain.Text(text), columns(w)))
}

// unbroken matches a word with the spaces before it. A quoted command counts as one.
var unbroken = regexp.MustCompile(` *(?:"keyturn\s[^"]*"[^ ]*|[^ ]+)`)

// wrap breaks text at spaces. An address or a command that is too long for a
// line stays whole, so that it can be copied.
func wrap(prefix, text string, limit int) string {
	indent := width(prefix)
	if limit <= 0 || indent+width(text) <= limit {
		return prefix + text
	}
	var out strings.Builder
	out.WriteString(prefix)
	used := indent
	for _, word := range unbroken.FindAllString(text, -1) {
		if used > indent && used+width(word) > limit {
			out.WriteString("\n" + strings.Repeat(" ", indent))
			word, used = strings.TrimLeft(word, " "), indent
		}
		out.WriteString(word)
		used += width(word)
	}
	return out.String()
}

func width(text string) int {
	if utf8.RuneCountInString(text) == len(text) {
		return len(text) // ASCII, at a fraction of the cost
	}
	return uniseg.StringWidth(text)
}
