package forms

import (
	"net/http"
	"net/url"
	"slices"
	"strings"
)

// Obstacle is something that stands between keyturn and the next step.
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

// Notice reports a page with so little content that it can only be about one thing.
func (p Page) Notice() bool { return len(p.content()) <= noticeLines }

// content returns the lines outside the page's header, navigation and footer.
func (p Page) content() []Line { return keep(p.Lines, func(l Line) bool { return l.Region == "" }) }

// Subject returns the first heading of the page's content, without digits. It tells one notice from another.
func (p Page) Subject() string {
	heading, _ := first(p.content(), func(l Line) bool { return l.Heading > 0 })
	return withoutDigits(heading.Text)
}

// SiteName returns the words of a sign-in page's title that may be the site's name: those of its short parts.
func (p Page) SiteName() string {
	parts := keep(clauseBreak.Split(p.Title, -1), func(part string) bool { return fold(part).short(4) })
	return strings.Join(parts, " ")
}

// notices returns the page's messages, or all its content if it is a Notice.
func (p Page) notices() text {
	whole := p.Notice()
	var said text
	for _, line := range p.Lines {
		if line.Alert || (whole && line.Region == "") {
			said += fold(line.Text)
		}
	}
	return said
}

// Obstacle returns what stands in the way on this page, or "".
func (p Page) Obstacle() Obstacle {
	notices := p.notices()
	hasPassword := slices.ContainsFunc(p.Fields, func(f Field) bool { return f.Visible && f.secret() })
	switch {
	case p.Dialog != "":
		return Dialog
	case notices.has(shunWords) && !p.SignsOut():
		return Shunned
	case p.Status == http.StatusTooManyRequests, notices.has(lockWords):
		return Locked
	case p.hasCaptcha():
		return Captcha
	case hasPassword:
		return ""
	case slices.ContainsFunc(p.Forms(), Form.asksOnlyForCode), notices.has(approveWords) && p.Notice():
		return SecondFactor
	case p.asksFor(questionWords):
		return Question
	}
	return ""
}

func (p Page) asksFor(list vocabulary) bool {
	return slices.ContainsFunc(p.Fields, func(f Field) bool { return f.open() && f.takesText() && f.says().has(list) })
}

// hasCaptcha reports a CAPTCHA that stands before the page's form for credentials, or before the page if it has none.
func (p Page) hasCaptcha() bool {
	shown := keep(p.Forms(), func(f Form) bool { return f.Visible })
	if len(shown) > 0 {
		return slices.ContainsFunc(shown, p.CaptchaGuards)
	}
	return p.asksFor(captchaWords) || slices.ContainsFunc(p.Widgets, func(w Widget) bool { return w.isCaptcha() && !w.Still })
}

// CaptchaGuards reports a CAPTCHA that must be solved to send the form. One
// in another form is not, and nor are letters with no field to copy them into.
func (p Page) CaptchaGuards(f Form) bool {
	if slices.ContainsFunc(f.Rest, func(field Field) bool { return field.open() && field.says().has(captchaWords) }) {
		return true
	}
	return slices.ContainsFunc(p.Widgets, func(w Widget) bool {
		elsewhere := w.Form != 0 && w.Form != f.first.Form
		answerable := !w.Still || f.asksForMore() || len(f.Shown(OneTimeCode)) > 0
		return w.isCaptcha() && !elsewhere && answerable
	})
}

func (w Widget) isCaptcha() bool {
	return fold(w.Hints).has(captchaWords) && !strings.Contains(w.Hints, "invisible")
}

// SignsOut reports whether the page offers to sign out, if only in a closed menu.
func (p Page) SignsOut() bool { return slices.ContainsFunc(p.Controls, Control.SignsOut) }

// Delegates reports whether the page's address is a request to an identity provider.
func (p Page) Delegates() bool {
	u, err := url.Parse(p.URL)
	if err != nil {
		return false
	}
	q := u.Query()
	return q.Has("SAMLRequest") || q.Has("client_id") || q.Has("openid.mode") || foldAddress(p.URL).has(providerWords)
}
