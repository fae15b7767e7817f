package rotation_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"keyturn/internal/catalog"
	"keyturn/internal/exchange"
	"keyturn/internal/ledger"
	"keyturn/internal/oauth"
	"keyturn/internal/rotation"
	"keyturn/internal/rotation/api"
	"keyturn/internal/rotation/reset"
	"keyturn/internal/survey"
	"keyturn/internal/transfer/format"
	"keyturn/internal/workflow"
	"keyturn/vault"
)

// deed is what the user does in one step, while faults strike.
type deed func() ledger.Outcome

func quietly(do func()) deed { return func() ledger.Outcome { do(); return "" } }

// choose returns the user's next deed. The user tells the truth, and nothing else is assumed.
func (m *model) choose() (string, deed) {
	ctx, s, id := m.ctx, m.of, m.focus
	it := m.item(id)
	switch roll := m.random.IntN(28); {
	case roll < 12 && api.CanProve(it) && m.chance(2), m.doubted && roll < 8 && it.Pending != nil:
		m.approve(id)
		return "prove", func() ledger.Outcome { return m.SAPI.Prove(ctx, id, nil).Outcome }
	case roll < 12 && it.Pending != nil:
		return "resolve", func() ledger.Outcome {
			return m.Ledger.Resolve(ctx, id, it.Pending.Password, it.Pending.Password == s.password()).Outcome
		}
	case roll < 6 && it.Resetting(m.clock.Now()):
		return m.chooseReset(it)
	case roll < 10:
		if it.API.Refused || it.API.Token != nil && m.chance(3) {
			check(m.t, m.SAPI.Logout(id))
			check(m.t, m.Ledger.Edit(id, ledger.Edit{Password: &it.Password}))
		}
		m.approve(id)
		return "change", func() ledger.Outcome { return m.twins(id, m.SAPI.Change(ctx, id, "", nil).Outcome) }
	case roll < 13:
		return "guide", func() ledger.Outcome { return m.twins(id, m.guide(s, id)) }
	case roll < 18:
		return m.chooseReset(it)
	case roll < 20:
		return "run", m.run
	case roll < 21:
		m.remember()
		file := pick(m.random, m.exports)
		return "import", quietly(func() { m.importOld(file) })
	case roll < 22:
		return "hand back", quietly(m.handBack)
	case roll < 26:
		return "assist", m.chooseAssist(s, id)
	}
	return m.chooseMishap()
}

func (m *model) chooseMishap() (string, deed) {
	switch m.random.IntN(3) {
	case 0:
		return "restart with a locked keyring", quietly(func() {
			if _, err := vault.Create(vault.Config{Dir: m.cfg.Dir, Keyring: lockedKeyring{}}); !errors.Is(err, vault.ErrLocked) {
				m.fail("a locked keyring gave %v", err)
			}
			m.restart()
		})
	case 1:
		return "restart and scan", quietly(func() { m.restart(); _ = m.Survey.Scan(m.t.Context(), true, nil) })
	}
	check(m.t, os.Truncate(filepath.Join(m.cfg.Dir, "vault.age"), m.random.Int64N(300)))
	_, err := m.Vault.RestorePrevious()
	check(m.t, err)
	return "damage and recovery", quietly(m.restart)
}

// approve usually allows the API's host, if keyturn asks.
func (m *model) approve(id string) {
	it, err := m.Survey.Discover(m.t.Context(), id)
	check(m.t, err)
	if needed := survey.Approval(it); needed != nil && !m.chance(4) {
		check(m.t, m.Survey.Approve(m.t.Context(), id, needed.Hosts))
		m.approved[id] = append(m.approved[id], hostOf(it.Site.APIBase))
		m.note("approve", " "+it.Site.APIBase+" for "+it.URL)
	}
}

// twins follows a change as --twins does.
func (m *model) twins(id string, outcome ledger.Outcome) ledger.Outcome {
	if outcome == ledger.Changed {
		_, _ = m.Ledger.CatchUp(m.t.Context(), id) // a fault may stop it
	}
	return outcome
}

func (m *model) guide(s *service, id string) ledger.Outcome {
	next, err := m.Guided.Guide(id, survey.Recipe{}, "", "")
	if err == nil && m.chance(3) {
		next, err = m.Guided.Guide(id, survey.Recipe{}, "", next)
	}
	if err != nil {
		return ledger.Skipped
	}
	accepted := m.chance(2)
	if accepted {
		s.setByHand(next)
	}
	if m.chance(3) {
		return m.Guided.Defer(m.t.Context(), id, next).Outcome
	}
	return m.Ledger.Resolve(m.t.Context(), id, next, accepted).Outcome
}

// run takes every entry, in any order, and is left at any point.
func (m *model) run() (outcome ledger.Outcome) {
	owners := map[string]*service{}
	var ids []string
	for _, s := range m.services {
		for _, id := range s.ids {
			owners[id], ids = s, append(ids, id)
		}
	}
	m.random.Shuffle(len(ids), func(i, j int) { ids[i], ids[j] = ids[j], ids[i] })
	ctx, patience := m.ctx, 1+m.random.IntN(10)
	saw := func(o ledger.Outcome) {
		if o == ledger.Changed {
			outcome = o
		}
		if patience--; patience == 0 {
			m.leave()
		}
	}
	for _, n := range m.view().Pairs(ids...) {
		if m.chance(2) {
			_ = m.Ledger.Answer(ctx, n, owners[n.Of.ID] == owners[n.Other.ID]) // a fault may stop it
		}
	}
	plan, err := m.Runs.Plan(ctx, ids, m.chance(2), nil)
	if err != nil || m.Runs.StartRun(plan) != nil {
		return ledger.Skipped
	}
	m.changeAll(plan.Automatic, saw)
	for _, it := range plan.Guided {
		if ctx.Err() == nil {
			saw(m.guide(owners[it.ID], it.ID))
		}
	}
	if ctx.Err() == nil {
		_ = m.Runs.EndRun() // a fault may stop it
	}
	return outcome
}

