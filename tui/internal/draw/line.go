package draw

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/charmbracelet/x/ansi"
)

// Fit cuts or pads s to exactly width cells.
func Fit(s string, width int) string {
	s = ansi.Truncate(s, max(0, width), "…")
	return s + strings.Repeat(" ", max(0, width-ansi.StringWidth(s)))
}

// Shorten fits a host into width cells by cutting its start, as the end says whose it is.
func Shorten(host string, width int) string {
	if over := ansi.StringWidth(host) - width; over > 0 && !strings.Contains(host, " ") {
		return ansi.TruncateLeft(host, over+1, "…")
	}
	return ansi.Truncate(host, width, "…")
}

// Spread puts left and right at the two ends of a line, cutting left if need be.
func Spread(left, right string, width int) string {
	if right == "" {
		return Fit(left, width)
	}
	return Fit(left, width-ansi.StringWidth(right)-1) + " " + right
}

// Widest returns the width of the widest line.
func Widest(lines []string) (width int) {
	for _, line := range lines {
		width = max(width, ansi.StringWidth(line))
	}
	return width
}

// Wrap breaks at spaces alone, so that flags and addresses stay whole where they fit.
func Wrap(text string, width int) (lines []string) {
	line := ""
	for word := range strings.SplitSeq(text, " ") {
		switch {
		case line == "":
			line = word
		case ansi.StringWidth(line)+1+ansi.StringWidth(word) <= width:
			line += " " + word
		default:
			lines, line = append(lines, line), word
		}
		if ansi.StringWidth(line) > width {
			pieces := Chop(line, width)
			lines, line = append(lines, pieces[:len(pieces)-1]...), pieces[len(pieces)-1]
		}
	}
	return append(lines, line)
}

// Chop breaks anywhere and drops nothing, as a password needs.
func Chop(text string, width int) []string {
	return strings.Split(ansi.Hardwrap(text, width, true), "\n")
}

// Chopped reports whether a long word, such as a key or an address, runs into the edge.
func Chopped(lines []string, width int) bool {
	return slices.ContainsFunc(lines, func(line string) bool {
		line = ansi.Strip(line)
		return ansi.StringWidth(line) == width && ansi.StringWidth(line[strings.LastIndex(line, " ")+1:]) > width/2
	})
}

// Sentence gives an error's text a capital and a full stop, unless it starts with a name.
func Sentence(text string) string {
	if text == "" {
		return ""
	}
	if word, _, _ := strings.Cut(text, " "); !strings.ContainsAny(word, "./@_") && word != "keyturn" {
		first, size := utf8.DecodeRuneInString(text)
		text = string(unicode.ToUpper(first)) + text[size:]
	}
	if strings.HasSuffix(text, `."`) {
		return text // it ends with a sentence that it quotes
	}
	return strings.TrimSuffix(text, ".") + "."
}

// Key shows a key beside what it does.
func Key(name, does string) string { return Accent.Render(name) + " " + Muted.Render(does) }
