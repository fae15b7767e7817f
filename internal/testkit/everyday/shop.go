package everyday

import (
	"cmp"
	"crypto/rand"
	"net/http"
	"strings"
	"time"
)

// The parts of the ordinary shop. The server reads a sign-in from the fields
// user and pw, and a change from a (current), b (new) and c (confirmation).
const (
	accountMenu = `<a href=/my>My account</a> <a href=/logout>Sign out</a>`
	knownUser   = `<input type=hidden name=user value=` + Username + `>`
)

var (
	userField     = textField("Email", "user", "type=email")
	passwordField = secretField("Password", "pw")
	currentField  = secretField("Current password", "a")
	newFields     = secretField("New password", "b") + secretField("Confirm new password", "c")

	signInForm   = `<h1>Sign in</h1>` + form("/login", userField+passwordField, "Sign in") + `<a href=/forgot>Forgot your password?</a>`
	usernameStep = `<h1>Sign in</h1>` + form("/step2", userField, "Continue")
	passwordStep = `<h1>Sign in</h1>` + form("/login", knownUser+passwordField, "Sign in")
	changeForm   = form("/my/password", currentField+newFields, "Save")
)

var ordinaryPages = pages{
	"/":            shop(`<h1>This week's offers</h1>`),
	"/login":       shop(signInForm),
	"/step2":       shop(passwordStep),
	"/box":         bare(strings.Replace(signInForm, "<form", "<form target=_top", 1)),
	"/landing":     redirect("/"),
	"/my":          shop(`<h1>Your account</h1><p><a href=/my/orders>Orders</a></p><p><a href=/my/security>Security</a></p>`),
	"/my/security": shop(`<h1>Security</h1><a href=/my/password>Change password</a>`),
	"/my/password": shop(`<h1>Change password</h1>` + changeForm),
	"/saved":       shop(status("Your password has been changed.")),
}

// pageAt returns the zero page if the site has none at path.
func (s *Site) pageAt(path string) page { return cmp.Or(s.pages[path], ordinaryPages[path]) }

// serve answers as the case does, or else as the ordinary shop.
func (q *request) serve() {
	if isHarmful(q.r) {
		q.show(shop(status("Done.")))
		return
	}
	defer q.noteProof()
	if q.intercept != nil {
		answered := q.intercept(q)
		if answered {
			return
		}
	}
	switch {
	case q.posts("/login"):
		q.signIn()
	case q.posts("/gate"):
		q.refuse(shop(q.gate))
	case q.path == "/return":
		q.setCookie("id", q.field("ticket"))
		q.show(redirect("/landing"))
	case q.path == "/logout":
		q.session = rand.Text()
		q.show(redirect("/login"))
	case q.signedIn && q.gate != "":
		q.show(bare(q.gate))
	case !q.signedIn && q.private():
		q.show(redirect("/login"))
	case q.posts("/my/password"):
		q.change()
	case q.pageAt(q.path) != page{}:
		q.show(q.pageAt(q.path))
	default:
		q.w.WriteHeader(http.StatusNotFound)
		q.show(shop(`<h1>No such page</h1>`))
	}
}

// hasCredentials reports whether a sign-in holds the right username and password.
func (q *request) hasCredentials() bool {
	return q.field("user") == Username && q.accepts(q.field("pw"))
}

// noteProof runs after the answer, since an interceptor may have decoded the password.
func (q *request) noteProof() {
	if q.changes > 0 && q.posts("/login") && q.hasCredentials() {
		q.proved = true
	}
}

func (q *request) signIn() bool {
	if !q.hasCredentials() {
		return q.refuse(q.pageAt("/login"))
	}
	return q.admit()
}

// admit signs the window in. The ticket carries the session from any host to the shop's own.
func (q *request) admit() bool {
	return q.show(redirect("https://" + homeHost + "/return?ticket=" + q.session))
}

// refuse counts a failed sign-in, and shows the form again.
func (q *request) refuse(again page) bool {
	q.failures++
	if again.redirect != "" {
		again = shop(signInForm)
	}
	return q.show(again.after(alert("Those details are wrong.")))
}

func (q *request) change() bool {
	next := q.field("b")
	if !q.accepts(q.field("a")) || next != q.field("c") || len(next) < 8 {
		q.failures++
		return q.show(shop(alert("Those passwords do not match.") + changeForm))
	}
	q.password = next
	q.submitted = time.Now()
	q.changes++
	return q.show(redirect("/saved"))
}
