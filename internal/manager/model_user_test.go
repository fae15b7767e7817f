package manager_test

import (
	"errors"
	"fmt"
	"maps"
	"strings"

	"keyturn/internal/exchange"
	"keyturn/internal/ledger"
	"keyturn/internal/manager"
	"keyturn/internal/testkit/testenv"
	"keyturn/vault"
)

// act does one thing that a user might.
func (m *model) act() {
	p := pick(m, m.products)
	inManager := func(do func(*product)) func() { return func() { do(p) } }
	onAccount := func(do func(*vault.Account)) func() {
		return func() {
			if accounts := m.contents().Accounts; len(accounts) > 0 {
				do(pick(m, accounts))
			}
		}
	}
	var choices []func()
	for _, action := range []struct {
		weight int
		do     func()
	}{
		{3, m.changeElsewhere},
		{4, m.importAnExport},
		{8, inManager(m.linkOrSync)},
		{1, inManager(m.unlink)},
		{1, inManager(m.editEntry)},
		{1, inManager(m.backUpOrRestore)},
		{1, inManager(m.breakOrMendEntry)},
		{1, inManager(m.rarely(m.deleteEntry))},
		{1, inManager(m.swapStore)},
		{1, inManager(m.lockOrUnlock)},
		{2, inManager(m.settleConflict)},
		{2, onAccount(m.rotate)},
		{1, onAccount(m.editAccount)},
		{1, onAccount(m.restorePassword)},
		{1, onAccount(m.catchUp)},
	} {
		for range action.weight {
			choices = append(choices, action.do)
		}
	}
	pick(m, choices)()
}

func (m *model) rarely(do func(*product)) func(*product) {
	return func(p *product) {
		if m.chance(3) {
			do(p)
		}
	}
}

// changeElsewhere changes a password without keyturn, and saves it in some of the places that have it.
func (m *model) changeElsewhere() {
	host, next := pick(m, hosts), m.newPassword("elsewhere")
	m.note("%s is changed to %s without keyturn", host, next)
	m.browser[host] = entry{host: host, username: user, password: next, modified: m.clock.Now()}
	m.exportFromBrowser()
	for _, p := range m.products {
		if _, has := p.own.entries[host]; has && !m.chance(3) {
			m.note("  and saved in %s", p.source.Name)
			p.own.entries[host] = m.browser[host]
		}
	}
}

// exportFromBrowser writes one file as Chrome would, and one with Firefox's dates.
func (m *model) exportFromBrowser() {
	undated := "name,url,username,password\n"
	dated := "url,username,password,httpRealm,formActionOrigin,guid,timeCreated,timeLastUsed,timePasswordChanged\n"
	for _, host := range hosts {
		e := m.browser[host]
		undated += fmt.Sprintf(",https://%s,%s,%s\n", host, user, e.password)
		dated += fmt.Sprintf("https://%s,%s,%s,,,,,,%d\n", host, user, e.password, e.modified.UnixMilli())
	}
	m.exports = append(m.exports, undated, undated, dated)
}

func (m *model) importAnExport() {
	text := pick(m, m.exports)
	file, err := exchange.Read(strings.NewReader(text), exchange.Options{})
	testenv.Check(m.t, err)
	var passwords []string
	for _, login := range file.Logins {
		passwords = append(passwords, login.Password)
	}
	m.note("import a %s with %s", file.Format, passwords)
	_, err = m.Files.Import(m.t.Context(), file, nil)
	testenv.Check(m.t, err)
}

func (m *model) linkOrSync(p *product) {
	if _, linked := m.status(p); linked {
		m.sync(p)
		return
	}
	m.note("link %s", p.source.Name)
	p.swapped, p.locked = false, false
	_, _, err := m.Managers.Link(m.t.Context(), p.source, manager.Options{})
	testenv.Check(m.t, err)
}

func (m *model) sync(p *product) {
	var linked []string
	for _, id := range p.ids() {
		if _, link := m.linkedTo(p, id); link != nil && !link.Gone {
			linked = append(linked, id)
		}
	}
	m.note("sync %s", p.source.Name)
	summary, err := m.Managers.Sync(m.t.Context(), p.source.Name, manager.Options{})
	switch {
	case err == nil:
		m.verifyStillLinked(p, linked)
		m.verifyDueWrites(p, summary)
	case p.locked:
	case p.swapped:
		m.seen["other store refused"]++
	case errors.Is(err, manager.ErrOtherStore) && m.mostlyChanged(p):
	default:
		m.fail("the sync failed: %v", err)
	}
}

// mostlyChanged reports whether p has lost most of its linked entries, and may
// fairly be taken for another store.
func (m *model) mostlyChanged(p *product) bool {
	kept, lost := 0, 0
	for _, id := range hosts {
		_, link := m.linkedTo(p, id)
		e, exists := p.own.entries[id]
		switch {
		case link == nil, e.broken:
		case exists:
			kept++
		default:
			lost++
		}
	}
	return lost > kept
}

