package rotation_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"keyturn/internal/catalog"
	"keyturn/internal/demo"
	"keyturn/internal/demo/loopback"
	"keyturn/internal/demo/sapiserver"
	"keyturn/internal/ledger"
	"keyturn/internal/oauth"
	"keyturn/internal/rotation/api"
	"keyturn/internal/testkit/testenv"
	"keyturn/internal/workflow"
	"keyturn/vault"
)

var check = testenv.Check

const (
	user  = "me"
	first = "first-Password-1"
)

// world is a vault and the sites of its accounts.
type world struct {
	*workflow.Set
	t        testing.TB
	clock    *testenv.Clock
	internet *loopback.Internet
	cfg      vault.Config
}

func newWorld(t testing.TB) *world { return seededWorld(t, 0) }

func seededWorld(t testing.TB, seed uint64) *world {
	dice.reseed(seed)
	w := &world{t: t, clock: &testenv.Clock{}, internet: testenv.Internet(t), cfg: vault.Config{Dir: t.TempDir(), Keyring: &demo.MemoryKeyring{}}}
	_, err := vault.Create(w.cfg)
	check(t, err)
	w.restart()
	return w
}

// process returns a service that shares nothing with the others but the disk.
func (w *world) process() *workflow.Set {
	v, err := vault.Open(w.cfg)
	check(w.t, err)
	network := w.internet.Network()
	network.Timeout = time.Hour // a busy machine is no fault of a site's
	return workflow.New(workflow.Config{Vault: v, Net: network, Clock: w.clock, Locale: "de-DE"})
}

func (w *world) restart() { w.Set = w.process() }

func (w *world) add(address, username string) string {
	id, err := w.Ledger.Add(ledger.Edit{URL: &address, Username: &username, Password: new(first)})
	check(w.t, err)
	return id
}

// item reads an account from the disk.
func (w *world) item(id string) catalog.Item {
	v, err := w.process().Ledger.View()
	check(w.t, err)
	it, err := v.Find(id)
	check(w.t, err)
	return it
}

// interceptor stands between the client and a site's real handler.
type interceptor func(w http.ResponseWriter, r *http.Request, site http.Handler)

// site is a SAPI server that logs the calls to its API.
type site struct {
	*sapiserver.Server
	mu         sync.Mutex
	calls      []string
	intercepts map[string]interceptor
}

// serve starts a site where user has the password first.
func (w *world) serve(host string, cfg sapiserver.Config) *site {
	cfg.Host, cfg.Now = host, w.clock.Now
	s := &site{Server: sapiserver.New(cfg), intercepts: map[string]interceptor{}}
	s.SetPassword(user, first)
	w.internet.Handle(host, s)
	return s
}

// account is serve with the user's account in the vault.
func (w *world) account(cfg sapiserver.Config) (*site, string) {
	return w.serve("site.example", cfg), w.add("https://site.example/login", user)
}

func (s *site) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	name := r.URL.Path[strings.LastIndex(r.URL.Path, "/")+1:]
	s.mu.Lock()
	if scheme, _, _ := strings.Cut(r.Header.Get("Authorization"), " "); strings.HasPrefix(r.URL.Path, sapiserver.Base) || name == "token" {
		s.calls = append(s.calls, strings.TrimSpace(strings.TrimPrefix(name, "out-of-band-")+" "+scheme))
	}
	intercept := s.intercepts[name]
	s.mu.Unlock()
	if intercept != nil {
		intercept(w, r, s.Server)
	} else {
		s.Server.ServeHTTP(w, r)
	}
}

// on intercepts the requests whose path ends in name; nil stops that.
func (s *site) on(name string, i interceptor) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.intercepts[name] = i
}

// took returns the calls since it was last asked, each with its kind of credentials.
func (s *site) took() []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	calls := s.calls
	s.calls = nil
	return calls
}

func (s *site) expect(t *testing.T, want ...string) {
	t.Helper()
	if got := s.took(); !slices.Equal(got, want) {
		t.Errorf("the site got %q, want %q", got, want)
	}
	if early := s.Violations(); len(early) > 0 {
		t.Errorf("the site complains: %q", early)
	}
}

// answer replies without the site hearing of the request. headers are pairs.
func answer(status int, body string, headers ...string) interceptor {
	return func(w http.ResponseWriter, _ *http.Request, _ http.Handler) {
		w.Header().Set("Content-Type", "application/json")
		for pair := range slices.Chunk(headers, 2) {
			w.Header().Set(pair[0], pair[1])
		}
		w.WriteHeader(status)
		fmt.Fprint(w, body)
	}
}

func hangUp(http.ResponseWriter, *http.Request, http.Handler) { panic(http.ErrAbortHandler) }

// applied lets the site act on the request before then replaces its reply.
func applied(then interceptor) interceptor {
	return func(w http.ResponseWriter, r *http.Request, site http.Handler) {
		site.ServeHTTP(httptest.NewRecorder(), r)
		then(w, r, site)
	}
}

// signIn gives the account a token by the code flow, playing the user's browser.
func (w *world) signIn(id string) {
	login, err := w.SAPI.BeginLogin(w.t.Context(), id, oauth.Options{})
	check(w.t, err)
	w.allow(login)
}

func (w *world) allow(login *api.Login) {
	browser := w.internet.Network().Client()
	browser.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	defer browser.CloseIdleConnections()
	allowed, err := browser.PostForm(login.URL, nil)
	check(w.t, err)
	check(w.t, allowed.Body.Close())
	finished := make(chan error)
	go func() { finished <- login.Finish(w.t.Context()) }()
	back, err := new(http.Client{Transport: &http.Transport{DisableKeepAlives: true}}).Get(allowed.Header.Get("Location"))
	check(w.t, err)
	check(w.t, back.Body.Close())
	check(w.t, <-finished)
}

func expectOutcome(t *testing.T, got ledger.Result, want ledger.Outcome) {
	t.Helper()
	if got.Outcome != want {
		t.Fatalf("the outcome is %s (%s), want %s", got.Outcome, got.Reason, want)
	}
}
