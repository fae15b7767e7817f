package demo

import (
	"errors"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"time"

	"keyturn/internal/demo/page"
	"keyturn/internal/password"
	"keyturn/internal/practice"
)

const (
	signInPath   = "/login"
	codePath     = "/login/verify"
	signOutPath  = "/logout"
	accountPath  = "/account"
	securityPath = "/account/security"
	changePath   = "/account/password"
)

// website is an ordinary site: a sign-in, sessions, and settings with a change-password form.
type website struct {
	*http.ServeMux
	host, username string
	brand          page.Brand
	rules          password.Rules
	// now is set for a site that asks for a code at each sign-in.
	now func() time.Time

	mu       sync.Mutex
	password string
	sessions map[string]session
	letters  []practice.Letter
}

func newWebsite(host string, brand page.Brand, username, current string, rules password.Rules) *website {
	s := &website{ServeMux: http.NewServeMux(), host: host, brand: brand, username: username, password: current, rules: rules, sessions: map[string]session{}}
	s.HandleFunc("/{$}", s.home)
	s.HandleFunc(signInPath, s.signIn)
	s.HandleFunc(codePath, s.askCode)
	s.HandleFunc(signOutPath, s.signOut)
	s.HandleFunc(accountPath, s.private(s.overview))
	s.HandleFunc(securityPath, s.private(s.security))
	s.HandleFunc(changePath, s.private(s.changeForm))
	return s
}

// show puts a page in the site's frame.
func (s *website) show(w http.ResponseWriter, r *http.Request, p page.Page) {
	p.Brand, p.Menu = s.brand, []page.Link{{Text: "Sign in", Path: signInPath}}
	if s.signedIn(r) {
		p.Menu = []page.Link{{Text: "Account", Path: accountPath}, {Text: "Sign out", Path: signOutPath}}
	}
	if strings.HasPrefix(r.URL.Path, accountPath) && s.signedIn(r) {
		overview := r.URL.Path == accountPath
		p.Tabs = []page.Link{{Text: "Overview", Path: accountPath, Current: overview}, {Text: "Security", Path: securityPath, Current: !overview}}
	}
	p.ServeHTTP(w, r)
}

func (s *website) home(w http.ResponseWriter, r *http.Request) {
	p := page.Page{Title: "Welcome to " + s.brand.Name, Text: "Sign in to see your account and its settings."}
	if s.signedIn(r) {
		p.Text = "You are signed in as " + s.username + "."
	}
	s.show(w, r, p)
}

func (s *website) overview(w http.ResponseWriter, r *http.Request) {
	s.show(w, r, page.Page{Title: "Your account", Text: "Good to see you again.", Rows: []page.Row{
		{Name: "Signed in as", Value: s.username},
		{Name: "Language", Value: "English"},
		{Name: "Newsletter", Value: "Once a month"},
	}})
}

func (s *website) security(w http.ResponseWriter, r *http.Request) {
	twoStep := "Off"
	if s.now != nil {
		twoStep = "On: a code by text message"
	}
	p := page.Page{Title: "Security", Text: "How you sign in to " + s.brand.Name + ".", Rows: []page.Row{
		{Name: "Password", Value: "••••••••••••", Link: page.Link{Text: "Change password", Path: changePath}},
		{Name: "Two-step verification", Value: twoStep},
	}}
	if r.URL.Query().Has("changed") {
		p.Notice = "Your password has been changed."
	}
	s.show(w, r, p)
}

func (s *website) changeForm(w http.ResponseWriter, r *http.Request) {
	hint := "Choose one that you use nowhere else."
	if s.rules.MaxLength > 0 {
		hint = "Use " + s.rules.String() + "."
	}
	p := page.Page{Title: "Change your password", Button: "Change password", Fields: []page.Field{
		{Name: "current", Label: "Current password", Autocomplete: "current-password"},
		{Name: "new", Label: "New password", Autocomplete: "new-password", Hint: hint},
		{Name: "confirm", Label: "Confirm new password", Autocomplete: "new-password"},
	}}
	if r.Method == http.MethodPost {
		err := errors.New("the two new passwords differ")
		if next := r.PostFormValue("new"); next == r.PostFormValue("confirm") {
			err = s.change(s.username, r.PostFormValue("current"), next)
		}
		if err == nil {
			http.Redirect(w, r, securityPath+"?changed", http.StatusSeeOther)
			return
		}
		p.Problem = "Not changed: " + err.Error() + "."
	}
	s.show(w, r, p)
}

func (s *website) change(username, current, next string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if username != s.username || current != s.password {
		return errors.New("the username or current password is wrong")
	}
	if err := s.rules.Check(next); err != nil {
		return err
	}
	s.password = next
	return nil
}

func (s *website) redirecting() *website {
	s.Handle("/.well-known/change-password", http.RedirectHandler(changePath, http.StatusFound))
	return s
}

func (s *website) refreshing() *website {
	s.HandleFunc("/.well-known/change-password", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "text/html")
		fmt.Fprintf(w, `<!doctype html><meta http-equiv="refresh" content="0; url=..%s">`, changePath)
	})
	return s
}

func (s *website) answeringEverything() *website {
	s.HandleFunc("/", s.home)
	return s
}

// withPasskeys adds a passkey endpoints document with those of enroll, manage
// and prfUsageDetails that are named.
func (s *website) withPasskeys(members ...string) {
	pages := map[string]page.Page{
		"enroll":          {Title: "Create a passkey", Text: "A real site would now ask your device to make one. Go back to keyturn and say that you did."},
		"manage":          {Title: "Your passkeys", Text: "A real site would list them here."},
		"prfUsageDetails": {Title: "Passkeys and your files", Text: "Your files are encrypted with your passkey. Delete it, and they are lost."},
	}
	var links []string
	for _, member := range members {
		s.HandleFunc("/passkeys/"+member, func(w http.ResponseWriter, r *http.Request) { s.show(w, r, pages[member]) })
		links = append(links, fmt.Sprintf("%q: %q", member, "https://"+s.host+"/passkeys/"+member))
	}
	s.HandleFunc("/.well-known/passkey-endpoints", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		fmt.Fprint(w, "{"+strings.Join(links, ", ")+"}")
	})
}
