package manager

import (
	"context"
	"slices"
	"time"

	"keyturn/vault"
)

// Summary counts what a Sync did.
type Summary struct {
	// Each login read is Added, Updated (a newly linked account included) or Unchanged.
	Added, Updated, Unchanged int
	// Removed counts items that have left, whether or not their accounts stay.
	Removed int
	// Unreadable counts items known to be locked away, and Locked the
	// collections that may hold more.
	Unreadable, Locked int
	// Owed counts the write-backs that are still to be made, conflicts included.
	WrittenBack, Owed int
}

// Sync picks up new, changed and removed items in at most one vault write, then
// retries the write-backs that are owed. One that fails is counted, not
// returned. A dry run changes neither the vault nor the keyring.
func (l Linker) Sync(ctx context.Context, dryRun bool) (Summary, error) {
	snapshot, err := l.Store.Load()
	if err != nil {
		return Summary{}, err
	}
	before := map[string]vault.Link{}
	memory, remembers := l.Manager.(interface{ Remember(Login) })
	for _, a := range snapshot.Accounts {
		if link := a.Link; link != nil {
			before[link.Item] = *link
			if remembers {
				memory.Remember(Login{Item: link.Item, Password: link.Secret, Modified: link.Modified})
			}
		}
	}
	listing, err := l.Manager.List(ctx)
	if err != nil {
		return Summary{}, err
	}
	if dryRun {
		return merge(clone(snapshot), before, listing, l.now()).Summary, nil
	}
	var m *merger
	err = l.Store.Update(func(c *vault.Contents) error {
		m = merge(c, before, listing, l.now())
		return saveIf(m.changed)
	})
	if err != nil {
		return Summary{}, err
	}
	err = l.deliver(ctx, m.due)
	for _, w := range m.due {
		if w.err == nil {
			m.WrittenBack++
			m.Owed--
		}
	}
	return m.Summary, err
}

// merger applies one listing to the vault's contents.
type merger struct {
	Summary
	contents *vault.Contents
	now      time.Time
	changed  bool
	due      []writeBack
}

// merge takes the links as they were before the keyring was listed. A link that
// has changed since then is newer than the listing, and is left alone.
func merge(c *vault.Contents, before map[string]vault.Link, listing Listing, now time.Time) *merger {
	m := &merger{contents: c, now: now}
	m.Unreadable, m.Locked = len(listing.Unreadable), len(listing.Locked)
	logins := make(map[string]Login, len(listing.Logins))
	for _, login := range listing.Logins {
		logins[login.Item] = login
	}
	unreadable, locked, taken := set(listing.Unreadable), set(listing.Locked), set(c.Unlinked)
	// A collection is plainly the same one if an item linked earlier is still in it.
	familiar := map[string]bool{}
	var free []*vault.Account
	for _, a := range c.Accounts {
		if a.Link == nil {
			free = append(free, a)
			continue
		}
		taken[a.Link.Item] = true
		login, listed := logins[a.Link.Item]
		switch {
		case !same(before[a.Link.Item], *a.Link):
			if listed {
				m.Unchanged++
			}
		case listed:
			familiar[login.Collection] = true
			m.update(a, login)
		case unreadable[a.Link.Item]:
		case locked[a.Link.Collection]:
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
		if Owed(a) {
			m.Owed++
		}
	}
	return m
}

func (m *merger) update(a *vault.Account, login Login) {
	was, handBack := *a.Link, a.HandBack
	observe(a, login, m.now)
	m.changed = m.changed || !same(was, *a.Link) || a.HandBack != handBack
	if was.Secret != a.Link.Secret || was.Details != a.Link.Details || was.Gone {
		m.Updated++
	} else {
		m.Unchanged++
	}
	if Owed(a) && !a.Link.Conflict && a.Pending == nil {
		m.due = append(m.due, plan(a))
	}
}

func (m *merger) add(login Login) {
	a := &vault.Account{URL: login.URL, Username: login.Username, Title: login.Title, Source: source, Link: &vault.Link{Item: login.Item}}
	take(a, login, m.now)
	observe(a, login, m.now)
	m.contents.Add(a)
	m.Added++
	m.changed = true
}

// retire deals with the accounts whose items have left.
func (m *merger) retire(accounts []*vault.Account, familiar map[string]bool) {
	inRun := map[string]bool{}
	for _, item := range m.contents.Run {
		inRun[item.Account] = true
	}
	remove := map[*vault.Account]bool{}
	for _, a := range accounts {
		// One that is already gone stays: by now another keyring may look familiar.
		if a.Link == nil || a.Link.Gone {
			continue
		}
		remove[a] = familiar[a.Link.Collection] && disposable(a) && !inRun[a.ID]
		a.Link.Gone, m.changed = true, true
		m.Removed++
	}
	m.contents.Accounts = slices.DeleteFunc(m.contents.Accounts, func(a *vault.Account) bool { return remove[a] })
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
		a.History = slices.Clip(a.History)
		if a.Link != nil {
			a.Link = new(*a.Link)
		}
		out.Accounts[i] = &a
	}
	return &out
}
