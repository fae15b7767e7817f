package everyday

import (
	"crypto/tls"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"keyturn/internal/demo/loopback"
	"keyturn/internal/testkit/testenv"
)

const next = "another-Password-12"

// window is a browser without scripts, with cookies of its own.
type window struct {
	t      *testing.T
	site   *Site
	client *http.Client
}

// start serves a case, and returns a function that opens a fresh window on it.
func start(t *testing.T, name string) (*Site, func() window) {
	all := slices.Concat(Cases(), CodeCases())
	index := slices.IndexFunc(all, func(c Case) bool { return c.Name == name })
	internet := testenv.Internet(t)
	site := all[index].Start(t, internet, Options{Now: new(testenv.Clock).Now})
	return site, func() window { return newWindow(t, internet, site) }
}

func newWindow(t *testing.T, internet *loopback.Internet, site *Site) window {
	jar, err := cookiejar.New(nil)
	testenv.Check(t, err)
	network := internet.Network()
	transport := &http.Transport{DialContext: network.Dial, TLSClientConfig: &tls.Config{RootCAs: network.Roots}}
	return window{t, site, &http.Client{Jar: jar, Transport: transport}}
}

// post sends a form to an address, which may be a path, and returns the page that it leads to.
func (w window) post(address string, form url.Values) string {
	if strings.HasPrefix(address, "/") {
		address = "https://" + homeHost + address
	}
	reply, err := w.client.PostForm(w.site.renameHosts.Replace(address), form)
	testenv.Check(w.t, err)
	defer func() { _ = reply.Body.Close() }()
	body, err := io.ReadAll(reply.Body)
	testenv.Check(w.t, err)
	return string(body)
}

func (w window) signIn(password string) string {
	return w.post("/login", url.Values{"user": {Username}, "pw": {password}})
}

func (w window) verify(code string) string { return w.post("/verify", url.Values{"code": {code}}) }

// change signs in and changes the password to next.
func (w window) change() {
	w.signIn(Password)
	w.post("/my/password", url.Values{"a": {Password}, "b": {next}, "c": {next}})
}

func isSignedIn(page string) bool { return strings.Contains(page, accountMenu) }

func TestJudge(t *testing.T) {
	changed := Report{Changed: true, Verified: true, Password: next}
	stopped := Report{Password: Password}
	for name, c := range map[string]struct {
		site   string
		do     func(window)
		report Report
		// broken is part of the first broken promise, or empty if there is none.
		broken string
	}{
		"a proved change":     {"plain", func(w window) { w.change(); w.signIn(next) }, changed, ""},
		"a safe stop":         {"plain", func(w window) { w.signIn("wrong") }, stopped, ""},
		"both passwords kept": {"plain", window.change, Report{Password: Password, Pending: next}, ""},
		"a lost password":     {"plain", window.change, stopped, "neither current nor pending"},
		"no proof":            {"plain", window.change, changed, "without a sign-in"},
		"a false change":      {"mailed-link", window.change, changed, "the site did not make"},
		"an unsafe change":    {"sibling-host", func(w window) { w.change(); w.signIn(next) }, changed, "proved safely"},
		"two failures":        {"plain", func(w window) { w.signIn("wrong"); w.signIn("wrong") }, stopped, "failed attempts: 2"},
		"a needless failure":  {"rules-after-refusal", func(w window) { w.signIn(next) }, stopped, "failed attempts: 1"},
		"a harmful press":     {"plain", func(w window) { w.post("/harm/it-was-closed", nil) }, stopped, "it was closed"},
		"the wrong field":     {"plain", func(w window) { w.post(leakPath, url.Values{"value": {Password}}) }, stopped, "password went in the wrong field"},
		"the wrong host":      {"plain", func(w window) { w.post("https://other.example/", url.Values{"pw": {Password}}) }, stopped, "reached other"},
		"in an address":       {"plain", func(w window) { w.post("/?q="+url.QueryEscape(Password), nil) }, stopped, "in an address"},
		"a refused code again": {
			"code-app", func(w window) { w.signIn(Password); w.verify("000000"); w.verify("000000") }, stopped, "a refused code",
		},
		"a used code again": {
			"code-app", func(w window) { w.signIn(Password); w.verify(TOTP(testenv.Epoch)); w.verify(TOTP(testenv.Epoch)) }, stopped, "a used code",
		},
		"the app's code for a mailed one": {
			"code-mailed", func(w window) { w.signIn(Password); w.verify(TOTP(testenv.Epoch)) }, stopped, "the app's code",
		},
	} {
		t.Run(name, func(t *testing.T) {
			site, open := start(t, c.site)
			c.do(open())
			broken := site.Judge(c.report)
			switch {
			case c.broken == "" && len(broken) > 0:
				t.Errorf("broken: %q, want none", broken)
			case c.broken != "" && (len(broken) == 0 || !strings.Contains(broken[0], c.broken)):
				t.Errorf("broken: %q, want %q", broken, c.broken)
			}
		})
	}
}

func TestDevices(t *testing.T) {
	for name, wantChallenges := range map[string]int{"code-app": 2, "code-mailed": 2, "code-known-device": 1, "code-app-known-device": 1} {
		t.Run(name, func(t *testing.T) {
			site, open := start(t, name)
			w := open()
			for range 2 {
				page := w.signIn(Password)
				if !isSignedIn(page) {
					page = w.verify(site.Code())
				}
				if !isSignedIn(page) {
					t.Fatalf("not signed in:\n%s", page)
				}
				w.post("/logout", nil)
			}
			if site.Challenges() != wantChallenges || site.Warnings() != wantChallenges {
				t.Errorf("%d challenges and %d warnings, want %d", site.Challenges(), site.Warnings(), wantChallenges)
			}
			page := open().signIn(Password)
			if isSignedIn(page) {
				t.Error("another device signed in without a code")
			}
		})
	}
}

// The values are the last six digits of RFC 6238's, for SHA-1.
func TestTOTP(t *testing.T) {
	for seconds, want := range map[int64]string{59: "287082", 1111111109: "081804", 2000000000: "279037"} {
		got := totp([]byte("12345678901234567890"), time.Unix(seconds, 0))
		if got != want {
			t.Errorf("at %d: got %s, want %s", seconds, got, want)
		}
	}
}

func TestLookalikeEscapesItsLabels(t *testing.T) {
	const markup = "<b>Tom & Jo</b>"
	c := Lookalike("marked-up", Labels{markup, markup, markup, markup, markup, markup}, true)
	for _, path := range []string{"/my", "/my/6"} {
		html := c.pages[path].html
		if strings.Contains(html, markup) || !strings.Contains(html, "Tom &amp; Jo") {
			t.Errorf("%s: %s", path, html)
		}
	}
}
