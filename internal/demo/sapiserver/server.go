// Package sapiserver is a stateful SAPI site with its own OAuth server, for
// practice and for tests. It shares no code with the client, so that each
// checks the other.
package sapiserver

import (
	"encoding/json"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"time"
)

// Base is the path of the API.
const Base = "/sapi-password/v1"

// Config is how a site behaves.
type Config struct {
	Host   string
	Now    func() time.Time
	Policy Policy
	// SecretMinLength is enforced, but told only in a refusal.
	SecretMinLength int
	// BasicPolicy lets HTTP Basic read the policy. A change takes it regardless.
	BasicPolicy bool
	// BearerOnly takes HTTP Basic nowhere, not even for a change.
	BearerOnly bool
	// Channels are the ways to reset, in the order offered.
	Channels []Channel
	// TokenLife is how long an access token lasts; 0 means an hour.
	TokenLife time.Duration
}

// Server is one site. It is safe for concurrent use.
type Server struct {
	Config
	mux *http.ServeMux

	mu         sync.Mutex
	users      map[string]*user
	owner      string // who signs in through OAuth
	processes  map[string]*process
	letters    []Letter
	grants     map[string]*grant
	tokens     map[string]time.Time
	violations []string
}

type user struct {
	password  string
	used      map[string]bool
	notBefore time.Time
}

// New returns a site with no users.
func New(cfg Config) *Server {
	s := &Server{
		Config: cfg, mux: http.NewServeMux(), users: map[string]*user{},
		processes: map[string]*process{}, grants: map[string]*grant{}, tokens: map[string]time.Time{},
	}
	s.mux.HandleFunc("GET /.well-known/sapi-password", s.document)
	for pattern, handler := range map[string]http.HandlerFunc{
		"GET /compliance": s.compliance, "POST /change": s.change,
		"POST /out-of-band-initiate": s.initiate, "GET /out-of-band-status": s.status, "POST /out-of-band-complete": s.complete,
	} {
		s.mux.HandleFunc(strings.Replace(pattern, " ", " "+Base, 1), func(w http.ResponseWriter, r *http.Request) {
			if r.TLS == nil {
				fail(w, http.StatusForbidden, "INPUT.MALFORMED", "HTTPS is required")
				return
			}
			handler(w, r)
		})
	}
	s.mux.HandleFunc("GET /help/{channel}", s.instructions)
	s.routeOAuth()
	return s
}

// ServeHTTP handles one request at a time.
func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	r.Body = http.MaxBytesReader(w, r.Body, 1<<20)
	s.mu.Lock()
	defer s.mu.Unlock()
	w.Header().Set("Date", s.Now().UTC().Format(http.TimeFormat))
	s.mux.ServeHTTP(w, r)
}

// SetPassword sets a user's password, making the account if need be. The
// first account is the one that OAuth signs in.
func (s *Server) SetPassword(name, password string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.users) == 0 {
		s.owner = name
	}
	if s.users[name] == nil {
		s.users[name] = &user{used: map[string]bool{}}
	}
	s.users[name].password, s.users[name].used[password] = password, true
}

// Password returns the password that the site holds for a user.
func (s *Server) Password(name string) string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.users[name].password
}

// Violations lists the requests that came earlier than the site had allowed.
func (s *Server) Violations() []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return append([]string(nil), s.violations...)
}

func (s *Server) url(path string) string { return "https://" + s.Host + path }

func (s *Server) document(w http.ResponseWriter, _ *http.Request) {
	reply(w, http.StatusOK, struct {
		APIBase string `json:"api_base"`
		channelInfo
	}{s.url(Base), s.channelInfo()})
}

func (s *Server) compliance(w http.ResponseWriter, r *http.Request) {
	if _, ok := s.authenticate(w, r, s.BasicPolicy); ok {
		reply(w, http.StatusOK, struct {
			Compliance bool `json:"compliance"`
			Policy
			channelInfo
		}{true, s.Policy, s.channelInfo()})
	}
}

// authenticate returns the user behind the request, or answers 401.
func (s *Server) authenticate(w http.ResponseWriter, r *http.Request, basic bool) (*user, bool) {
	if token, ok := strings.CutPrefix(r.Header.Get("Authorization"), "Bearer "); ok && s.Now().Before(s.tokens[token]) {
		return s.users[s.owner], true
	}
	if name, password, ok := r.BasicAuth(); ok && basic && s.users[name] != nil && s.users[name].password == password {
		return s.users[name], true
	}
	w.Header().Add("WWW-Authenticate", `Bearer resource_metadata="`+s.url(resourcePath)+`"`)
	if basic {
		w.Header().Add("WWW-Authenticate", `Basic realm="passwords", charset="UTF-8"`)
	}
	fail(w, http.StatusUnauthorized, "AUTH.UNAUTHORIZED", "Sign in first")
	return nil, false
}

func (s *Server) change(w http.ResponseWriter, r *http.Request) {
	var req struct {
		Current string `json:"current_password"`
		New     string `json:"new_password"`
	}
	u, ok := s.authenticate(w, r, !s.BearerOnly)
	if !ok || !decode(w, r, &req) || s.tooEarly(w, "change", u.notBefore) {
		return
	}
	u.notBefore = s.Now().Add(time.Duration(s.Policy.RateLimits.Cooldown) * time.Second)
	if req.Current != u.password {
		fail(w, http.StatusUnauthorized, "AUTH.UNAUTHORIZED", "The current password is wrong")
		return
	}
	s.setPassword(w, u, req.New)
}

func (s *Server) tooEarly(w http.ResponseWriter, what string, notBefore time.Time) bool {
	wait := notBefore.Sub(s.Now())
	if wait <= 0 {
		return false
	}
	s.violations = append(s.violations, what+" came "+wait.String()+" early")
	w.Header().Set("Retry-After", strconv.Itoa(int(wait/time.Second)+1))
	fail(w, http.StatusTooManyRequests, "RATE_LIMIT.EXCEEDED", "Too soon")
	return true
}

type problem struct {
	Code        string  `json:"error"`
	Description string  `json:"error_description"`
	Detail      *Policy `json:"detail,omitempty"`
}

func fail(w http.ResponseWriter, status int, code, description string) {
	reply(w, status, problem{Code: code, Description: description})
}

func reply[T any](w http.ResponseWriter, status int, body T) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body) // the client has gone
}

func decode[T any](w http.ResponseWriter, r *http.Request, body *T) bool {
	if err := json.NewDecoder(r.Body).Decode(body); err != nil {
		fail(w, http.StatusBadRequest, "INPUT.MALFORMED", "The body is not the expected JSON")
		return false
	}
	return true
}