func (m *model) unlink(p *product) {
	if _, linked := m.status(p); !linked {
		return
	}
	m.note("unlink %s", p.source.Name)
	_, err := m.Managers.Unlink(m.t.Context(), p.source.Name, false)
	testenv.Check(m.t, err)
	clear(p.due)
	clear(p.given)
}

// changeEntry applies change to one of the user's entries, if there is any.
func (m *model) changeEntry(p *product, change func(id string, e *entry)) {
	if len(p.own.entries) == 0 {
		return
	}
	id := pick(m, p.ids())
	e := p.own.entries[id]
	change(id, &e)
	p.own.entries[id] = e
}

func (m *model) editEntry(p *product) {
	m.changeEntry(p, func(id string, e *entry) {
		e.password, e.modified = m.newPassword("typo"), m.clock.Now()
		m.note("%s is set to %s in %s", id, e.password, p.source.Name)
	})
}

func (m *model) breakOrMendEntry(p *product) {
	m.changeEntry(p, func(id string, e *entry) {
		e.broken = !e.broken
		m.note("%s in %s is unreadable: %v", id, p.source.Name, e.broken)
	})
}

func (m *model) deleteEntry(p *product) {
	id := pick(m, hosts)
	m.note("%s is deleted from %s", id, p.source.Name)
	delete(p.own.entries, id)
}

func (m *model) backUpOrRestore(p *product) {
	if len(p.backups) == 0 || m.chance(2) {
		m.note("back up %s", p.source.Name)
		p.backups = append(p.backups, maps.Clone(p.own.entries))
		return
	}
	i := m.random.IntN(len(p.backups))
	m.note("restore backup %d of %s", i+1, p.source.Name)
	p.own.entries = maps.Clone(p.backups[i])
}

func (m *model) swapStore(p *product) {
	// With no identity and no linked entry, nothing could tell two stores apart.
	status, _ := m.status(p)
	recognisable := p.identified || status.Logins > 0
	p.swapped = !p.swapped && recognisable && m.chance(2)
	m.note("%s shows a stranger's store: %v", p.source.Name, p.swapped)
}

func (m *model) lockOrUnlock(p *product) {
	p.locked = !p.locked && m.chance(2)
	m.note("%s is locked: %v", p.source.Name, p.locked)
}

// give records that the user gives a password, and is told that it goes to the managers that are linked now.
func (m *model) give(password string) {
	m.givenEver[password] = true
	for _, p := range m.products {
		if _, linked := m.status(p); linked {
			p.given[password] = true
		}
	}
}

// expectWrites notes the entries that must now be given password.
func (m *model) expectWrites(password string) {
	for _, p := range m.products {
		for _, id := range p.ids() {
			a, link := m.linkedTo(p, id)
			if a != nil && !link.Gone && a.Password == password {
				p.due[id] = password
			}
		}
	}
}

func (m *model) settleConflict(p *product) {
	status, _ := m.status(p)
	if len(status.Conflicts) == 0 {
		return
	}
	m.seen["conflict"]++
	a := pick(m, status.Conflicts)
	settle, choice, kept := m.Managers.Overwrite, "overwrite", a.Password
	if m.chance(2) {
		settle, choice = m.Managers.Adopt, "adopt"
		for _, link := range a.Links {
			if link.Source == manager.Conflict(a) {
				kept = m.product(link.Source).own.entries[link.Item].password
			}
		}
	}
	m.note("%s: %s, to keep %s", a.URL, choice, kept)
	m.give(kept)
	err := settle(m.t.Context(), a.ID)
	if err != nil {
		m.note("  which fails: %v", err)
		return
	}
	m.seen[choice]++
}

func (m *model) rotate(a *vault.Account) {
	next, outcome := m.newPassword("changed"), ledger.Changed
	if m.chance(4) {
		outcome = ledger.Refused
	}
	m.note("keyturn changes %s to %s: %s", a.URL, next, outcome)
	m.accepted[next] = outcome == ledger.Changed
	testenv.Check(m.t, m.Ledger.Stage(a.ID, next, vault.RouteGuided, nil))
	m.Ledger.Settle(m.t.Context(), a.ID, next, outcome, nil, nil)
	m.expectWrites(next)
}

func (m *model) editAccount(a *vault.Account) {
	next := m.newPassword("given")
	m.note("the user gives %s the password %s", a.URL, next)
	m.give(next)
	testenv.Check(m.t, m.Ledger.Edit(a.ID, ledger.Edit{Password: &next}))
	m.expectWrites(next)
}

func (m *model) restorePassword(a *vault.Account) {
	if len(a.History) == 0 {
		return
	}
	earlier := pick(m, a.History).Password
	if earlier == a.Password {
		return
	}
	m.note("the user restores %s for %s", earlier, a.URL)
	m.give(earlier)
	testenv.Check(m.t, m.Ledger.Restore(m.t.Context(), a.ID, earlier))
}

// catchUp joins entries of one login. That says nothing of which password works.
func (m *model) catchUp(a *vault.Account) {
	m.note("the other entries of %s catch up with %s", a.URL, a.Password)
	_, err := m.Ledger.CatchUp(m.t.Context(), a.ID)
	testenv.Check(m.t, err)
}
