// Package forms reads a snapshot of a web page, and says what may be done on it.
//
// The rules are in press.go (what may be pressed), fill.go (whose password a
// form takes) and cover.go (how a dialog is declined). They allow only what
// they recognise. The package knows no site or product, and does no I/O.
package forms

import (
	"net/http"
	"slices"
)

// Page is what a window shows, with all its frames. Every string in it comes
// from the site.
type Page struct {
	URL   string `json:",omitempty"`
	Title string `json:",omitempty"`
	// Document differs each time that a page is loaded.
	Document string `json:",omitempty"`
	// Status is the HTTP status, or 0 if there is none.
	Status int `json:",omitempty"`
	// ServedURL is the address at which the server answered, after its redirects and before any script.
	ServedURL string `json:",omitempty"`
	// ServedPassword is set if the server's own HTML had a password field on show.
	ServedPassword bool `json:",omitempty"`

	Fields   []Field   `json:",omitempty"`
	Controls []Control `json:",omitempty"`
	// Lines is the visible text.
	Lines []Line `json:",omitempty"`
	// Widgets holds the visible frames, pictures and boxes that may be a CAPTCHA.
	Widgets []Widget `json:",omitempty"`

	// Modal is set if a modal dialog is open, and Overlaid if a layer fills the window.
	Modal    bool `json:",omitempty"`
	Overlaid bool `json:",omitempty"`
	// FrameInFront is set if a frame floats over the page.
	FrameInFront bool `json:",omitempty"`
	// Dialog is the text of an open alert or prompt, which hides all else.
	Dialog string `json:",omitempty"`
	// Blocked is the origin of a request that was stopped since the last
	// submit, for carrying a password there or in its address.
	Blocked  string   `json:",omitempty"`
	Activity Activity `json:",omitzero"`
}

// Ref names an element for as long as its document lives.
type Ref string

// Region is a part of a page's frame, as against its content.
type Region string

// The regions. Content has none.
const (
	Header     Region = "header"
	Navigation Region = "navigation"
	Footer     Region = "footer"
)

// Element is what fields and controls share.
type Element struct {
	Ref Ref
	// Order is the place in the page, counted over all elements.
	Order int
	// Form is the Order of the element's form, or, if it is Bare, of its document.
	Form int  `json:",omitempty"`
	Bare bool `json:",omitempty"`
	// Label is the accessible name.
	Label string `json:",omitempty"`
	// Hints holds what is written for programs: names, ids, classes and icons, parted by "|".
	Hints    string `json:",omitempty"`
	Visible  bool   `json:",omitempty"`
	Disabled bool   `json:",omitempty"`
	// Behind is set when something else lies over the element.
	Behind bool   `json:",omitempty"`
	Region Region `json:",omitempty"`
	// Layer is the Order of the dialog, floating box or frame that holds the element, or 0.
	Layer  int  `json:",omitempty"`
	Framed bool `json:",omitempty"`
}

// Field is an input element.
type Field struct {
	Element
	// Index counts the page's inputs from 0. It is nil in a frame or shadow root.
	Index        *int   `json:",omitempty"`
	Type         string `json:",omitempty"`
	Autocomplete string `json:",omitempty"`
	Placeholder  string `json:",omitempty"`
	// Near is the text that a person would take for the label.
	Near string `json:",omitempty"`
	// Value is left out for any field that may hold a password.
	Value    string `json:",omitempty"`
	ReadOnly bool   `json:",omitempty"`
	Required bool   `json:",omitempty"`
	Empty    bool   `json:",omitempty"`
	// Touched is set on the field that the person clicked last.
	Touched   bool   `json:",omitempty"`
	MinLength int    `json:",omitempty"`
	MaxLength int    `json:",omitempty"`
	Pattern   string `json:",omitempty"`
	// Rules is the passwordrules attribute.
	Rules string `json:",omitempty"`
	// Origins lists those of the field's frame, its ancestors, and wherever its form posts.
	Origins []string `json:",omitempty"`
	// Action is the form's address.
	Action string `json:",omitempty"`
	// FormHints holds the form's name, id and classes.
	FormHints string `json:",omitempty"`
	// Within holds the field's ancestors, innermost first.
	Within []Span `json:",omitempty"`
}

// Span is the Order of an element, and of the last one inside it.
type Span [2]int

