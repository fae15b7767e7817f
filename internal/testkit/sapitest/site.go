package sapitest

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"testing"

	"keyturn/internal/demo/sapiserver"
)

// Interceptor stands between the client and a site's real handler.
type Interceptor func(w http.ResponseWriter, r *http.Request, site http.Handler)

// Site is a SAPI server that logs the calls to its API.
type Site struct {
	*sapiserver.Server
	mu         sync.Mutex
	calls      []string
	intercepts map[string]Interceptor
}

// Serve starts a site where User has the password First.
func (w *World) Serve(host string, cfg sapiserver.Config) *Site {
	cfg.Host, cfg.Now = host, w.Clock.Now
	s := &Site{Server: sapiserver.New(cfg), intercepts: map[string]Interceptor{}}
	s.SetPassword(User, First)
	w.Internet.Handle(host, s)
	return s
}

// Account is Serve with the user's account in the vault.
func (w *World) Account(cfg sapiserver.Config) (*Site, string) {
	return w.Serve("site.example", cfg), w.Add("https://site.example/login", User)
}

func (s *Site) ServeHTTP(w http.ResponseWriter, r *http.Request) {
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

// On intercepts the requests whose path ends in name; nil stops that.
func (s *Site) On(name string, i Interceptor) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.intercepts[name] = i
}

// Took returns the calls since it was last asked, each with its kind of credentials.
func (s *Site) Took() []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	calls := s.calls
	s.calls = nil
	return calls
}

// Expect checks the calls since the last check, and that none broke a rate limit.
func (s *Site) Expect(t *testing.T, want ...string) {
	t.Helper()
	if got := s.Took(); !slices.Equal(got, want) {
		t.Errorf("the site got %q, want %q", got, want)
	}
	if early := s.Violations(); len(early) > 0 {
		t.Errorf("the site complains: %q", early)
	}
}

// Answer replies without the site hearing of the request. headers are pairs.
func Answer(status int, body string, headers ...string) Interceptor {
	return func(w http.ResponseWriter, _ *http.Request, _ http.Handler) {
		w.Header().Set("Content-Type", "application/json")
		for pair := range slices.Chunk(headers, 2) {
			w.Header().Set(pair[0], pair[1])
		}
		w.WriteHeader(status)
		fmt.Fprint(w, body)
	}
}

// HangUp drops the connection without a reply.
func HangUp(http.ResponseWriter, *http.Request, http.Handler) { panic(http.ErrAbortHandler) }

// Applied lets the site act on the request before then replaces its reply.
func Applied(then Interceptor) Interceptor {
	return func(w http.ResponseWriter, r *http.Request, site http.Handler) {
		site.ServeHTTP(httptest.NewRecorder(), r)
		then(w, r, site)
	}
}

// Meeting returns a wait that ends once n callers are in it, and then has run.
func Meeting(n int, then func()) (wait func()) {
	var arrivals sync.WaitGroup
	arrivals.Add(n)
	once := sync.OnceFunc(then)
	return func() {
		arrivals.Done()
		arrivals.Wait()
		once()
	}
}
