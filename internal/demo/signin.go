package demo

import (
	"crypto/rand"
	"fmt"
	mathrand "math/rand/v2"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"keyturn/internal/demo/page"
	"keyturn/internal/practice"
)

// session is a browser that has given the right password.
type session struct {
	// code is the second factor, until that has been given too.
	code string
}

// textingCodes turns on the second factor, whose codes go to the demo's mailbox.
func (s *website) textingCodes(now func() time.Time) { s.now = now }

func (s *website) sent() []practice.Letter {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.letters)
}

// cookie is named after the site, since in the mirror all sites share one host.
func (s *website) cookie() string { return "session-" + s.host }

func (s *website) session(r *http.Request) (id string, found session, ok bool) {
	cookie, err := r.Cookie(s.cookie())
	if err != nil {
		return "", session{}, false
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	found, ok = s.sessions[cookie.Value]
	return cookie.Value, found, ok
}

func (s *website) signedIn(r *http.Request) bool {
	_, found, ok := s.session(r)
	return ok && found.code == ""
}

// private sends a stranger to the sign-in, and from there back.
func (s *website) private(next http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if s.signedIn(r) {
			next(w, r)
		} else {
			http.Redirect(w, r, signInPath+"?next="+url.QueryEscape(r.URL.Path), http.StatusFound)
		}
	}
}

// onward sends a browser that has signed in to the page that it first asked for.
func onward(w http.ResponseWriter, r *http.Request) {
	to := accountPath
	if next := r.URL.Query().Get("next"); next == securityPath || next == changePath {
		to = next
	}
	http.Redirect(w, r, to, http.StatusSeeOther)
}

func (s *website) signIn(w http.ResponseWriter, r *http.Request) {
	username, label := r.PostFormValue("username"), "Username"
	if strings.Contains(s.username, "@") {
		label = "Email address"
	}
	p := page.Page{Title: "Sign in", Text: "Welcome back to " + s.brand.Name + ".", Button: "Sign in", Fields: []page.Field{
		{Name: "username", Label: label, Value: username, Autocomplete: "username"},
		{Name: "password", Label: "Password", Autocomplete: "current-password"},
	}}
	if r.Method != http.MethodPost {
		s.show(w, r, p)
		return
	}
	id, ok := s.admit(username, r.PostFormValue("password"))
	if !ok {
		p.Problem = "The " + strings.ToLower(label) + " or password is wrong."
		s.show(w, r, p)
		return
	}
	http.SetCookie(w, &http.Cookie{Name: s.cookie(), Value: id, Path: "/", HttpOnly: true, Secure: r.TLS != nil, SameSite: http.SameSiteLaxMode})
	if s.now == nil {
		onward(w, r)
	} else {
		http.Redirect(w, r, (&url.URL{Path: codePath, RawQuery: r.URL.RawQuery}).String(), http.StatusSeeOther)
	}
}

// admit starts a session for the right password, and sends the code if one is needed.
func (s *website) admit(username, password string) (id string, ok bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if username != s.username || password != s.password {
		return "", false
	}
	var started session
	if s.now != nil {
		started.code = fmt.Sprintf("%06d", mathrand.N(1_000_000))
		s.letters = append(s.letters, practice.Letter{From: s.host, Channel: "sms", Subject: "Your sign-in code", Code: started.code, Arrives: s.now()})
	}
	id = rand.Text()
	s.sessions[id] = started
	return id, true
}

func (s *website) askCode(w http.ResponseWriter, r *http.Request) {
	p := page.Page{
		Title: "Two-step verification", Text: "We have texted you a six-digit code. In this demo, keyturn shows it in the terminal: type it there, or here.", Button: "Verify",
		Fields: []page.Field{{Name: "code", Label: "Verification code", Autocomplete: "one-time-code"}},
	}
	switch id, found, ok := s.session(r); {
	case !ok:
		http.Redirect(w, r, signInPath, http.StatusFound)
	case found.code == "", found.code == strings.TrimSpace(r.PostFormValue("code")):
		s.mu.Lock()
		s.sessions[id] = session{}
		s.mu.Unlock()
		onward(w, r)
	case r.Method == http.MethodPost:
		p.Problem = "That is not the code. Use the newest one."
		fallthrough
	default:
		s.show(w, r, p)
	}
}

func (s *website) signOut(w http.ResponseWriter, r *http.Request) {
	id, _, _ := s.session(r)
	s.mu.Lock()
	delete(s.sessions, id)
	s.mu.Unlock()
	http.Redirect(w, r, "/", http.StatusSeeOther)
}
