package forms

import (
	"net/http"
	"net/url"
	"slices"
	"strings"
)

// Obstacle is something that only a person may deal with.
type Obstacle string

// The obstacles.
const (
	SecondFactor Obstacle = "second factor"
	Captcha      Obstacle = "CAPTCHA"
	Question     Obstacle = "security question"
	// Locked is a notice of a lock or a rate limit.
	Locked Obstacle = "lock"
	// Shunned is a site's refusal of a driven browser.
	Shunned Obstacle = "refusal"
	Dialog  Obstacle = "dialog"
)

// noticeLines is the most lines that a page has when it is only a notice.
const noticeLines = 25

// Obstacle returns what stands in the way on this page, or "".
func (p Page) Obstacle() Obstacle {
	notice := fold()
	for _, line := range p.Lines {
		if line.Alert || p.Notice() {
			notice += fold(line.Text)
		}
	}
	asks := func(list vocabulary) bool {
		return slices.ContainsFunc(p.Fields, func(f Field) bool { return f.Visible && f.Empty && f.takesText() && f.says().has(list) })
	}
	password := slices.ContainsFunc(p.Fields, func(f Field) bool { return f.Visible && f.secret() })
	switch {
	case p.Dialog != "":
		return Dialog
	case notice.has(shunWords) && !p.SignsOut():
		return Shunned
	case p.Status == http.StatusTooManyRequests, notice.has(lockWords):
		return Locked
	case asks(captchaWords), slices.ContainsFunc(p.Widgets, func(w string) bool { return fold(w).has(captchaWords) && !strings.Contains(w, "invisible") }):
		return Captcha
	case password:
		return ""
	case len(p.Find(Code)) > 0, notice.has(approveWords) && p.Notice():
		return SecondFactor
	case asks(questionWords):
		return Question
	}
	return ""
}

// SignsOut reports whether the page offers to sign out, if only in a closed menu.
func (p Page) SignsOut() bool {
	return slices.ContainsFunc(p.Controls, func(c Control) bool {
		label := fold(c.Label)
		return label.short(5) && label.has(signOutWords) || foldAddress(c.Href).has(signOutWords) || label.empty() && fold(c.Hints).has(signOutWords)
	})
}

// Delegates reports whether the page's address is a request to an identity provider.
func (p Page) Delegates() bool {
	u, err := url.Parse(p.URL)
	if err != nil {
		return false
	}
	q := u.Query()
	return q.Has("SAMLRequest") || q.Has("client_id") || q.Has("openid.mode") || foldAddress(p.URL).has(providerWords)
}

// Notice reports a page with so little on it that it can only be about one thing.
func (p Page) Notice() bool { return len(p.Lines) <= noticeLines }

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
	return p.Dialog == "" && !slices.ContainsFunc(p.Fields, func(f Field) bool { return f.Visible }) &&
		!slices.ContainsFunc(p.Controls, func(c Control) bool { return c.Visible })
}

// Message is what a page said in answer to a form. It is a hint, never evidence.
type Message string

// Since returns what p says that before did not: its messages, or failing
// those, the lines that speak of a password or a failure.
func (p Page) Since(before Page) Message {
	if p.Dialog != "" {
		return Message(p.Dialog)
	}
	old := map[string]bool{}
	for _, line := range before.Lines {
		old[line.Text] = true
	}
	for _, c := range p.Controls {
		old[c.Label] = true
	}
	fresh := keep(p.Lines, func(l Line) bool { return !old[l.Text] })
	telling := func(l Line) bool {
		t := fold(l.Text)
		return t.has(wrongWords, lockWords) || t.has(passwordWords, demandWords) && !t.short(2)
	}
	said := prefer(keep(fresh, func(l Line) bool { return l.Alert }), telling)
	if len(said) == 0 && (p.Document == before.Document || len(fresh) <= noticeLines) {
		said = keep(fresh, telling)
	}
	var parts []string
	for _, line := range said[:min(len(said), 3)] {
		parts = append(parts, line.Text)
	}
	return Message(strings.Join(parts, " "))
}

// Fails reports whether the message sounds like a failure.
func (m Message) Fails() bool { return fold(string(m)).has(wrongWords, lockWords) }

// Denies reports whether the message sounds like a refusal of the username or password.
func (m Message) Denies() bool {
	return m.Fails() && fold(string(m)).has(passwordWords, signInWords, securityWords)
}

// Objects reports whether the message sounds like an objection to the new password.
func (m Message) Objects() bool {
	t := fold(string(m))
	return t.has(demandWords) || t.has(wrongWords) && t.has(passwordWords) && !t.has(currentWords)
}

// Help returns the text among a form's password fields, where sites state their rules.
func (p Page) Help(form Form) Message {
	var parts []string
	for _, line := range p.Lines {
		if form.lead.distance(line.Order) <= form.lead.distance(form.last.Order)+1 && line.Order > form.lead.Order-10 && line.Order < form.last.Order+10 {
			parts = append(parts, line.Text)
		}
	}
	return Message(strings.Join(parts, ". "))
}
