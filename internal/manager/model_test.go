package manager_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"keyturn/internal/demo"
	"keyturn/internal/manager"
	"keyturn/internal/testkit/testenv"
	"keyturn/internal/workflow"
	"keyturn/vault"
)

var (
	modelEpisodes = flag.Int("episodes", 40, "episodes of the model of linked managers")
	modelSeed     = flag.Uint64("seed", 1, "seed of its first episode")
)

const (
	episodeSteps = 60
	user         = "ada"
	stranger     = "bob"
)

// hosts are the user's addresses. The first two are one login.
var hosts = []string{"shop.example", "www.shop.example", "bank.example", "mail.example"}

func siteOf(host string) string { return strings.TrimPrefix(host, "www.") }

// TestNoGuessIsWritten plays imports in any order, links, edits on both sides,
// unreadable entries, swapped stores and syncs. An entry may change only to a
// password that a site accepted or the user gave, and a write that is due is
// made or reported. The methods whose names begin with "verify" check that.
//
// An episode follows from its seed alone.
func TestNoGuessIsWritten(t *testing.T) {
	seen := map[string]int{}
	for episode := range uint64(*modelEpisodes) {
		seed := *modelSeed + episode
		passed := t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) {
			m := newModel(t, seed, seen)
			for range episodeSteps {
				m.step()
			}
		})
		if !passed {
			return
		}
	}
	t.Log(seen)
	if *modelEpisodes < 40 {
		return
	}
	// A model in which nothing is written, or nothing goes wrong, proves nothing.
	for _, needed := range []string{"write", "conflict", "overwrite", "adopt", "reported", "other store refused"} {
		if seen[needed] == 0 {
			t.Errorf("the model never reached %q", needed)
		}
	}
}

type model struct {
	*workflow.Set
	t        *testing.T
	random   *rand.Rand
	clock    *testenv.Clock
	products []*product
	// browser holds, by host, the passwords in a manager that only exports, and
	// exports the files that it has written.
	browser map[string]entry
	exports []string
	// accepted holds the passwords that a site took in a change made in keyturn.
	accepted map[string]bool
	// givenEver holds those that the user gave, for whichever managers.
	givenEver map[string]bool
	// overwritten holds the passwords that keyturn has replaced in this step.
	overwritten []string

	passwords int
	log       []string
	seen      map[string]int
}

// unsyncedDisk spares the model the wait for a real disk.
type unsyncedDisk struct{}

func (unsyncedDisk) Write(path string, data []byte) error { return os.WriteFile(path, data, 0o600) }
func (unsyncedDisk) Rename(from, to string) error         { return os.Rename(from, to) }

func newModel(t *testing.T, seed uint64, seen map[string]int) *model {
	m := &model{
		t: t, random: rand.New(rand.NewPCG(seed, 0)), clock: &testenv.Clock{},
		browser: map[string]entry{}, accepted: map[string]bool{}, givenEver: map[string]bool{}, seen: seen,
	}
	v, err := vault.Create(vault.Config{Dir: t.TempDir(), Keyring: &demo.MemoryKeyring{}, Disk: unsyncedDisk{}})
	testenv.Check(t, err)
	m.Set = workflow.New(workflow.Config{Vault: v, Clock: m.clock})
	m.Managers.Open = func(source vault.Source) (manager.Manager, error) { return m.product(source.Name), nil }

	for _, host := range hosts {
		m.browser[host] = entry{host: host, username: user, password: siteOf(host) + "-first", modified: m.clock.Now()}
	}
	m.addProduct(manager.KeePass)
	m.addProduct(manager.Pass)
	m.exportFromBrowser()
	// Most people have a past, and try an import before they link anything.
	for _, before := range []func(){m.changeElsewhere, m.importAnExport} {
		for range m.random.IntN(4) {
			m.clock.Advance(time.Hour)
			before()
		}
	}
	return m
}

func (m *model) addProduct(kind manager.Kind) {
	p := &product{
		model: m, source: kind.Source("/" + string(kind)),
		given: map[string]bool{}, listed: map[string]bool{}, due: map[string]string{},
		identified: kind != manager.Pass || m.chance(2),
		own:        store{"own", map[string]entry{}}, stranger: store{"stranger's", map[string]entry{}},
	}
	for _, host := range hosts {
		if m.chance(5) {
			continue
		}
		p.own.entries[host] = m.browser[host]
		// Two password stores may use one name; the ids of other managers are random.
		id := host
		if kind != manager.Pass {
			id += " of " + stranger
		}
		p.stranger.entries[id] = entry{host: host, username: stranger, password: stranger + "-" + host, modified: m.clock.Now()}
	}
	m.products = append(m.products, p)
}

