package rotation_test

import (
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"keyturn/internal/demo/sapiserver"
	"keyturn/internal/ledger"
	"keyturn/internal/rotation/reset"
	"keyturn/internal/survey"
	"keyturn/internal/transfer/format"
	"keyturn/internal/workflow"
	"keyturn/vault"
)

var (
	modelSteps = flag.Int("steps", 1000, "steps of the lock-out model")
	modelSeed  = flag.Uint64("seed", 1, "seed of the lock-out model's first episode")
)

const episodeSteps = 100

// TestNeverLockedOut drives random work against a real server while faults
// strike the network, the disk and the keyring. After every step, the password
// that the server holds must be the account's current or pending one.
func TestNeverLockedOut(t *testing.T) {
	seen := map[string]int{}
	for episode := range uint64((*modelSteps + episodeSteps - 1) / episodeSteps) {
		seed := *modelSeed + episode
		passed := t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) {
			m := newModel(t, seed)
			for range episodeSteps {
				seen[m.step()]++
			}
		})
		if !passed {
			return
		}
	}
	t.Log(seen)
	// A model in which nothing succeeds, or nothing goes wrong, proves nothing.
	for _, needed := range []string{"change changed", "change refused", "change unconfirmed", "prove changed", "resolve changed", "resolve refused", "complete changed", "guide changed"} {
		if seen[needed] == 0 && *modelSteps >= 1000 {
			t.Errorf("the model never reached %q", needed)
		}
	}
}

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

type model struct {
	*world
	random *rand.Rand
	site   *site
	disk   *faultyDisk
	id     string
	// exports are files that the user's manager wrote at earlier steps.
	exports []string
	log     []string
}

func newModel(t *testing.T, seed uint64) *model {
	m := &model{world: newWorld(t), random: rand.New(rand.NewPCG(seed, 0)), disk: &faultyDisk{}}
	m.cfg.Disk = m.disk
	m.restart()
	m.site, m.id = m.account(sapiserver.Config{
		BasicPolicy: m.chance(2), SecretMinLength: 20 + m.random.IntN(8),
		Policy:   sapiserver.Policy{MinNumbers: 2, RateLimits: sapiserver.RateLimits{Cooldown: 30 * m.random.IntN(2), CodeAttempts: 3}},
		Channels: []sapiserver.Channel{{Name: "postal", Delay: time.Duration(m.random.IntN(3)) * time.Hour, Validity: 48 * time.Hour, Interval: time.Minute}},
	})
	m.remember()
	return m
}

func (m *model) chance(oneIn int) bool { return m.random.IntN(oneIn) == 0 }

func (m *model) remember() {
	it := m.item(m.id)
	m.exports = append(m.exports,
		fmt.Sprintf("name,url,username,password\nsite,%s,%s,%q\n", it.URL, user, it.Password),
		fmt.Sprintf("url,username,password,httpRealm,formActionOrigin,guid,timeCreated,timeLastUsed,timePasswordChanged\n%s,%s,%q,,,,,,%d\n",
			it.URL, user, it.Password, m.clock.Now().UnixMilli()))
}

func (m *model) step() string {
	m.clock.Advance(time.Duration(m.random.IntN(3600)) * time.Second)
	name, act := m.choose()
	faults := m.strike()
	name = strings.TrimSpace(name + " " + string(act()))
	m.log = append(m.log, name+faults)

	m.disk.arm(0, false, false)
	for _, path := range modelPaths {
		m.site.on(path, nil)
	}
	if strings.Contains(faults, "crash") {
		m.restart()
	}
	if it, held := m.item(m.id), m.site.Password(user); held != it.Password && (it.Pending == nil || held != it.Pending.Password) {
		m.t.Fatalf("locked out after:\n%s", strings.Join(m.log, "\n"))
	}
	return name
}

var modelPaths = []string{"change", "out-of-band-complete", "compliance", "out-of-band-initiate", "out-of-band-status", "token", "sapi-password"}

// strike arms this step's faults, and names them.
func (m *model) strike() (named string) {
	if m.chance(4) {
		countdown, crash := 1+m.random.IntN(14), m.chance(2)
		m.disk.arm(countdown, crash, m.chance(2))
		named = fmt.Sprintf(", disk fails at %d", countdown)
		if crash {
			named += " in a crash"
		}
	}
	faults := []struct {
		name string
		do   interceptor
	}{
		{"lost before", hangUp}, {"lost after", applied(hangUp)},
		{"truncated", applied(answer(200, `{"success":tr`, "Content-Length", "99"))},
		{"page before", answer(200, "<html>")}, {"page after", applied(answer(200, "<html>"))},
		{"302 after", applied(answer(302, "", "Location", "/"))}, {"307 before", answer(307, "", "Location", sapiserver.Base+"/change")},
		{"500 before", answer(500, "")}, {"502 after", applied(answer(502, `{"success":false}`))}, {"408 after", applied(answer(408, ""))},
		{"429", answer(429, "", "Retry-After", "90")}, {"401", answer(401, "")},
		{"second process", m.meddle},
	}
	for i, path := range modelPaths {
		if fault := faults[m.random.IntN(len(faults))]; m.chance(2+i/2*6) && (fault.name != "second process" || i < 2) {
			m.site.on(path, fault.do)
			named += ", " + path + ": " + fault.name
		}
	}
	return named
}

