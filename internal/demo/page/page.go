// Package page draws the practice sites' web pages.
package page

import (
	"cmp"
	_ "embed"
	"html/template"
	"net/http"
	"strings"
	"sync"
)

// Page is a heading, some text, and perhaps a list or a form that posts to itself.
type Page struct {
	Host  string
	Brand Brand
	// Menu is in the page's header, and Tabs beside its content.
	Menu, Tabs []Link

	Title, Text     string
	Notice, Problem string
	Rows            []Row
	Fields          []Field
	// Button submits the form; without one there is no form.
	Button string
}

// Brand is how a site presents itself. The zero value shows its host.
type Brand struct {
	Name string
	// Hue is the site's colour, in degrees.
	Hue int
}

// Link leads to a path of the same site.
type Link struct {
	Text, Path string
	Current    bool
}

// Row is one line of a list of facts or settings.
type Row struct {
	Name, Value string
	Link        Link
}

// Field is one input of the form. Autocomplete also decides whether it is masked.
type Field struct {
	Name, Label, Value string
	Autocomplete, Hint string
}

// Secret reports whether the field is for a password.
func (f Field) Secret() bool { return strings.HasSuffix(f.Autocomplete, "-password") }

//go:embed page.html
var source string

var layout = sync.OnceValue(func() *template.Template { return template.Must(template.New("page").Parse(source)) })

// ServeHTTP writes the page.
func (p Page) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	p.Brand = cmp.Or(p.Brand, Brand{p.Host, 190})
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Set("Cache-Control", "no-store")
	// Links are relative, since the demo also serves each site below a folder.
	_ = layout().Execute(w, struct { // the client has gone
		Page
		Root string
	}{p, "." + strings.Repeat("/..", max(0, strings.Count(r.URL.Path, "/")-1))})
}
