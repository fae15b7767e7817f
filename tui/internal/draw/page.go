// Package draw lays out the app's text. It knows nothing of accounts or keys.
package draw

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/charmbracelet/lipgloss"
	"github.com/charmbracelet/x/ansi"

	"keyturn/internal/hint"
	"keyturn/internal/plain"
)

// Page lays out prose and labelled values. It trusts its input: pass outside
// Text through plain.Text first.
type Page struct {
	Width int
	Lines []string
}

const (
	// readable is the widest that prose gets.
	readable   = 96
	LabelWidth = 13
)

func NewPage(width int) *Page { return &Page{Width: max(LabelWidth+10, min(width, readable))} }

func (d *Page) Gap() *Page {
	if len(d.Lines) > 0 && d.Lines[len(d.Lines)-1] != "" {
		d.Lines = append(d.Lines, "")
	}
	return d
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

// Hang adds lines behind prefix, indenting all but the first.
func (d *Page) Hang(prefix string, style lipgloss.Style, lines []string) *Page {
	for _, line := range lines {
		d.Lines = append(d.Lines, prefix+style.Render(line))
		prefix = strings.Repeat(" ", ansi.StringWidth(prefix))
	}
	return d
}

func (d *Page) Item(prefix string, style lipgloss.Style, text string) *Page {
	if text == "" {
		return d
	}
	return d.Hang(prefix, style, Wrap(text, d.Width-ansi.StringWidth(prefix)))
}

var Regular = lipgloss.NewStyle()

func (d *Page) Text(text string) *Page    { return d.Item("", Regular, text) }
func (d *Page) Note(text string) *Page    { return d.Item("", Muted, text) }
func (d *Page) Heading(text string) *Page { return d.Item("", Strong, text) }
func (d *Page) Success(text string) *Page { return d.Item(Good.Render("✓ "), Good.Bold(true), text) }
func (d *Page) Warn(text string) *Page    { return d.Item(Caution.Render("! "), Caution, text) }

// Problem shows an error and its next step.
func (d *Page) Problem(err error) *Page {
	if err == nil {
		return d
	}
	d.Item(Danger.Render("✗ "), Danger, Sentence(plain.Text(err.Error())))
	return d.Item("  ", Regular, Sentence(plain.Text(hint.Of(err))))
}

func Label(name string) string { return Muted.Render(Fit(name, LabelWidth)) }

func (d *Page) Field(name, value string) *Page { return d.Item(Label(name), Regular, value) }

// Choice offers a key.
func (d *Page) Choice(key, text string) {
	d.Item("  "+Accent.Render(Fit(key, 3)), Regular, text)
}

// Secret shows a password behind prefix, masked unless revealed.
func (d *Page) Secret(prefix, password string, revealed bool) *Page {
	switch {
	case password == "":
		return d.Item(prefix, Muted, "not known")
	case !revealed:
		return d.Item(prefix, Regular, "••••••••••••")
	}
	indent := ansi.StringWidth(prefix)
	if password == strings.TrimSpace(password) {
		return d.Hang(prefix, Strong, Chop(plain.Secret(password), d.Width-indent))
	}
	d.Hang(prefix, Strong, Chop("«"+plain.Secret(password)+"»", d.Width-indent))
	return d.Item(strings.Repeat(" ", indent), Muted, "The spaces inside « » are part of it.")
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
	return strings.TrimSuffix(text, ".") + "."
}
