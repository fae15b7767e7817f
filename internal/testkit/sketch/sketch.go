// Package sketch makes the snapshot of a page from a line of text, so that a rule can be tested without a browser.
package sketch

import (
	"fmt"
	"strings"

	"keyturn/internal/forms"
)

// Origin is that of every sketched page.
const Origin = "https://shop.example"

// Page reads parts such as "h Sign in; password Password|pw; submit Go", which are parted by "; ".
//
// A part's first word is an input's type, or one of these:
//
//	h, h1, p, alert, error    text
//	submit, button, toggle    controls, as are tab, opens and icon
//	link                      a control whose address follows the "|"
//	form                      starts another form
//	at                        gives the page's path
//
// After a "|" come a field's name, and after a second its autocomplete. A field's label may end in
// "=value". Before the first word may stand header, nav, footer, layer, hidden, behind or required.
func Page(parts string) forms.Page {
	p := forms.Page{URL: Origin + "/", Document: parts, Status: 200}
	form := 1
	for i, part := range strings.Split(parts, "; ") {
		e := forms.Element{Ref: forms.Ref(part), Order: 30 * (i + 1), Form: form, Visible: true}
		required := false
		kind, rest, _ := strings.Cut(part, " ")
		for modify(&e, kind) || kind == "required" {
			required = required || kind == "required"
			kind, rest, _ = strings.Cut(rest, " ")
		}
		e.Label, e.Hints, _ = strings.Cut(rest, "|")
		e.Ref = forms.Ref(fmt.Sprint(i, " ", e.Label))
		p.Modal = p.Modal || e.Layer != 0

		switch kind {
		case "form":
			form = e.Order
		case "at":
			p.URL = Origin + rest
		case "h", "h1", "p", "alert", "error":
			p.Lines = append(p.Lines, line(kind, e))
		case "link", "submit", "button", "toggle", "tab", "opens", "icon":
			p.Controls = append(p.Controls, control(kind, e))
			if e.Visible && e.Label != "" {
				p.Lines = append(p.Lines, line("p", e))
			}
		default:
			p.Fields = append(p.Fields, field(kind, e, required))
		}
	}
	return p
}

// modify applies a word that stands before a part's kind, and reports whether it is one.
func modify(e *forms.Element, word string) bool {
	switch word {
	case "header":
		e.Region = forms.Header
	case "nav":
		e.Region = forms.Navigation
	case "footer":
		e.Region = forms.Footer
	case "layer":
		e.Layer = 2
	case "hidden":
		e.Visible = false
	case "behind":
		e.Behind = true
	default:
		return false
	}
	return true
}

var whole = forms.Span{1, 9999}

func line(kind string, e forms.Element) forms.Line {
	l := forms.Line{Order: e.Order, Text: e.Label, Region: e.Region, Layer: e.Layer, Section: whole}
	l.Heading = map[string]int{"h1": 1, "h": 2}[kind]
	l.Error = kind == "error"
	l.Alert = l.Error || kind == "alert"
	return l
}

func control(kind string, e forms.Element) forms.Control {
	c := forms.Control{Element: e, Submits: kind == "submit", Toggle: kind == "toggle", Tab: kind == "tab", Opens: kind == "opens", Picture: kind == "icon"}
	if kind == "link" {
		c.Href, c.Hints, c.Item = Origin+"/"+e.Hints, "", true
	}
	return c
}

func field(kind string, e forms.Element, required bool) forms.Field {
	f := forms.Field{Element: e, Type: kind, Required: required, Within: []forms.Span{whole}, Origins: []string{Origin}}
	f.Hints, f.Autocomplete, _ = strings.Cut(e.Hints, "|")
	f.Label, f.Value, _ = strings.Cut(e.Label, "=")
	f.Empty = f.Value == ""
	return f
}
