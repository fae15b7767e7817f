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
	changed  bool
	due      []writeBack
}

// merge takes the links as they were before the manager was listed. A link that
// has changed since then is newer than the listing, and is left alone.
func merge(c *vault.Contents, source string, before map[string]vault.Link, listing Listing, now time.Time) *merger {
	m := &merger{contents: c, source: source, now: now}
	m.Unreadable, m.Locked, m.Others, m.Advice = len(listing.Unreadable), len(listing.Locked), listing.Others, listing.Advice
	logins := make(map[string]Login, len(listing.Logins))
	for _, login := range listing.Logins {
		logins[login.Item] = login
	}
	unreadable, locked, taken := set(listing.Unreadable), set(listing.Locked), set(c.Unlinked)
	skipped := set(listing.Skipped)
	if s := stored(c, source); s != nil {
		taken = set(s.Unlinked)
	}
	// A collection is plainly the same one if an item linked earlier is still in it.
	familiar := map[string]bool{}
	var free []*vault.Account
	for _, a := range c.Accounts {
		link := linkTo(a, source)
		if link == nil {
			free = append(free, a)
			continue
		}
		taken[link.Item] = true
		login, listed := logins[link.Item]
		switch {
		case !same(before[link.Item], *link):
			if listed {
				m.Unchanged++
			}
		case listed:
			familiar[login.Collection] = true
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
			free = append(free, a)
		}
	}

	var fresh []Login
	for _, login := range listing.Logins {
		if _, linked := before[login.Item]; !linked && !taken[login.Item] {
			fresh = append(fresh, login)
		}
	}
	fresh, free = m.match(fresh, free)
	for _, login := range fresh {
		m.add(login)
	}
	m.retire(free, familiar)
	for _, a := range c.Accounts {
		link := linkTo(a, source)
		if owes(a, link) {
			m.Owed++
		}
		if inConflict(a, link) {
			m.Conflicts++
		}
	}
	return m
}

func (m *merger) markUnreadable(link *vault.Link, why string) {
	if link.Gone || (link.Unreadable && link.Problem == why) {
		return
	}
	link.Unreadable, link.Problem = true, why
	m.changed = true
}

func (m *merger) update(a *vault.Account, link *vault.Link, login Login) {
	was, handBack := *link, a.HandBack
	observe(a, link, login, m.now)
	m.changed = m.changed || !same(was, *link) || a.HandBack != handBack
	if was.Secret != link.Secret || was.Details != link.Details || was.Gone {
		m.Updated++
	} else {
		m.Unchanged++
	}
	if owes(a, link) && !inConflict(a, link) && a.Pending == nil {
		m.due = append(m.due, plan(a, link))
	}
}

func (m *merger) add(login Login) {
	a := &vault.Account{URL: login.URL, OtherURLs: login.OtherURLs, Username: login.Username, Title: login.Title, Source: string(KindOf(m.source))}
	link := attach(a, m.source)
	link.Item = login.Item
	take(a, link, login, m.now)
	observe(a, link, login, m.now)
	m.contents.Add(a)
	m.Added++
	m.changed = true
}

// retire deals with the accounts whose items have left.
func (m *merger) retire(accounts []*vault.Account, familiar map[string]bool) {
	remove := map[*vault.Account]bool{}
	for _, a := range accounts {
		link := linkTo(a, m.source)
		// One that is already gone stays: by now another collection may look familiar.
		if link == nil || link.Gone {
			continue
		}
		remove[a] = familiar[link.Collection] && disposable(a, link)
		if owes(a, link) && a.Vouched != vault.Unvouched {
			a.HandBack = true
			m.Missed++
		}
		link.Gone, link.Unreadable = true, false
		m.changed = true
		m.Removed++
	}
	drop(m.contents, remove)
}

// drop deletes the accounts that are marked and in no run, and counts them.
func drop(c *vault.Contents, marked map[*vault.Account]bool) int {
	inRun := map[string]bool{}
	for _, item := range c.Run {
		inRun[item.Account] = true
	}
	before := len(c.Accounts)
	c.Accounts = slices.DeleteFunc(c.Accounts, func(a *vault.Account) bool { return marked[a] && !inRun[a.ID] })
	return before - len(c.Accounts)
}

func saveIf(changed bool) error {
	if !changed {
		return vault.ErrNoChange
	}
	return nil
}

func same(a, b vault.Link) bool {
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
