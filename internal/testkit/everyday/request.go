package everyday

import (
	"cmp"
	"fmt"
	"io"
	"net/http"
	"strings"
)

// request is one request to a site, whose lock is held. The methods that answer
// it return true, so that an interceptor can end with one.
type request struct {
	*Site
	w        http.ResponseWriter
	r        *http.Request
	path     string
	signedIn bool
}

func (q *request) gets(path string) bool { return q.r.Method == http.MethodGet && q.path == path }

func (q *request) posts(path string) bool { return q.r.Method == http.MethodPost && q.path == path }

// private reports whether the page needs a session.
func (q *request) private() bool { return strings.HasPrefix(q.path, "/my") }

// browses reports whether a session asks for the start page or a private one.
func (q *request) browses() bool {
	return q.signedIn && q.r.Method == http.MethodGet && (q.path == "/" || q.private())
}

func (q *request) field(name string) string { return q.r.Form.Get(name) }

// sendsWrongPassword reports whether this is a sign-in that must fail.
func (q *request) sendsWrongPassword() bool { return q.posts("/login") && !q.accepts(q.field("pw")) }

func (q *request) cookie(name string) string {
	cookie, err := q.r.Cookie(name)
	if err != nil {
		return ""
	}
	return cookie.Value
}

func (q *request) setCookie(name, value string) {
	http.SetCookie(q.w, &http.Cookie{Name: name, Value: value, Path: "/", Secure: true})
}

// show answers with a page.
func (q *request) show(p page) bool {
	if p.redirect != "" {
		http.Redirect(q.w, q.r, q.renameHosts.Replace(p.redirect), http.StatusSeeOther)
		return true
	}
	body := p.html
	if !p.bare {
		body = q.header() + `<main>` + body + `</main>` + footer() + q.everywhere
	}
	return q.send("text/html; charset=utf-8", pageHead+body)
}

func (q *request) send(contentType, body string) bool {
	q.w.Header().Set("Content-Type", contentType)
	_, _ = io.WriteString(q.w, q.renameHosts.Replace(body))
	return true
}

// pageHead defines send(address, fields), which posts by script and follows the reply.
const pageHead = `<!doctype html><meta charset=utf-8><title>Shop</title><script>
	function send(to, fields) {
		fetch(to, {method: 'POST', body: new URLSearchParams(fields)}).then(reply => location = reply.url)
	}</script>`

func (q *request) header() string {
	menu := `<a href=/login>Sign in</a>`
	if q.signedIn {
		menu = cmp.Or(q.menu, accountMenu)
	}
	search := `<form action=/search style=display:inline><input name=q placeholder=Search ` + tapped + `></form>`
	return `<header><a href=/>Shop</a> ` + search + ` ` + menu + `</header>`
}

// footer holds many links that lead nowhere of use.
func footer() string {
	var links strings.Builder
	for i := range 30 {
		fmt.Fprintf(&links, `<div><a href=/aisle/%d>Aisle %d</a></div>`, i, i)
	}
	return `<footer style=columns:5>` + links.String() + `</footer>`
}
