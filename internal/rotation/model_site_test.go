package rotation_test

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"path"
	"slices"
	"strings"
	"sync"
	"time"

	"keyturn/internal/demo/sapiserver"
)

// service is one account on a server, and the truth against which the model
// judges the vault.
type service struct {
	name, domain string
	// addresses are those under which the user saved it, and ids their entries.
	addresses, ids []string
	server         *sapiserver.Server
	// mayFill lists the other hosts that the user has approved for the browser.
	mayFill []string

	mu sync.Mutex
	setup
	faults map[string]interceptor
	// meanwhile runs once, while a change is on its way, and may return its fault.
	meanwhile func() interceptor
	heard
}

// setup is what a service's operator may alter between two steps.
type setup struct {
	place      place
	policy     policyMode
	bearerOnly bool
	// bareOnly serves the documents on the first address alone.
	bareOnly bool
}

// place is where the API is. Its earlier places go on answering.
type place string

const (
	atHome          place = "at home"
	atSibling       place = "on a sibling host"
	atVendor        place = "at a vendor"
	atVendorPort    place = "on the vendor's other port"
	behindRedirects place = "behind redirects to another host"
)

var places = []place{atHome, atSibling, atVendor, atVendorPort, behindRedirects}

type policyMode string

const (
	policyForTokens   policyMode = "for tokens"
	policyForBasic    policyMode = "for Basic"
	policyPublic      policyMode = "public"
	policyMaintenance policyMode = "in maintenance"
	policyMissing     policyMode = "missing"
	policyWithdrawn   policyMode = "withdrawn"
)

var policyModes = []policyMode{
	policyForTokens, policyForBasic, policyForBasic, policyForBasic, policyForBasic,
	policyPublic, policyPublic, policyMaintenance, policyMissing, policyWithdrawn,
}

func (s setup) gone() bool { return s.policy == policyMissing || s.policy == policyWithdrawn }

// heard is what a service noticed during one step.
type heard struct {
	// secretsAt lists the hosts, with their ports, that got a password or a token.
	secretsAt []string
	// posts counts requests to change the password, and changes those that did.
	posts, changes int
	// misled is set once a reply has said the opposite of what happened, in
	// words that the draft defines. No client can see through that.
	misled bool
}

func newService(name, domain string, addresses []string, now func() time.Time, random *rand.Rand) *service {
	s := &service{name: name, domain: domain, addresses: addresses, setup: setup{place: atHome, policy: policyForBasic}}
	s.server = sapiserver.New(sapiserver.Config{
		Now: now, SecretMinLength: 20 + random.IntN(8),
		Policy:   sapiserver.Policy{MinNumbers: 2, RateLimits: sapiserver.RateLimits{Cooldown: 30 * random.IntN(2), CodeAttempts: 3}},
		Channels: []sapiserver.Channel{{Name: "postal", Delay: time.Duration(random.IntN(3)) * time.Hour, Validity: 48 * time.Hour, Interval: time.Minute}},
	})
	s.server.SetPassword(user, first)
	return s
}

func (s *service) password() string { return s.server.Password(user) }

// homes returns the hosts of the saved addresses, with their ports.
func (s *service) homes() (hosts []string) {
	for _, address := range s.addresses {
		if strings.HasPrefix(address, "https://") {
			hosts = append(hosts, hostOf(address))
		}
	}
	return hosts
}

func hostOf(address string) string {
	host, _, _ := strings.Cut(strings.TrimPrefix(address, "https://"), "/")
	return host
}

func (s *service) hostAt(p place) string {
	return map[place]string{
		atHome: s.homes()[0], atSibling: "api-" + s.name + "." + s.domain, behindRedirects: "portal-" + s.name + "." + s.domain,
		atVendor: "vendor-" + s.name + ".example", atVendorPort: "vendor-" + s.name + ".example:8443",
	}[p]
}

// needsApproval reports whether the user must name a host before it gets a secret.
func (s *service) needsApproval(host string) bool {
	return host != s.hostAt(atSibling) && !slices.Contains(s.homes(), host)
}

// alter changes one thing about the service, and says what.
func (s *service) alter(random *rand.Rand, troubled bool) string {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch roll := random.IntN(10); {
	case troubled:
		s.policy = pick(random, []policyMode{policyPublic, policyMaintenance})
	case roll < 4:
		s.place = pick(random, places)
	case roll < 9:
		s.policy = pick(random, policyModes)
	default:
		s.bearerOnly, s.bareOnly = !s.bearerOnly && random.IntN(2) == 0, random.IntN(3) == 0
	}
	return fmt.Sprintf("%s becomes %+v", s.name, s.setup)
}

func pick[T any](random *rand.Rand, from []T) T { return from[random.IntN(len(from))] }

func (s *service) arm(faults map[string]interceptor) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.faults = faults
}

func (s *service) during(meanwhile func() interceptor) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.meanwhile = meanwhile
}