func (s Span) has(order int) bool { return s[0] <= order && order <= s[1] }

// otherFrame is the distance to an element of another frame.
const otherFrame = 1000

// distance counts the ancestors to climb from f until one holds order.
func (f Field) distance(order int) int {
	for i, span := range f.Within {
		if span.has(order) {
			return i
		}
	}
	return otherFrame
}

// Control is something to press: a link, button, tab or menu item.
type Control struct {
	Element
	// Href is where a link leads. It is empty if a script does the work.
	Href string `json:",omitempty"`
	// Submits is set on a form's submit button.
	Submits bool `json:",omitempty"`
	// Opens is set on what says that it opens a menu or a section, which is closed.
	Opens bool `json:",omitempty"`
	// Toggle is set on what sets a value: a check box, a switch, or a list to pick from.
	Toggle bool `json:",omitempty"`
	// Item is set on a link or a menu's item, as against a button.
	Item bool `json:",omitempty"`
	// Tab is set on a tab, and on a row of a list of like rows.
	Tab bool `json:",omitempty"`
	// Reveals is set if the control names a part of the page that holds a hidden password field.
	Reveals bool `json:",omitempty"`
	// Picture is set if the control shows an image or an icon.
	Picture bool `json:",omitempty"`
	// LayerHints holds the id, classes and name of its Layer.
	LayerHints string `json:",omitempty"`
}

// Line is one block of text.
type Line struct {
	Order int
	Text  string
	// Heading is a heading's level from 1 to 6. Legends and text styled as a title have 7, and other text 0.
	Heading int `json:",omitempty"`
	// Section is the element that holds a heading and what it heads.
	Section Span `json:",omitzero"`
	// Alert is set on text that is marked up as a message, and Error if as a bad one.
	Alert  bool   `json:",omitempty"`
	Error  bool   `json:",omitempty"`
	Region Region `json:",omitempty"`
	Layer  int    `json:",omitempty"`
}

// Widget is a frame or box that may be a CAPTCHA.
type Widget struct {
	Hints string
	// Form is the Order of the form element that holds it, or 0.
	Form int `json:",omitempty"`
	// Still is set on text or a picture to copy, which needs a field for its answer.
	Still bool `json:",omitempty"`
}

// Failed reports a page that came with an error status.
func (p Page) Failed() bool { return p.Status >= http.StatusBadRequest }

// Field returns the field that ref names, if it is still there to see.
func (p Page) Field(ref Ref) (Field, bool) {
	i := slices.IndexFunc(p.Fields, func(f Field) bool { return f.Ref == ref && f.Visible })
	if i < 0 {
		return Field{}, false
	}
	return p.Fields[i], true
}

// Blank reports a page that has yet to show anything to act on.
func (p Page) Blank() bool {
	hasField := slices.ContainsFunc(p.Fields, func(f Field) bool { return f.Visible })
	hasControl := slices.ContainsFunc(p.Controls, func(c Control) bool { return c.Visible })
	return p.Dialog == "" && !hasField && !hasControl
}

// Differs reports whether p shows anything that before did not, or the other way round.
// Digits do not count, so that a clock is no change.
func (p Page) Differs(before Page) bool {
	if p.Document != before.Document || p.URL != before.URL || p.Dialog != before.Dialog {
		return true
	}
	sameLine := func(a, b Line) bool { return withoutDigits(a.Text) == withoutDigits(b.Text) }
	sameField := func(a, b Field) bool { return a.Ref == b.Ref && a.Visible == b.Visible }
	sameControl := func(a, b Control) bool { return a.Visible == b.Visible }
	return !slices.EqualFunc(p.Lines, before.Lines, sameLine) ||
		!slices.EqualFunc(p.Fields, before.Fields, sameField) ||
		!slices.EqualFunc(p.Controls, before.Controls, sameControl)
}

// keep returns the wanted elements of all, which it leaves as it is.
func keep[T any](all []T, wanted func(T) bool) []T {
	var kept []T
	for _, v := range all {
		if wanted(v) {
			kept = append(kept, v)
		}
	}
	return kept
}

// prefer is keep, unless that would leave nothing.
func prefer[T any](all []T, wanted func(T) bool) []T {
	if kept := keep(all, wanted); len(kept) > 0 {
		return kept
	}
	return all
}
