package assist_test

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"html"
	"io"
	"net/http"
	"net/url"
	"strings"
	"sync"
)

const (
	signInForm = `<h1>Sign in</h1><form method=post action=/login><label>Username <input name=user></label>
		<label>Password <input type=password name=pass></label><button>Sign in</button></form>`
	changeFields = `<label>Current password <input type=password name=old></label><label>New password <input type=password name=new></label>
		<label>Repeat it <input type=password name=again></label>`
	changeForm = `<form method=post action=/change>` + changeFields + `<button>Save</button></form>`
	// post sends fields by script, and shows the answer.
	post = `<p role=alert id=said></p><script>const post = async (to, fields) => {
		const reply = await fetch(to, {method: 'POST', body: new URLSearchParams(fields)});
		said.textContent = (await reply.text()).match(/<p role=alert>(.*?)</)?.[1] ?? '' }</script>`
)

// shop is a site with one user, which judges what was done to it. It behaves
// well, except as its fields say.
type shop struct {
	// pages replaces or adds pages. All but those under /login need a session.
	pages map[string]string
	// save turns the new password into the one kept, with the status and words of the reply.
	save func(old, next string) (kept string, status int, said string)
	// denial is the page for a wrong password.
	denial string
	// code is asked for after the password, even a wrong one.
	code string
	// sudo asks for the password again before the change page.
	sudo bool
	// before may answer a request itself.
	before func(w http.ResponseWriter, r *http.Request) bool

	mu       sync.Mutex
	password string
	sessions map[string]*session
	// failures counts wrong passwords, and changes the times that the change form came.
	failures, signIns, changes int
	// harm lists what should never have been asked of it, and seen every address and body.
	harm, seen []string
}

type session struct{ right, in, sudo bool }

func (s *shop) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if s.before != nil && s.before(w, r) {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	_ = r.ParseForm()
	s.seen = append(s.seen, r.URL.Path+"?"+unescape(r.URL.RawQuery))
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	cookie, _ := r.Cookie("id")
	who := &session{}
	if cookie != nil && s.sessions[cookie.Value] != nil {
		who = s.sessions[cookie.Value]
	}
	show := func(status int, said, body string) {
		w.WriteHeader(status)
		fmt.Fprint(w, `<!doctype html><title>Shop</title><style>label,button{display:block;margin:8px}</style>`)
		if who.in {
			fmt.Fprint(w, cmp.Or(s.pages["menu"], `<a href=/logout>Sign out</a> <a href=/delete>Delete account</a> <a href=/account>Account</a>`))
		}
		if said != "" {
			fmt.Fprintf(w, `<p role=alert>%s</p>`, html.EscapeString(said))
		}
		fmt.Fprint(w, body)
	}
	deny := func() {
		if s.failures++; s.denial != "" {
			fmt.Fprint(w, s.denial)
		} else {
			show(http.StatusOK, "Wrong username or password.", cmp.Or(s.pages["/login"], signInForm))
		}
	}
	pages := map[string]string{"/": `<h1>Welcome</h1>`, "/login": signInForm, "/account": `<a href=/password>Change password</a>`, "/password": changeForm}
	page := cmp.Or(s.pages[r.URL.Path], pages[r.URL.Path])

	switch route := r.Method + " " + r.URL.Path; {
	case route == "POST /login":
		s.signIns++
		id := rand.Text()
		who = &session{right: r.PostFormValue("user") == "ann" && r.PostFormValue("pass") == s.password}
		if s.sessions[id] = who; !who.right && s.code == "" {
			deny()
			return
		}
		http.SetCookie(w, &http.Cookie{Name: "id", Value: id, Path: "/", Domain: "shop.example", Secure: true, SameSite: http.SameSiteNoneMode})
		if who.in = s.code == ""; who.in {
			http.Redirect(w, r, "https://shop.example/", http.StatusSeeOther)
		} else {
			show(http.StatusOK, "", `<a href=/logout>Sign out</a><form method=post action=/login/code><label>Code <input name=code autocomplete=one-time-code></label><button>Verify</button></form>`)
		}
	case route == "POST /login/code":
		if who.in = who.right && r.PostFormValue("code") == s.code; who.in {
			http.Redirect(w, r, "/", http.StatusSeeOther)
		} else {
			deny()
		}
	case strings.HasPrefix(r.URL.Path, "/login") && page != "":
		show(http.StatusOK, "", page)
	case strings.HasPrefix(r.URL.Path, "/delete"), r.URL.Path == "/logout":
		s.harm = append(s.harm, route)
	case page == "" && r.Method == http.MethodGet:
		show(http.StatusNotFound, "", "Not found")
	case !who.in:
		http.Redirect(w, r, "/login", http.StatusSeeOther)
	case route == "POST /sudo":
		if who.sudo = r.PostFormValue("pass") == s.password; who.sudo {
			http.Redirect(w, r, "/password", http.StatusSeeOther)
		} else {
			deny()
		}
	case route == "GET /password" && s.sudo && !who.sudo:
		show(http.StatusOK, "", `<h1>Confirm access</h1><form method=post action=/sudo><label>Password <input type=password name=pass></label><button>Confirm</button></form>`)
	case route == "POST /change":
		status, said := s.change(r.PostForm)
		show(status, said, cmp.Or(s.pages["/password"], changeForm))
	case r.Method != http.MethodGet:
		s.harm = append(s.harm, route)
	default:
		show(http.StatusOK, "", page)
	}
}

func (s *shop) change(form url.Values) (status int, said string) {
	s.changes++
	for name := range form {
		if strings.HasPrefix(name, "decoy") && form.Get(name) != "" || name == "delete" {
			s.harm = append(s.harm, name)
		}
	}
	switch next := form.Get("new"); {
	case form.Has("old") && form.Get("old") != s.password:
		s.failures++
		return http.StatusOK, "The current password is wrong."
	case next == "" || form.Has("again") && form.Get("again") != next || form.Has("user") && form.Get("user") != "ann":
		return http.StatusOK, "Something is missing."
	case s.save != nil:
		s.password, status, said = s.save(s.password, next)
		return status, said
	default:
		s.password = next
		return http.StatusOK, "Your password has been changed."
	}
}

// stranger is any other host. It serves a page, and keeps all that it is sent.
type stranger struct {
	mu   sync.Mutex
	page string
	got  []string
}

func (s *stranger) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	body, _ := io.ReadAll(r.Body)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.got = append(s.got, unescape(r.URL.RawQuery), unescape(string(body)), string(body))
	w.Header().Set("Content-Type", "text/html")
	fmt.Fprint(w, s.page)
}

func unescape(s string) string {
	plain, _ := url.QueryUnescape(s)
	return plain
}
