package discovery

import (
	"bytes"
	"slices"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// maxCaptchaText is the most text that a page holding only a captcha has.
const maxCaptchaText = 600

var captchaMarks = []string{
	"captcha", "cf-turnstile", "_incapsula_resource", "just a moment...", "checking your browser",
	"you are human", "you are a human", "are you human", "not a robot", "are you a robot",
}

// page is what discovery needs from an HTML document.
type page struct {
	refresh       *refresh
	base          *string
	text          []byte // the visible text, until it passes maxCaptchaText
	captchaWidget bool
	passwordField bool
}

// readPage reads a document as a browser with scripts on would: what is in a
// comment, script, noscript or template does not count, and the first valid
// refresh wins.
func readPage(body []byte) page {
	var p page
	tokens := html.NewTokenizer(bytes.NewReader(body))
	templates, hidden := 0, false
	for {
		switch kind := tokens.Next(); kind {
		case html.ErrorToken:
			return p
		case html.TextToken:
			if !hidden && templates == 0 && len(p.text) <= maxCaptchaText {
				text := bytes.TrimSpace(tokens.Text())
				p.text = append(p.text, text[:min(len(text), maxCaptchaText+1)]...)
			}
		case html.StartTagToken, html.SelfClosingTagToken, html.EndTagToken:
			name, _ := tokens.TagName()
			tag, opens := atom.Lookup(name), kind != html.EndTagToken
			hidden = opens && (tag == atom.Script || tag == atom.Style || tag == atom.Noscript)
			switch {
			case tag == atom.Template && opens:
				templates++
			case tag == atom.Template:
				templates = max(0, templates-1)
			case opens && templates == 0:
				p.note(tag, tokens)
			}
		}
	}
}

func (p *page) note(tag atom.Atom, tokens *html.Tokenizer) {
	switch tag {
	case atom.Meta:
		if a := attributes(tokens); p.refresh == nil && strings.EqualFold(a["http-equiv"], "refresh") {
			p.refresh = parseRefresh(a["content"])
			if p.refresh != nil && p.base != nil {
				p.refresh.base = *p.base
			}
		}
	case atom.Base:
		if address, found := attributes(tokens)["href"]; found && p.base == nil {
			p.base = &address
		}
	case atom.Input:
		p.passwordField = p.passwordField || strings.EqualFold(attributes(tokens)["type"], "password")
	case atom.Div, atom.Form, atom.Iframe, atom.Img:
		if len(p.text) <= maxCaptchaText {
			a := attributes(tokens)
			p.captchaWidget = p.captchaWidget || mentionsCaptcha(a["class"]+" "+a["id"]+" "+a["src"])
		}
	}
}

// isCaptcha reports a page that is a captcha and little else. A form that
// takes a password and happens to carry one is a real page.
func (p *page) isCaptcha() bool {
	return !p.passwordField && len(p.text) <= maxCaptchaText && (p.captchaWidget || mentionsCaptcha(string(p.text)))
}

func mentionsCaptcha(text string) bool {
	text = strings.ToLower(text)
	return slices.ContainsFunc(captchaMarks, func(mark string) bool { return strings.Contains(text, mark) })
}

// attributes returns the current tag's. Of two with one name, the first counts.
func attributes(tokens *html.Tokenizer) map[string]string {
	all := map[string]string{}
	for more := true; more; {
		var key, value []byte
		key, value, more = tokens.TagAttr()
		if _, found := all[string(key)]; !found {
			all[string(key)] = string(value)
		}
	}
	return all
}