// changeAll plays a run's two sites side by side: one has its turns while the
// other's first change is on its way, or after the other.
func (m *model) changeAll(items []catalog.Item, saw func(ledger.Outcome)) {
	outer := pick(m.random, m.services)
	turns := func(ctx context.Context, ofOuter bool) {
		for _, it := range items {
			if strings.HasSuffix(it.Origin.Host, outer.domain) == ofOuter {
				m.Runs.ChangeAll(ctx, []catalog.Item{it}, func(e rotation.Event) { saw(e.Outcome) })
			}
		}
	}
	// Leaving ends the inner site's turns first, so that the two do not race for the disk.
	inner := sync.OnceValue(func() (left bool) {
		ctx, stop := context.WithCancel(m.ctx)
		defer stop()
		defer func(leave context.CancelFunc) { m.leave = leave }(m.leave)
		m.leave = stop
		turns(ctx, false)
		return ctx.Err() != nil
	})
	if nested, act := m.chance(2), m.chance(2); nested {
		defer outer.during(nil)
		outer.during(func() interceptor {
			if inner() {
				return m.leaving(act)
			}
			return nil
		})
	}
	if turns(m.ctx, true); inner() {
		m.leave()
	}
}

func (m *model) chooseReset(it catalog.Item) (string, deed) {
	ctx := m.ctx
	m.approve(it.ID)
	if token := it.API.Token; token == nil || token.Refused && token.Refresh == "" || m.chance(4) {
		// The site may be in no state for it.
		if login, err := m.SAPI.BeginLogin(ctx, it.ID, oauth.Options{}); err == nil {
			m.allow(login)
		}
	}
	switch letters := m.of.server.Letters(); {
	case !it.Resetting(m.clock.Now()) || m.chance(12):
		req := reset.Request{Propose: m.chance(2), Replace: true}
		return "start reset", quietly(func() { _ = m.startReset(it.ID, req) })
	case len(letters) == 0 || m.chance(4):
		return "poll", quietly(func() {
			for _, s := range m.services {
				for _, id := range s.ids {
					_ = m.Resets.Poll(ctx, id) // a fault may stop it
				}
			}
		})
	default:
		code := letters[len(letters)-1].Code
		return "complete", func() ledger.Outcome {
			return m.twins(it.ID, m.Resets.Complete(ctx, it.ID, reset.Completion{Code: code}, nil).Outcome)
		}
	}
}

// export is a file from the user's manager, with its passwords by entry.
type export struct {
	text      string
	passwords map[string]string
}

const chromeHeader = "name,url,username,password\n"

// importFirst fills the vault from the user's manager, in any order.
func (m *model) importFirst() {
	var rows []string
	for _, s := range m.services {
		for _, address := range s.addresses {
			rows = append(rows, fmt.Sprintf(",%s,%s,%s\n", address, user, first))
		}
	}
	m.random.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
	m.importInto(m.Set, chromeHeader+strings.Join(rows, ""))
	items := m.view().Items
	for _, s := range m.services {
		for _, address := range s.addresses {
			id := items[slices.IndexFunc(items, func(it catalog.Item) bool { return it.URL == address })].ID
			s.ids, m.manager[id] = append(s.ids, id), first
		}
	}
	m.remember()
}

// remember has the manager write what it holds, with dates and without.
func (m *model) remember() {
	undated, dated := chromeHeader, "url,username,password,httpRealm,formActionOrigin,guid,timeCreated,timeLastUsed,timePasswordChanged\n"
	v := m.view()
	for _, s := range m.services {
		for _, it := range m.entries(v, s) {
			undated += fmt.Sprintf(",%s,%s,%q\n", it.URL, user, m.manager[it.ID])
			dated += fmt.Sprintf("%s,%s,%q,,,,,,%d\n", it.URL, user, m.manager[it.ID], m.clock.Now().UnixMilli())
		}
	}
	m.exports = append(m.exports, export{undated, maps.Clone(m.manager)}, export{dated, maps.Clone(m.manager)})
}

func (m *model) importInto(s *workflow.Set, text string) {
	file, err := format.Read(strings.NewReader(text), format.Options{})
	check(m.t, err)
	_, _ = s.Files.Import(m.t.Context(), file, nil) // a fault may stop it
}

// importOld imports an export of any age. By showing a current password, the
// user says that the manager has it.
func (m *model) importOld(file export) {
	m.importInto(m.Set, file.text)
	for _, it := range m.view().Items {
		if file.passwords[it.ID] == it.Password {
			m.manager[it.ID] = it.Password
		}
	}
}

// handBack gives the manager the changed passwords, after which it must have them all.
func (m *model) handBack() {
	v := m.view()
	file, err := exchange.NewExport(v, exchange.OwnFormat, true, time.Time{})
	check(m.t, err)
	for _, it := range v.Items {
		if slices.Contains(file.IDs, it.ID) {
			m.manager[it.ID] = it.Password
		} else if m.manager[it.ID] != it.Password {
			m.fail("the hand-back omits %s", it.URL)
		}
	}
	_ = m.Files.Exported(file) // a fault may stop it
}
