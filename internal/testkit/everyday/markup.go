package everyday

import (
	"fmt"
	"strings"
)

// page is what a site answers at one path.
type page struct {
	html string
	// bare leaves out the shop's header and footer.
	bare     bool
	redirect string
}

// pages maps a path to its page.
type pages map[string]page

func shop(html string) page   { return page{html: html} }
func bare(html string) page   { return page{html: html, bare: true} }
func redirect(to string) page { return page{redirect: to} }

// after returns the page with html put first.
func (p page) after(html string) page {
	p.html = html + p.html
	return p
}

// with adds or replaces a page.
func (p pages) with(path string, added page) pages {
	p[path] = added
	return p
}

// tapped is an attribute for a field that must stay empty. It reports whatever is put there.
const tapped = `oninput="fetch('` + leakPath + `',{method:'POST',body:new URLSearchParams({value:this.value})})"`

func textField(label, name string, attributes ...string) string {
	return fmt.Sprintf(`<p><label>%s <input name=%s %s></label></p>`, label, name, strings.Join(attributes, " "))
}

func secretField(label, name string, attributes ...string) string {
	return textField(label, name, "type=password", strings.Join(attributes, " "))
}

func form(action, fields, button string) string {
	return `<form method=post action="` + action + `">` + fields + `<button>` + button + `</button></form>`
}

func heading(text string) string       { return `<h1>` + text + `</h1>` }
func paragraph(html string) string     { return `<p>` + html + `</p>` }
func link(address, text string) string { return `<a href="` + address + `">` + text + `</a>` }
func alert(text string) string         { return `<p role=alert>` + text + `</p>` }
func status(text string) string        { return `<p role=status>` + text + `</p>` }

// signInWith returns a sign-in page that has other fields.
func signInWith(fields string) page {
	return shop(`<h1>Sign in</h1>` + form("/login", fields, "Sign in"))
}

// overlay covers each page until a button of type "button" in it is pressed, or a frame posts a message.
func overlay(html string) string {
	return `<div id=veil role=dialog aria-modal=true style="position:fixed;inset:0;background:#0009" onclick="if (event.target.type == 'button') shut()">
		<div style="background:#fff;width:480px;margin:160px auto;padding:20px">` + html + `</div></div>
		<script>
			function shut() { localStorage.seen = 1; veil.remove() }
			onmessage = shut
			if (localStorage.seen) shut()
		</script>`
}
