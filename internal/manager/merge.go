package manager

import (
	"cmp"
	"slices"
	"time"

	"keyturn/vault"
)

// merger applies one listing to the vault's contents.
type merger struct {
	Summary
	contents *vault.Contents
	source   string
	now      time.Time

	// changed is set once the contents need saving.
	changed bool
	// due holds the writes that the manager is to be given.
	due []writeBack
	// knownCollections holds those that still have an item that was linked before,
	// and so are surely the same collections as then.
	knownCollections map[string]bool
}

// merge brings c up to date with a listing. before holds the links, by item, as
// they were when the listing began.
func merge(c *vault.Contents, source string, before map[string]vault.Link, listing Listing, now time.Time) *merger {
	m := &merger{contents: c, source: source, now: now, knownCollections: map[string]bool{}}
	m.Summary = Summary{Unreadable: len(listing.Unreadable), Locked: len(listing.Locked), Others: listing.Others, Advice: listing.Advice}

	withoutItem := m.updateLinked(before, listing)
	unmatched, withoutItem := m.match(m.newLogins(before, listing), withoutItem)
	for _, login := range unmatched {
		m.add(login)
	}
	m.markGone(withoutItem)
	m.countOwed()
	return m
}

// updateLinked deals with the accounts whose items are still there. It returns
// the others: those with no link to this source, and those whose item has left.
func (m *merger) updateLinked(before map[string]vault.Link, listing Listing) (withoutItem []*vault.Account) {
	logins := make(map[string]Login, len(listing.Logins))
	for _, login := range listing.Logins {
		logins[login.Item] = login
	}
	unreadable, skipped, locked := set(listing.Unreadable), set(listing.Skipped), set(listing.Locked)
	for _, a := range m.contents.Accounts {
		link := linkTo(a, m.source)
		if link == nil {
			withoutItem = append(withoutItem, a)
			continue
		}
		login, listed := logins[link.Item]
		switch {
		case !sameLink(before[link.Item], *link):
			// Another process has seen the item since the listing began, and knows better.
			if listed {
				m.Unchanged++
			}
		case listed:
			m.knownCollections[login.Collection] = true
			m.update(a, link, login)
		case unreadable[link.Item]:
			m.markUnreadable(link, cmp.Or(listing.Advice, explain(ErrWithheld)))
		case skipped[link.Item] && !link.Gone:
			m.Others--
			m.Unreadable++
			m.NoLongerLogins++
			m.markUnreadable(link, explain(ErrNoLogin))
		case locked[link.Collection]:
			m.Unreadable++
		default:
			withoutItem = append(withoutItem, a)
		}
	}
	return withoutItem
}

// newLogins returns the listed logins that no account is or was linked to.
func (m *merger) newLogins(before map[string]vault.Link, listing Listing) []Login {
	taken := set(m.contents.Unlinked)
	if source := findSource(m.contents, m.source); source != nil {
		taken = set(source.Unlinked)
	}
	for item := range before {
		taken[item] = true
	}
	for _, a := range m.contents.Accounts {
		if link := linkTo(a, m.source); link != nil {
			taken[link.Item] = true
		}
	}
	var logins []Login
	for _, login := range listing.Logins {
		if !taken[login.Item] {
			logins = append(logins, login)
		}
	}
	return logins
}

func (m *merger) countOwed() {
	for _, a := range m.contents.Accounts {
		link := linkTo(a, m.source)
		if owes(a, link) {
			m.Owed++
		}
		if inConflict(a, link) {
			m.Conflicts++
		}
	}
}

func (m *merger) markUnreadable(link *vault.Link, why string) {
	if link.Gone || (link.Unreadable && link.Problem == why) {
		return
	}
	link.Unreadable, link.Problem = true, why
	m.changed = true
}

// update applies a login to its account, and notes a write that is due.
func (m *merger) update(a *vault.Account, link *vault.Link, login Login) {
	was, handBack := *link, a.HandBack
	observe(a, link, login, m.now)
	if !sameLink(was, *link) || a.HandBack != handBack {
		m.changed = true
	}
	if was.Secret != link.Secret || was.Details != link.Details || was.Gone {
		m.Updated++
	} else {
		m.Unchanged++
	}
	if owes(a, link) && !inConflict(a, link) && a.Pending == nil {
		m.due = append(m.due, planWrite(a, link))
	}
}

func (m *merger) add(login Login) {
	a := &vault.Account{URL: login.URL, OtherURLs: login.OtherURLs, Username: login.Username, Title: login.Title, Source: string(KindOf(m.source))}
	link := attach(a, m.source)
	link.Item = login.Item
	takePassword(a, link, login, m.now)
	observe(a, link, login, m.now)
	m.contents.Add(a)
	m.Added++
	m.changed = true
}

// markGone deals with the accounts whose items have left. It deletes one only if
// it is a mere copy of its item, and the item's collection is surely still there.
func (m *merger) markGone(accounts []*vault.Account) {
	remove := map[*vault.Account]bool{}
	for _, a := range accounts {
		link := linkTo(a, m.source)
		// One that is already gone stays: by now, a known collection may be another of that name.
		if link == nil || link.Gone {
			continue
		}
		remove[a] = m.knownCollections[link.Collection] && isMereCopy(a, link)
		if owes(a, link) && a.Vouched != vault.Unvouched {
			a.HandBack = true
			m.Missed++
		}
		link.Gone, link.Unreadable = true, false
		m.changed = true
		m.Removed++
	}
	deleteAccounts(m.contents, remove)
}

// deleteAccounts deletes the accounts that are marked and in no run, and counts them.
func deleteAccounts(c *vault.Contents, marked map[*vault.Account]bool) int {
	inRun := map[string]bool{}
	for _, item := range c.Run {
		inRun[item.Account] = true
	}
	before := len(c.Accounts)
	c.Accounts = slices.DeleteFunc(c.Accounts, func(a *vault.Account) bool { return marked[a] && !inRun[a.ID] })
	return before - len(c.Accounts)
}

// saveIf ends a vault.Update, with a write only if something has changed.
func saveIf(changed bool) error {
	if !changed {
		return vault.ErrNoChange
	}
	return nil
}

func sameLink(a, b vault.Link) bool {
	a.Modified, b.Modified = a.Modified.UTC(), b.Modified.UTC()
	return a == b
}

func set(names []string) map[string]bool {
	has := make(map[string]bool, len(names))
	for _, name := range names {
		has[name] = true
	}
	return has
}

// clone copies as much of c as merge changes.
func clone(c *vault.Contents) *vault.Contents {
	out := *c
	out.Accounts = make([]*vault.Account, len(c.Accounts))
	for i, original := range c.Accounts {
		a := *original
		a.History, a.Link, a.Links = slices.Clip(a.History), nil, nil
		for _, link := range links(original) {
			*attach(&a, sourceOf(link)) = *link
		}
		out.Accounts[i] = &a
	}
	return &out
}
