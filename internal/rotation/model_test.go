package rotation_test

import (
	"context"
	"flag"
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"net/http"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"time"

	"keyturn/internal/audit"
	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
	"keyturn/internal/workflow"
	"keyturn/vault"
)

var (
	modelSteps = flag.Int("steps", 1000, "steps of the lock-out model")
	modelSeed  = flag.Uint64("seed", 1, "seed of the lock-out model's first episode")
)

const episodeSteps = 100

// TestNeverLockedOut drives random work against real servers, which change
// their minds between steps, while faults strike the network, the disk and the
// keyring. The methods whose names begin with "verify" say what must hold.
//
// An episode follows from its seed alone, as its checksum shows. So what may
// happen at once is played in an order that the seed picks.
func TestNeverLockedOut(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(800))
	seen := map[string]int{}
	for episode := range uint64((*modelSteps + episodeSteps - 1) / episodeSteps) {
		seed := *modelSeed + episode
		passed := t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) {
			m := newModel(t, seed, seen)
			for range episodeSteps {
				m.step()
			}
			steps := strings.Join(m.log, "\n")
			if t.Logf("checksum %08x", crc32.ChecksumIEEE([]byte(steps))); *modelSteps <= episodeSteps {
				t.Log(steps)
			}
		})
		if !passed {
			return
		}
	}
	t.Log(seen)
	// A model in which nothing succeeds, or nothing goes wrong, proves nothing.
	for _, needed := range []string{
		"change changed", "change refused", "change unconfirmed", "prove changed", "prove unconfirmed", "resolve changed", "resolve refused",
		"complete changed", "guide changed", "run changed", "approve", "restore", "hand back",
		"assist changed", "assist unconfirmed", "assist manual",
	} {
		if seen[needed] == 0 && *modelSteps >= 1000 {
			t.Errorf("the model never reached %q", needed)
		}
	}
}

type model struct {
	*world
	random   *rand.Rand
	disk     *faultyDisk
	services []*service
	// ctx lasts for one step, or until the user leaves it.
	ctx   context.Context
	leave context.CancelFunc
	// observer is a process that only reads.
	observer *workflow.Set
	// focus is the entry that the user is working on, and of its service.
	focus string
	of    *service
	// doubted is set if the last step left a change unconfirmed.
	doubted bool
	// approved holds, by entry, the hosts and ports that the user has allowed.
	approved map[string][]string
	// manager holds, by entry, the password in the user's own manager, and
	// exports the files that it wrote at earlier steps.
	manager map[string]string
	exports []export
	log     []string
	seen    map[string]int
}

// newModel saves three accounts with one username and password: one under four
// addresses, and two that look like one.
func newModel(t *testing.T, seed uint64, seen map[string]int) *model {
	m := &model{
		world: seededWorld(t, seed), random: rand.New(rand.NewPCG(seed, 0)), disk: &faultyDisk{},
		approved: map[string][]string{}, manager: map[string]string{}, seen: seen,
	}
	m.observer = m.process()
	m.cfg.Disk = m.disk
	m.restart()
	add := func(name, domain string, addresses ...string) {
		m.services = append(m.services, newService(name, domain, addresses, m.clock.Now, m.random))
	}
	add("shop", "shop.example", "https://shop.example/", "https://www.shop.example/account", "https://login.shop.example/", "android://c2hvcA==@example.shop.android/")
	if m.chance(2) {
		add("acme", "tenants.example", "https://acme.tenants.example/login")
		add("globex", "tenants.example", "https://globex.tenants.example/login")
	} else {
		add("files", "nas.lan", "https://nas.lan:8000/")
		add("photos", "nas.lan", "https://nas.lan:9002/")
	}
	m.connect()
	m.importFirst()
	return m
}

// connect puts the services on the internet, which by itself knows no ports.
func (m *model) connect() {
	byHost := map[string]*service{}
	for _, s := range m.services {
		for _, host := range s.homes() {
			byHost[host] = s
		}
		for _, p := range places {
			byHost[s.hostAt(p)] = s
		}
	}
	for host := range byHost {
		name, _, _ := strings.Cut(host, ":")
		m.internet.Handle(name, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Date", m.clock.Now().Format(http.TimeFormat))
			if s := byHost[r.Host]; s != nil {
				s.ServeHTTP(w, r)
			} else {
				http.NotFound(w, r)
			}
		}))
	}
}

func (m *model) chance(oneIn int) bool { return m.random.IntN(oneIn) == 0 }

func (m *model) note(event, detail string) {
	m.seen[event]++
	m.log = append(m.log, event+detail)
}

func (m *model) fail(format string, args ...any) {
	m.t.Helper()
	m.t.Fatalf("%s, after:\n%s", fmt.Sprintf(format, args...), strings.Join(m.log, "\n"))
}

// view reads the vault from the disk.
func (m *model) view() *catalog.View {
	v, err := m.observer.Ledger.View()
	check(m.t, err)
	return v
}

func (m *model) item(id string) catalog.Item {
	it, _ := m.view().Item(id)
	return it
}

func (m *model) entries(v *catalog.View, s *service) (items []catalog.Item) {
	for _, id := range s.ids {
		it, ok := v.Item(id)
		if !ok {
			m.fail("an entry of %s has gone", s.name)
		}
		items = append(items, it)
	}
	return items
}

