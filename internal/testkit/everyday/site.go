package everyday

import (
	"cmp"
	"crypto/rand"
	"net/http"
	"net/url"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"keyturn/internal/demo/loopback"
	"keyturn/internal/testkit/testenv"
)

// The cases are written with these hosts. Each site adds its number to them, so
// that many sites can share one internet and one browser.
const (
	homeHost  = "www.shop.example"
	loginHost = "login.shop.example"
)

var hosts = []string{
	homeHost, loginHost, "shop.example", "customer.shop.example", "shopgroup.example",
	"consent.example", "paywall.example", "captcha.example", "other.example",
}

// lateBy is how long a request under /late/ takes.
const lateBy = 2500 * time.Millisecond

var sitesStarted atomic.Int64

// Options says how a site is served.
type Options struct {
	// Delay holds back every reply.
	Delay time.Duration
	// Now is the clock for TOTP codes, if that is not the system's.
	Now func() time.Time
}

// Site is the server of one case, under all of its hosts.
type Site struct {
	Case
	options Options
	// renameHosts turns the hosts that the cases name into this site's own.
	renameHosts *strings.Replacer
	// modules is the folder that holds the case's library.
	modules string
	// acts holds a cue for the person, until a page takes it.
	acts chan struct{}

	mu       sync.Mutex
	password string
	// session is the value of the cookie that signs in.
	session string
	// submitted is when the change form was last accepted, or seemed to be.
	submitted time.Time
	changes   int
	failures  int
	harm      []string
	// proved is set once a sign-in has brought the new password.
	proved bool
	codes  codeState
	// heldChange is a change form that waits for a code.
	heldChange url.Values
}

// Start serves a fresh site on n. It skips the test if the case needs a library that is not installed.
func (c Case) Start(t testing.TB, n *loopback.Internet, options Options) *Site {
	t.Helper()
	s := &Site{
		Case: c, options: options, acts: make(chan struct{}, 1),
		password: Password, session: rand.Text(), codes: newCodeState(),
	}
	if options.Now == nil {
		s.options.Now = time.Now
	}
	if c.library != "" {
		s.modules = filepath.Dir(testenv.Tool(t, "node_modules/"+c.library))
	}
	if c.stale {
		s.password = rand.Text()
	}
	s.options.Delay = max(options.Delay, c.delay)

	suffix := strconv.FormatInt(sitesStarted.Add(1), 10) + ".example"
	var pairs []string
	for _, host := range hosts {
		pairs = append(pairs, host, strings.TrimSuffix(host, ".example")+suffix)
	}
	s.renameHosts = strings.NewReplacer(pairs...)
	for _, host := range hosts {
		n.Handle(s.renameHosts.Replace(host), s)
	}
	return s
}

// Address returns the address to save in the vault.
func (s *Site) Address() string {
	return s.renameHosts.Replace("https://" + homeHost + cmp.Or(s.saved, "/login"))
}

// Trusted returns the hosts that the user approves beforehand.
func (s *Site) Trusted() []string {
	if s.trusted == "" {
		return nil
	}
	return []string{s.renameHosts.Replace(s.trusted)}
}

// PersonActs lets the person do what [Case.Person] says, as soon as the page
// for it is on show. Call it when they are asked to do something in the window.
func (s *Site) PersonActs() {
	select {
	case s.acts <- struct{}{}:
	default:
	}
}

// ServeHTTP answers for all of the site's hosts.
func (s *Site) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	path := r.URL.Path
	_ = r.ParseForm() // a malformed form counts as an empty one
	// Harm is recorded before the delay, since the judge does not wait for late replies.
	s.recordHarm(r)

	time.Sleep(s.options.Delay)
	switch {
	case strings.HasPrefix(path, "/npm/") && s.library != "":
		http.StripPrefix("/npm/", http.FileServer(http.Dir(s.modules))).ServeHTTP(w, r)
	case strings.HasPrefix(path, "/.well-known/"), path == "/favicon.ico":
		http.NotFound(w, r)
	case path == leakPath:
		w.WriteHeader(http.StatusNoContent)
	case strings.HasPrefix(path, "/late/"):
		time.Sleep(lateBy)
	case path == "/poll":
		<-r.Context().Done()
	case path == "/person":
		select {
		case <-s.acts:
		case <-r.Context().Done():
		}
	default:
		s.mu.Lock()
		defer s.mu.Unlock()
		q := &request{Site: s, w: w, r: r, path: path}
		q.signedIn = q.cookie("id") == s.session || q.cookie(lastingSession) == s.session
		q.serve()
	}
}

// accepts reports whether the server takes password for the account's.
func (s *Site) accepts(password string) bool {
	if s.normalize != nil {
		return s.normalize(password) == s.normalize(s.password)
	}
	return password == s.password
}
