package draw

import (
	"fmt"
	"strings"

	"github.com/charmbracelet/lipgloss"
	"github.com/charmbracelet/x/ansi"

	"keyturn/internal/hint"
	"keyturn/internal/plain"
)

// Page lays out prose and labelled values. It trusts its input: pass outside
// text through plain.Text first. Empty text adds nothing.
type Page struct {
	Width int
	Lines []string
}

const (
	// readable is the widest that prose gets.
	readable = 96
	// LabelWidth is the width of a Label.
	LabelWidth = 13
)

// NewPage returns an empty page of at most that width.
func NewPage(width int) *Page { return &Page{Width: max(LabelWidth+10, min(width, readable))} }

// Add adds lines as they are.
func (d *Page) Add(lines ...string) *Page {
	d.Lines = append(d.Lines, lines...)
	return d
}

// Gap ends a paragraph.
func (d *Page) Gap() *Page {
	if len(d.Lines) > 0 && d.Lines[len(d.Lines)-1] != "" {
		d.Add("")
	}
	return d
}

// Hang adds lines behind prefix, indenting all but the first.
func (d *Page) Hang(prefix string, style lipgloss.Style, lines []string) *Page {
	for _, line := range lines {
		d.Add(prefix + style.Render(line))
		prefix = strings.Repeat(" ", ansi.StringWidth(prefix))
	}
	return d
}

// Item wraps text behind prefix.
func (d *Page) Item(prefix string, style lipgloss.Style, text string) *Page {
	if text == "" {
		return d
	}
	return d.Hang(prefix, style, Wrap(text, d.Width-ansi.StringWidth(prefix)))
}

// Flow sets entries side by side, and never breaks one.
func (d *Page) Flow(entries ...string) *Page {
	for i, entry := range entries {
		if last := len(d.Lines) - 1; i > 0 && ansi.StringWidth(d.Lines[last]+entry)+3 <= d.Width {
			d.Lines[last] += "   " + entry
		} else {
			d.Add(entry)
		}
	}
	return d
}

// Text adds prose.
func (d *Page) Text(text string) *Page { return d.Item("", Regular, text) }

// Note adds prose of less weight.
func (d *Page) Note(text string) *Page { return d.Item("", Muted, text) }

// Heading adds a heading or a question.
func (d *Page) Heading(text string) *Page { return d.Item("", Strong, text) }

// Success adds good news.
func (d *Page) Success(text string) *Page { return d.Item(Good.Render("✓ "), Good.Bold(true), text) }

// Warn adds a warning.
func (d *Page) Warn(text string) *Page { return d.Item(Caution.Render("! "), Caution, text) }

// Problem shows an error and its next step.
func (d *Page) Problem(err error) *Page {
	if err == nil {
		return d
	}
	d.Item(Danger.Render("✗ "), Danger, Sentence(plain.Text(err.Error())))
	return d.Item("  ", Regular, Sentence(plain.Text(hint.Of(err))))
}

// Label is the name of a value.
func Label(name string) string { return Muted.Render(Fit(name, LabelWidth)) }

// Field adds a labelled value.
func (d *Page) Field(name, value string) *Page { return d.Item(Label(name), Regular, value) }

// Choice offers a key.
func (d *Page) Choice(key fmt.Stringer, text string) *Page {
	return d.Item(Accent.Render(fmt.Sprintf("%3s  ", key)), Regular, text)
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