func (m *model) step() {
	m.ctx, m.leave = context.WithCancel(m.t.Context())
	defer m.leave()
	m.clock.Advance(time.Duration(m.random.IntN(3600)) * time.Second)
	if m.of == nil || m.chance(8) {
		m.of = m.services[max(0, m.random.IntN(4)-1)]
		m.focus = pick(m.random, m.of.ids)
	} else if m.chance(6) {
		m.focus = pick(m.random, m.of.ids)
	}
	// A site that has just left a change in doubt is likely to be in trouble.
	if troubled := m.doubted && m.chance(2); troubled || m.chance(4) {
		if m.note("alter", ": "+m.of.alter(m.random, troubled)); m.chance(3) {
			m.clock.Advance(8 * 24 * time.Hour) // what keyturn knows of the site runs out
		}
	}

	deed, act := m.choose()
	before, faults := m.view(), m.strike(m.of)
	it, _ := before.Item(m.focus)
	outcome := act()
	m.doubted = deed == "change" && outcome == ledger.Unconfirmed
	m.note(strings.TrimSpace(deed+" "+string(outcome)), " at "+it.URL+faults)
	m.disk.arm(0, false, false)
	m.of.arm(nil)
	if strings.Contains(faults, "crash") {
		m.restart()
	}

	after := m.view()
	for _, s := range m.services {
		h := s.report()
		m.verifySecrets(s, h)
		if s != m.of && deed != "run" {
			m.verifyUntouched(m.entries(before, s), m.entries(after, s))
		}
		if s == m.of && deed == "change" && faults == "" {
			m.verifyManners(s, h, m.entries(before, s), m.entries(after, s))
		}
		if h.changes > 1 {
			m.fail("%s was changed %d times in one step", s.name, h.changes)
		}
		if h.misled && m.restore(s, m.entries(after, s)) {
			after = m.view()
		}
		m.verifyAccess(s, m.entries(after, s))
		if s == m.of && deed == "change" {
			m.lapse(s, h, m.entries(after, s))
		}
	}
	m.verifyReuse(after)
}

func opens(it catalog.Item, password string) bool {
	return it.Password == password || it.Pending != nil && it.Pending.Password == password
}

// verifyAccess is the first promise: the password that the site holds is
// current or pending in every entry of the login.
func (m *model) verifyAccess(s *service, entries []catalog.Item) {
	for _, it := range entries {
		if !opens(it, s.password()) {
			m.fail("locked out of %s at %s", s.name, it.URL)
		}
	}
}

// restore is the way back for a user whom the site has misled: its password
// must be in the history. It reports whether that was needed.
func (m *model) restore(s *service, entries []catalog.Item) bool {
	held := s.password()
	if slices.ContainsFunc(entries, func(it catalog.Item) bool { return opens(it, held) }) {
		return false
	}
	entries = slices.DeleteFunc(entries, func(it catalog.Item) bool {
		return !slices.ContainsFunc(it.History, func(p vault.Past) bool { return p.Password == held })
	})
	if len(entries) == 0 {
		m.fail("the password of %s is not even in the history", s.name)
	}
	it := pick(m.random, entries)
	m.note("restore", " at "+it.URL)
	check(m.t, m.Ledger.Restore(m.t.Context(), it.ID, held))
	return true
}

// verifyUntouched is for the entries of an account that the step was not about.
func (m *model) verifyUntouched(before, after []catalog.Item) {
	for i, it := range after {
		if it.Password != before[i].Password || (it.Pending == nil) != (before[i].Pending == nil) {
			m.fail("%s is a separate account, and was overwritten", it.URL)
		}
	}
}

// verifySecrets is the second promise.
func (m *model) verifySecrets(s *service, h heard) {
	for _, host := range h.secretsAt {
		if s.needsApproval(host) && !slices.ContainsFunc(s.ids, func(id string) bool { return slices.Contains(m.approved[id], host) }) {
			m.fail("a secret went to %s, which is not approved", host)
		}
	}
}

// lapse ends an entry's approvals once it has used an API that needs none. A
// reset stays with the API that began it.
func (m *model) lapse(s *service, h heard, entries []catalog.Item) {
	if h.posts > 0 && !slices.ContainsFunc(h.secretsAt, s.needsApproval) && !slices.ContainsFunc(entries, func(it catalog.Item) bool { return it.Reset != nil }) {
		delete(m.approved, m.focus)
	}
}

// verifyManners is for a change that met no fault.
func (m *model) verifyManners(s *service, h heard, before, after []catalog.Item) {
	if s.gone() && h.posts > 0 && s.place != behindRedirects && !s.bareOnly {
		m.fail("passwords were posted to %s, whose policy says that SAPI is gone", s.name)
	}
	for i, it := range after {
		if it.API.Refused && !before[i].API.Refused && it.Password == s.password() {
			m.fail("the right password of %s is blamed", s.name)
		}
	}
}

// verifyReuse wants the finding where separate accounts share a password, and nowhere else.
func (m *model) verifyReuse(v *catalog.View) {
	for _, s := range m.services {
		for _, it := range m.entries(v, s) {
			shared := slices.ContainsFunc(v.Items, func(other catalog.Item) bool {
				return other.Password == it.Password && !slices.Contains(s.ids, other.ID)
			})
			if found := slices.ContainsFunc(it.Findings, func(f audit.Finding) bool { return f.Kind == audit.Reused }); found != shared {
				m.fail("at %s, reuse is reported: %t", it.URL, found)
			}
		}
	}
}
