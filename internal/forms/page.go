// Package forms reads a snapshot of a web page: it names the fields, chooses
// forms and their buttons, ranks the ways onward, and spots what needs a person.
//
// It goes by words and position, knows no site or product, and does no I/O.
package forms

// Page is what a window shows, with all its frames. Every string in it comes
// from the site.
type Page struct {
	URL, Title string
	// Document differs each time that a page is loaded.
	Document string
	// Status is the HTTP status, or 0 if there is none.
	Status   int
	Fields   []Field
	Controls []Control
	// Lines is the visible text.
	Lines []Line
	// Widgets describes the visible frames, pictures and boxes that may be a CAPTCHA.
	Widgets []string
	// Dialog is the text of an open alert or prompt, which hides all else.
	Dialog string
	// Blocked is the origin of a request that was stopped since the last
	// submit, for carrying a password there or in its address.
	Blocked  string
	Activity Activity
}

// Ref names an element for as long as its document lives.
type Ref string

// Element is what fields and controls share.
type Element struct {
	Ref Ref
	// Order is the place in the page, counted over all elements.
	Order int
	// Form is the Order of the element's form, or, if it is Bare, of its document.
	Form int
	Bare bool
	// Label is the accessible name. Hints holds what is written for programs:
	// names, ids, classes and icons.
	Label, Hints      string
	Visible, Disabled bool
	// Behind is set when something else lies over the element.
	Behind bool
}

// Field is an input element.
type Field struct {
	Element
	// Index counts the page's inputs from 0. It is nil in a frame or shadow root.
	Index                           *int
	Type, Autocomplete, Placeholder string
	// Near is the text that a person would take for the label.
	Near string
	// Value is left out for any field that may hold a password.
	Value                     string
	ReadOnly, Required, Empty bool
	// Touched is set on the field that the person clicked last.
	Touched              bool
	MinLength, MaxLength int
	// Rules is the passwordrules attribute.
	Pattern, Rules string
	// Origins lists those of the field's frame, its ancestors, and wherever its form posts.
	Origins []string
	// Action is the form's address, and FormHints its name, id and classes.
	Action, FormHints string
	// Within holds the field's ancestors, innermost first.
	Within []Span
}

// Span is the Order of an element, and of the last one inside it.
type Span [2]int

func (s Span) has(order int) bool { return s[0] <= order && order <= s[1] }

// distance counts the ancestors to climb from f until one holds order.
func (f Field) distance(order int) int {
	for i, span := range f.Within {
		if span.has(order) {
			return i
		}
	}
	return far
}

// far is the distance to another frame.
const far = 1000

// Control is something to press: a link, button, tab or menu item.
type Control struct {
	Element
	// Href is where a link leads. It is empty if a script does the work.
	Href string
	// Submits is set on a form's submit button, Opens on a closed menu or
	// section, and Toggle on a check box or switch.
	Submits, Opens, Toggle bool
	// Item is set on a link or a menu's item, as against a button.
	Item bool
}

// Line is one block of text.
type Line struct {
	Order int
	Text  string
	// Alert is set on text that is marked up as a message.
	Heading, Alert bool
}