// report returns what the service has heard since it was last asked.
func (s *service) report() heard {
	s.mu.Lock()
	defer s.mu.Unlock()
	h := s.heard
	s.heard = heard{}
	return h
}

func (s *service) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	name := path.Base(r.URL.Path)
	s.mu.Lock()
	if r.Header.Get("Authorization") != "" || name == "change" || name == "out-of-band-complete" {
		s.secretsAt = append(s.secretsAt, r.Host)
	}
	var meanwhile func() interceptor
	if name == "change" {
		s.posts++
		meanwhile, s.meanwhile = s.meanwhile, nil
	}
	fault := s.faults[name]
	s.mu.Unlock()
	if meanwhile != nil {
		if instead := meanwhile(); instead != nil {
			fault = instead
		}
	}
	if fault == nil {
		s.serve(w, r)
	} else {
		fault(w, r, http.HandlerFunc(s.serve))
	}
}

// serve is the service as it is set up, with no fault in the way.
func (s *service) serve(w http.ResponseWriter, r *http.Request) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.server.Host, s.server.BasicPolicy = r.Host, s.policy == policyForBasic && !s.bearerOnly
	home := slices.Index(s.homes(), r.Host)
	say := func(status int, body string, headers ...string) { answer(status, body, headers...)(w, r, nil) }
	switch name := path.Base(r.URL.Path); {
	case home >= 0 && s.place == behindRedirects:
		say(http.StatusPermanentRedirect, "", "Location", "https://"+s.hostAt(s.place)+r.URL.RequestURI())
	case home > 0 && s.bareOnly:
		say(http.StatusNotFound, "")
	case name == "sapi-password":
		say(http.StatusOK, `{"api_base":"https://`+s.hostAt(s.place)+sapiserver.Base+`"}`)
	case name == "compliance" && s.policy == policyPublic:
		say(http.StatusOK, `{"compliance":true,"min_numbers":2}`)
	case name == "compliance" && s.policy == policyMaintenance:
		say(http.StatusOK, `{"status":"maintenance"}`)
	case name == "compliance" && s.policy == policyMissing:
		say(http.StatusNotFound, "")
	case name == "compliance" && s.policy == policyWithdrawn:
		say(http.StatusOK, `{"compliance":false}`)
	case name == "change" && s.bearerOnly && !strings.HasPrefix(r.Header.Get("Authorization"), "Bearer "):
		say(http.StatusUnauthorized, `{"error":"AUTH.UNAUTHORIZED"}`, "WWW-Authenticate", "Bearer")
	default:
		before := s.password()
		if s.server.ServeHTTP(w, r); s.password() != before {
			s.changes++
		}
	}
}

// reply is something that a site, or a gateway before it, may answer.
type reply struct {
	status int
	body   string
}

var (
	anyStatus = []int{200, 200, 200, 200, 201, 202, 204, 302, 307, 400, 400, 400, 401, 403, 404, 408, 409, 421, 429, 444, 460, 499, 500, 502, 503, 504, 520}
	anyBody   = []string{
		``, `<html>`, `{}`, `{"status":"maintenance"}`, `{"success":true}`, `{"success":"true"}`, `{"success":false}`,
		`{"error":"SERVER.ERROR"}`, `{"success":false,"error":"SERVER.ERROR"}`, `{"success":false,"error":"SERVER.ERROR"}`,
		`{"error":"AUTH.UNAUTHORIZED"}`, `{"success":false,"error":"INPUT.MALFORMED"}`,
	}
)

func (r reply) accepts() bool { return r.status == 200 && r.body == `{"success":true}` }

// refuses reports a refusal that the draft defines, by its status or by its code.
func (r reply) refuses() bool {
	coded := strings.Contains(r.body, "AUTH.") || strings.Contains(r.body, "INPUT.")
	switch r.status {
	case 400, 401, 404, 409, 429:
		return !strings.Contains(r.body, "SERVER.ERROR")
	case 403, 421:
		return coded
	}
	return r.status == 200 && coded && strings.Contains(r.body, `"success":false`)
}

// replace answers with given, after or instead of acting on the request.
func (s *service) replace(given reply, act bool) interceptor {
	return func(w http.ResponseWriter, r *http.Request, site http.Handler) {
		before := s.password()
		if act {
			site.ServeHTTP(httptest.NewRecorder(), r)
		}
		changed, asked := s.password() != before, slices.Contains(modelPaths[:2], path.Base(r.URL.Path))
		s.mu.Lock()
		s.misled = s.misled || asked && (changed && given.refuses() || !changed && given.accepts())
		s.mu.Unlock()
		answer(given.status, given.body, "Location", r.URL.Path)(w, r, site)
	}
}

// setByHand is a change made on the site's own pages.
func (s *service) setByHand(password string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.server.SetPassword(user, password)
	s.changes++
}