func (m *model) product(name string) *product {
	i := slices.IndexFunc(m.products, func(p *product) bool { return p.source.Name == name })
	return m.products[i]
}

func (m *model) chance(oneIn int) bool { return m.random.IntN(oneIn) == 0 }

func pick[T any](m *model, from []T) T { return from[m.random.IntN(len(from))] }

// newPassword returns one that no step has used.
func (m *model) newPassword(how string) string {
	m.passwords++
	return fmt.Sprint(how, "-", m.passwords)
}

func (m *model) contents() *vault.Contents {
	c, err := m.Vault.Load()
	testenv.Check(m.t, err)
	return c
}

// status returns how p stands, and whether it is linked.
func (m *model) status(p *product) (manager.Status, bool) {
	for _, status := range manager.Statuses(m.contents()) {
		if status.Name == p.source.Name {
			return status, true
		}
	}
	return manager.Status{}, false
}

// linkedTo returns the account that is linked to an entry of p, or nil.
func (m *model) linkedTo(p *product, id string) (*vault.Account, *vault.Link) {
	for _, a := range m.contents().Accounts {
		for _, link := range a.Links {
			if link.Source == p.source.Name && link.Item == id {
				return a, link
			}
		}
	}
	return nil, nil
}

func (m *model) note(format string, args ...any) { m.log = append(m.log, fmt.Sprintf(format, args...)) }

func (m *model) fail(format string, args ...any) {
	m.t.Helper()
	m.t.Fatalf("%s\nafter these steps:\n%s", fmt.Sprintf(format, args...), strings.Join(m.log, "\n"))
}

func (m *model) step() {
	m.clock.Advance(time.Hour)
	m.overwritten = nil
	m.act()
	m.verifyNothingIsLost()
	m.verifyNoStrangerIsCopied()
}

func (m *model) verifyWrite(p *product, e entry, next string) {
	m.seen["write"]++
	m.note("  keyturn writes %s over %s in %s", next, e.password, p.source.Name)
	if p.swapped {
		m.fail("a stranger's store was written to")
	}
	putBack := m.givenEver[next] && p.listed[next]
	if !m.accepted[next] && !p.given[next] && !putBack {
		m.fail("a guess was written: no site accepted %s, and the user did not give it for %s", next, p.source.Name)
	}
	m.overwritten = append(m.overwritten, e.password)
}

func (m *model) verifyNothingIsLost() {
	for _, password := range m.overwritten {
		if !slices.ContainsFunc(m.contents().Accounts, func(a *vault.Account) bool { return a.Held(password) }) {
			m.fail("%s was overwritten, and is not in the vault", password)
		}
	}
}

func (m *model) verifyNoStrangerIsCopied() {
	for _, a := range m.contents().Accounts {
		if a.Username == stranger || strings.HasPrefix(a.Password, stranger) {
			m.fail("a stranger's login for %s was copied into the vault", a.URL)
		}
	}
}

// verifyStillLinked checks, after a sync, the entries that were linked before it.
func (m *model) verifyStillLinked(p *product, ids []string) {
	for _, id := range ids {
		if _, exists := p.own.entries[id]; !exists {
			continue
		}
		if _, link := m.linkedTo(p, id); link == nil || link.Gone {
			m.fail("%s is still in %s, but counts as removed", id, p.source.Name)
		}
	}
}

// verifyDueWrites checks, after a sync, that each write was made or is reported.
func (m *model) verifyDueWrites(p *product, summary manager.Summary) {
	status, _ := m.status(p)
	reported := slices.Concat(status.Owed, status.Conflicts, status.Missed)
	for _, id := range hosts {
		next, isDue := p.due[id]
		a, link := m.linkedTo(p, id)
		switch {
		case !isDue:
		case a == nil:
			m.fail("the login of %s was dropped while %s was due in %s", id, next, p.source.Name)
		case a.Password != next, p.own.entries[id].password == next:
			delete(p.due, id)
		case link.Gone && summary.Missed > 0:
			m.seen["reported"]++
			delete(p.due, id)
		case slices.ContainsFunc(reported, func(other *vault.Account) bool { return other.ID == a.ID }):
			m.seen["reported"]++
		default:
			m.fail("%s is due for %s in %s, and was neither written nor reported", next, id, p.source.Name)
		}
	}
}