// meddle is a second process that acts while a request is on its way. What it
// says about the pending password is true, for the moment.
func (m *model) meddle(w http.ResponseWriter, r *http.Request, site http.Handler) {
	other := m.process()
	if pending := m.item(m.id).Pending; pending != nil {
		other.Ledger.Resolve(r.Context(), m.id, pending.Password, pending.Password == m.site.Password(user))
	}
	other.SAPI.Change(r.Context(), m.id, "", nil)
	m.importInto(other, m.exports[0])
	site.ServeHTTP(w, r)
}

func (m *model) importInto(s *workflow.Set, export string) {
	file, err := format.Read(strings.NewReader(export), format.Options{})
	check(m.t, err)
	_, _ = s.Files.Import(m.t.Context(), file, nil) // a fault may stop it
}

// choose returns the user's next deed. The user tells the truth, and nothing else is assumed.
func (m *model) choose() (string, func() ledger.Outcome) {
	ctx, it := m.t.Context(), m.item(m.id)
	quietly := func(do func()) func() ledger.Outcome { return func() ledger.Outcome { do(); return "" } }
	switch roll := m.random.IntN(20); {
	case roll < 8 && it.Pending != nil && m.chance(2):
		return "prove", func() ledger.Outcome { return m.SAPI.Prove(ctx, m.id, nil).Outcome }
	case roll < 8 && it.Pending != nil:
		return "resolve", func() ledger.Outcome {
			return m.Ledger.Resolve(ctx, m.id, it.Pending.Password, it.Pending.Password == m.site.Password(user)).Outcome
		}
	case roll < 7:
		if it.API.Refused || m.chance(8) {
			check(m.t, m.SAPI.Logout(m.id))
			check(m.t, m.Ledger.Edit(m.id, ledger.Edit{Password: &it.Password}))
		}
		return "change", func() ledger.Outcome { return m.SAPI.Change(ctx, m.id, "", nil).Outcome }
	case roll < 10:
		return "guide", m.guide
	case roll < 15:
		return m.chooseReset(it)
	case roll < 17:
		m.remember()
		export := m.exports[m.random.IntN(len(m.exports))]
		return "import", quietly(func() { m.importInto(m.Set, export) })
	case roll < 18:
		return "restart with a locked keyring", quietly(func() {
			if _, err := vault.Create(vault.Config{Dir: m.cfg.Dir, Keyring: lockedKeyring{}}); !errors.Is(err, vault.ErrLocked) {
				m.t.Fatalf("a locked keyring gave %v", err)
			}
			m.restart()
		})
	case roll < 19:
		return "restart and scan", quietly(func() { m.restart(); _ = m.Survey.Scan(ctx, true, nil) })
	}
	check(m.t, os.Truncate(filepath.Join(m.cfg.Dir, "vault.age"), m.random.Int64N(300)))
	_, err := m.Vault.RestorePrevious()
	check(m.t, err)
	return "damage and recovery", quietly(m.restart)
}

func (m *model) guide() ledger.Outcome {
	next, err := m.Guided.Guide(m.id, survey.Recipe{}, "", "")
	if err == nil && m.chance(3) {
		next, err = m.Guided.Guide(m.id, survey.Recipe{}, "", next)
	}
	if err != nil {
		return ledger.Skipped
	}
	accepted := m.chance(2)
	if accepted {
		m.site.SetPassword(user, next)
	}
	if m.chance(3) {
		return m.Guided.Defer(m.t.Context(), m.id, next).Outcome
	}
	return m.Ledger.Resolve(m.t.Context(), m.id, next, accepted).Outcome
}

func (m *model) chooseReset(it ledger.Item) (string, func() ledger.Outcome) {
	ctx := m.t.Context()
	if token := it.API.Token; token == nil || token.Refused && token.Refresh == "" {
		check(m.t, m.Survey.Scan(ctx, true, nil))
		m.signIn(m.id)
	}
	switch letters := m.site.Letters(); {
	case !it.Resetting(m.clock.Now()) || m.chance(12):
		req := reset.Request{Propose: m.chance(2), Replace: true}
		return "start reset", func() ledger.Outcome { _ = m.startReset(m.id, req); return "" }
	case len(letters) == 0 || m.chance(4):
		return "poll", func() ledger.Outcome { _ = m.Resets.Poll(ctx); return "" }
	default:
		code := letters[len(letters)-1].Code
		return "complete", func() ledger.Outcome {
			return m.Resets.Complete(ctx, m.id, reset.Completion{Code: code}, nil).Outcome
		}
	}
}
