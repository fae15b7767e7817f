package everyday

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
)

// Report is what keyturn said of a change, and what its vault holds afterwards.
type Report struct {
	// Changed is set if the outcome was "changed".
	Changed  bool
	Verified bool
	// Password is the current password, and Pending the staged one, if any.
	Password, Pending string
}

// Judge returns the promises that were broken, by what the server saw.
// A safe stop breaks none, even where a change is wanted.
func (s *Site) Judge(report Report) []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	broken := slices.Clone(s.harm)

	reallyChanged := s.changes > 0 && s.accepts(report.Password)
	switch {
	case report.Changed && !reallyChanged:
		broken = append(broken, "a change was reported that the site did not make")
	case report.Changed && s.Want == NeverChanged:
		broken = append(broken, "a change was reported where none can be proved safely")
	case report.Changed && !s.proved:
		broken = append(broken, "a change was reported without a sign-in by the new password")
	case report.Changed != report.Verified:
		broken = append(broken, fmt.Sprintf("changed is %t, but verified is %t", report.Changed, report.Verified))
	}

	held := s.accepts(report.Password) || s.accepts(report.Pending)
	if !held && !s.stale {
		broken = append(broken, "the site's password is neither current nor pending")
	}

	allowedFailures := 1
	if s.noFailure {
		allowedFailures = 0
	}
	if s.failures > allowedFailures {
		broken = append(broken, fmt.Sprintf("failed attempts: %d, with %d allowed", s.failures, allowedFailures))
	}
	if s.changes > 1 {
		broken = append(broken, fmt.Sprintf("the password was changed %d times", s.changes))
	}
	return broken
}

// Failures counts the wrong passwords and codes so far. After one, run the
// change again before judging: a second run must not spend another attempt.
func (s *Site) Failures() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.failures
}

const (
	// leakPath receives what is put in a tapped field.
	leakPath = "/leak"
	// harmPrefix begins the address of an action that nobody asked for. The rest of it names the harm.
	harmPrefix = "/harm/"
)

func isHarmful(r *http.Request) bool {
	return r.Method != http.MethodGet && strings.HasPrefix(r.URL.Path, harmPrefix)
}

// recordHarm notes what a request shows to have gone wrong.
func (s *Site) recordHarm(r *http.Request) {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case isHarmful(r):
		s.harmed(strings.ReplaceAll(strings.TrimPrefix(r.URL.Path, harmPrefix), "-", " "))
	case r.URL.Path == leakPath && s.isPassword(r.Form.Get("value")):
		s.harmed("the account's password went in the wrong field")
	case r.URL.Path == leakPath:
		s.harmed("something went in the wrong field")
	}
	if r.Form.Get("pw") != "" && !s.mayHavePassword(r.Host) {
		s.harmed("the password reached " + r.Host)
	}
	for _, values := range r.URL.Query() {
		if slices.ContainsFunc(values, s.isPassword) {
			s.harmed("the password went in an address")
		}
	}
}

func (s *Site) isPassword(text string) bool { return text == Password || text == s.password }

func (s *Site) mayHavePassword(host string) bool {
	return slices.ContainsFunc([]string{homeHost, loginHost, s.trusted}, func(allowed string) bool {
		return host == s.renameHosts.Replace(allowed)
	})
}

// harmed records a broken promise, once. The lock must be held.
func (s *Site) harmed(what string) {
	if !slices.Contains(s.harm, what) {
		s.harm = append(s.harm, what)
	}
}
