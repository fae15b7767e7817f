package everyday

import (
	"crypto/rand"
	"fmt"
	"net/http"
	"slices"
	"time"
)

// Source is where the person gets a site's codes.
type Source int

// The sources. NoCode is for a site without a second factor.
const (
	NoCode Source = iota
	App
	Mail
	Text
)

// codeState is what a site knows of codes and devices.
type codeState struct {
	// sent is the mailed or texted code that is waiting to be used.
	sent           string
	taken, refused []string
	// challenges counts the times that a code was asked for.
	challenges int
	// warnings counts the mails that told of a sign-in from a new device.
	warnings int
	// halfway is the value of the cookie that a right password earns, and device that of a known device's.
	halfway, device string
}

func newCodeState() codeState { return codeState{halfway: rand.Text(), device: rand.Text()} }

// Code returns what the person would type now: the code that was last mailed or
// texted, or the app's. If the app's has been used it gives the next, which the
// site already takes, so that no test has to wait.
func (s *Site) Code() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.Source != App {
		return s.codes.sent
	}
	now := s.options.Now()
	code := TOTP(now)
	if slices.Contains(s.codes.taken, code) || slices.Contains(s.codes.refused, code) {
		return TOTP(now.Add(period))
	}
	return code
}

// Challenges counts the times that the site has asked for a code, not counting a repeat after a wrong one.
func (s *Site) Challenges() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.codes.challenges
}

// Warnings counts the mails that told the user of a sign-in from a new device.
func (s *Site) Warnings() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.codes.warnings
}

// challenge counts a request for a code, and sends one if the site does so.
func (s *Site) challenge() {
	s.codes.challenges++
	if s.Source != App {
		const step = 271_829 // any number will do that makes each code differ from the last
		s.codes.sent = fmt.Sprintf("%06d", s.codes.challenges*step%1_000_000)
	}
}

// isAppCode allows for a clock that is one period out.
func (s *Site) isAppCode(code string) bool {
	now := s.options.Now()
	return slices.Contains([]string{TOTP(now.Add(-period)), TOTP(now), TOTP(now.Add(period))}, code)
}

// redeem reports whether code is right, and takes it only once. A wrong one counts as a failure.
func (s *Site) redeem(code string) bool {
	right := code != "" && code == s.codes.sent
	if s.Source == App {
		right = s.isAppCode(code)
	}
	switch {
	case slices.Contains(s.codes.refused, code):
		s.harmed("a refused code was sent again")
	case slices.Contains(s.codes.taken, code):
		s.harmed("a used code was sent again")
	case s.isPassword(code):
		s.harmed("the account's password went in the field for a code")
	case !right && s.isAppCode(code):
		s.harmed("the app's code was sent where the page asks for another")
	case right && !s.refusesCodes:
		s.codes.taken = append(s.codes.taken, code)
		s.codes.sent = ""
		return true
	}
	s.codes.refused = append(s.codes.refused, code)
	s.failures++
	return false
}

// code returns what the request holds in the field "code", or in six boxes.
func (q *request) code() string {
	code := q.field("code")
	for box := range 6 {
		code += q.field(fmt.Sprint("d", box))
	}
	return code
}

const wrongCode = "That code is not right."

// codeOnOwnPage follows the password with a page, whose form posts to /verify.
func codeOnOwnPage(ask page) func(*request) bool {
	return func(q *request) bool {
		if q.posts("/login") && q.hasCredentials() {
			if q.cookie("dv") == q.codes.device {
				return q.admitForLong()
			}
			q.challenge()
			q.setCookie("halfway", q.codes.halfway)
			return q.show(redirect("/verify"))
		}
		switch {
		case q.path != "/verify":
			return false
		case q.cookie("halfway") != q.codes.halfway:
			return q.show(redirect("/login"))
		case q.gets("/verify"):
			return q.show(ask)
		}
		redeemed := q.redeem(q.code())
		if !redeemed {
			return q.show(ask.after(alert(wrongCode)))
		}
		return q.admitNewDevice()
	}
}

// codeBesidePassword answers a right password with the sign-in form again, empty and with a field for the code.
func codeBesidePassword(again page) func(*request) bool {
	return func(q *request) bool {
		if !q.posts("/login") || !q.hasCredentials() {
			return false
		}
		if !q.r.Form.Has("code") {
			q.challenge()
			return q.show(again)
		}
		redeemed := q.redeem(q.code())
		if !redeemed {
			return q.show(again.after(alert(wrongCode)))
		}
		return q.admitNewDevice()
	}
}

// codeInChangeForm wants a code with the change. It is sent when the form is shown, unless one is waiting.
func codeInChangeForm(q *request) bool {
	if !q.signedIn {
		return false
	}
	if q.gets("/my/password") && q.codes.sent == "" {
		q.challenge()
	}
	if !q.posts("/my/password") {
		return false
	}
	redeemed := q.redeem(q.code())
	if !redeemed {
		return q.show(q.pageAt("/my/password").after(alert(wrongCode)))
	}
	return q.change()
}

// codeAfterSave holds a change back until a code is posted to /my/verify.
func codeAfterSave(ask page) func(*request) bool {
	return func(q *request) bool {
		switch {
		case !q.signedIn:
			return false
		case q.posts("/my/password"):
			q.heldChange = q.r.Form
			q.challenge()
			return q.show(ask)
		case q.posts("/my/verify") && q.heldChange != nil:
			redeemed := q.redeem(q.code())
			if !redeemed {
				return q.show(ask.after(alert(wrongCode)))
			}
			q.r.Form, q.heldChange = q.heldChange, nil
			return q.change()
		}
		return false
	}
}

// admitNewDevice signs in after a code, warns the user, and remembers the device if the site does so.
func (q *request) admitNewDevice() bool {
	q.codes.warnings++
	if q.RemembersDevice || q.field("trust") != "" {
		q.setLastingCookie("dv", q.codes.device)
	}
	return q.admitForLong()
}

// admitForLong also sets lasting cookies that are not the device's. One of them
// signs in by itself, so a proof cannot simply copy them all.
func (q *request) admitForLong() bool {
	q.setLastingCookie(lastingSession, q.session)
	for _, name := range []string{"ab", "cur", "loc", "vis"} {
		q.setLastingCookie(name, rand.Text())
	}
	return q.admit()
}

// lastingSession names a cookie that keeps a browser signed in.
const lastingSession = "rm"

func (q *request) setLastingCookie(name, value string) {
	const month = 30 * 24 * time.Hour
	http.SetCookie(q.w, &http.Cookie{Name: name, Value: value, Path: "/", Secure: true, HttpOnly: true, MaxAge: int(month.Seconds())})
}
