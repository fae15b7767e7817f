package rotation_test

import (
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"sync"
	"sync/atomic"
	"syscall"

	"keyturn/vault"
)

// faultyDisk fails its nth operation; if it has crashed, every later one too.
type faultyDisk struct {
	mu             sync.Mutex
	countdown      int
	crash, crashed bool
	// late makes a rename fail after it has happened, as a failed sync does.
	late bool
}

func (d *faultyDisk) fails() bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.countdown--
	d.crashed = d.crashed || d.crash && d.countdown == 0
	return d.crashed || d.countdown == 0
}

func (d *faultyDisk) arm(countdown int, crash, late bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.countdown, d.crash, d.crashed, d.late = countdown, crash, false, late && !crash
}

func (d *faultyDisk) Write(path string, data []byte) error {
	if d.fails() {
		return errors.Join(os.WriteFile(path, data[:len(data)/2], 0o600), syscall.ENOSPC)
	}
	return os.WriteFile(path, data, 0o600)
}

func (d *faultyDisk) Rename(from, to string) error {
	if !d.fails() {
		return os.Rename(from, to)
	}
	if d.late {
		_ = os.Rename(from, to)
	}
	return syscall.EIO
}

type lockedKeyring struct{}

func (lockedKeyring) Get(string) (string, error) { return "", vault.ErrLocked }
func (lockedKeyring) Set(string, string) error   { return vault.ErrLocked }

// modelPaths are the requests that a fault may strike. The first two set a password.
var modelPaths = []string{"change", "out-of-band-complete", "compliance", "out-of-band-initiate", "out-of-band-status", "token", "sapi-password"}

// strike arms this step's faults, and names them.
func (m *model) strike(s *service) (named string) {
	if m.chance(5) {
		countdown, crash := 1+m.random.IntN(14), m.chance(2)
		m.disk.arm(countdown, crash, m.chance(2))
		named = fmt.Sprintf(", disk fails at %d", countdown)
		if crash {
			named += " in a crash"
		}
	}
	armed := map[string]interceptor{}
	for i, path := range modelPaths {
		if !m.chance(2 + i/2*6) {
			continue
		}
		name, fault := m.fault(s, i < 2)
		if m.chance(5) {
			name, fault = name+" from the second request", sparingFirst(fault, pick(m.random, s.homes()))
		}
		armed[path] = fault
		named += ", " + path + ": " + name
	}
	s.arm(armed)
	return named
}

func (m *model) fault(s *service, setsPassword bool) (string, interceptor) {
	switch roll := m.random.IntN(20); {
	case roll == 0:
		return "lost before", hangUp
	case roll == 1:
		return "lost after", applied(hangUp)
	case roll == 2:
		return "truncated", applied(answer(200, `{"success":tr`, "Content-Length", "99"))
	case roll == 3:
		return "429", answer(429, "", "Retry-After", "90")
	case roll < 7 && setsPassword:
		return "401 to a gateway's own retry", s.replace(reply{http.StatusUnauthorized, `{"error":"AUTH.UNAUTHORIZED"}`}, true)
	case roll < 9 && setsPassword:
		return "second process", m.meddle(s, pick(m.random, s.ids))
	case roll < 11 && setsPassword:
		act := m.chance(2)
		return fmt.Sprint("the user leaves, it having acted: ", act), m.leaving(act)
	}
	given, act := reply{pick(m.random, anyStatus), pick(m.random, anyBody)}, m.chance(2)
	return fmt.Sprintf("%d %s, having acted: %t", given.status, given.body, act), s.replace(given, act)
}

// leaving is a user who stops keyturn while a request is on its way. The request
// takes effect now or never: else what the user says next could turn untrue.
func (m *model) leaving(act bool) interceptor {
	return func(w http.ResponseWriter, r *http.Request, site http.Handler) {
		if act {
			site.ServeHTTP(httptest.NewRecorder(), r)
		}
		m.leave()
		hangUp(w, r, site)
	}
}

// sparingFirst lets the API's first call through. A scan, whose requests name no
// language, asks its hosts in no order, so there one host is spared instead.
func sparingFirst(fault interceptor, host string) interceptor {
	var spared atomic.Bool
	return func(w http.ResponseWriter, r *http.Request, site http.Handler) {
		scan := r.Method == http.MethodGet && r.Header.Get("Accept-Language") == ""
		if scan && r.Host != host || !scan && spared.Swap(true) {
			fault(w, r, site)
		} else {
			site.ServeHTTP(w, r)
		}
	}
}

// meddle is a second process that acts on one of the login's entries while a
// request is on its way. What it says about the pending password is true, for
// the moment.
func (m *model) meddle(s *service, id string) interceptor {
	var done atomic.Bool
	return func(w http.ResponseWriter, r *http.Request, site http.Handler) {
		if !done.Swap(true) {
			other, ctx := m.process(), m.t.Context()
			if pending := m.item(id).Pending; pending != nil {
				other.Ledger.Resolve(ctx, id, pending.Password, pending.Password == s.password())
			}
			other.SAPI.Change(ctx, id, "", nil)
			m.importInto(other, m.exports[0].text)
		}
		site.ServeHTTP(w, r)
	}
}
