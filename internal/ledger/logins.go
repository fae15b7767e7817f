package ledger

import (
	"cmp"
	"context"
	"slices"

	"keyturn/internal/audit"
	"keyturn/internal/hint"
	"keyturn/vault"
)

// Logins returns one account for each login, its Lead, most urgent first.
func (v *View) Logins() []Item { return v.logins }

// Lead returns the entry through which the login of it is best changed: the
// one with a change or reset under way, else the one whose site offers most.
func (v *View) Lead(it Item) Item {
	lead := it
	for _, e := range it.Entries {
		if other, ok := v.Item(e.ID); ok && slices.Compare(other.fitness(), lead.fitness()) > 0 {
			lead = other
		}
	}
	return lead
}

func (it Item) fitness() (marks []int) {
	for i, holds := range []bool{
		it.Pending != nil && it.Pending.Via == "", it.Reset != nil && it.Reset.Status != StatusDone,
		it.Method() == Automatic, it.API.Token != nil,
		// Another entry would get round the refusal or the rate limit that this one has met.
		it.API.Refused, it.API.BearerOnly != "", !it.API.NotBefore.IsZero(),
		it.Site.SAPIOrigin == it.Origin.String(), len(it.API.Approved) > 0,
		it.ChangeURL != "", it.Site.Change.Status == Supported, it.OnWeb(),
	} {
		if holds {
			marks = append(marks, -i)
		}
	}
	return marks
}

// OtherNames returns the names of the login's other entries.
func (it Item) OtherNames() (names []string) {
	for _, e := range it.Entries {
		if e.ID != it.ID {
			names = append(names, e.Name)
		}
	}
	slices.Sort(names)
	return names
}

// Leads returns the Lead of each login that ids name, once.
func (v *View) Leads(ids []string) (items []Item) {
	seen := map[string]bool{}
	for _, id := range ids {
		if it, ok := v.Item(id); ok && !seen[it.Login] {
			items, seen[it.Login] = append(items, v.Lead(it)), true
		}
	}
	return items
}

// updateLogin is update for all the entries of an account's login, of which
// a is one. It then writes back the passwords that have changed.
func (l *Ledger) updateLogin(ctx context.Context, id string, change func(c *vault.Contents, a *vault.Account, entries []*vault.Account) error) error {
	var changed []string
	err := l.update(id, func(c *vault.Contents, a *vault.Account) error {
		before := make([]string, len(c.Accounts))
		for i, e := range c.Accounts {
			before[i] = e.Password
		}
		if err := change(c, a, audit.LoginOf(c, a, l.Lists())); err != nil {
			return err
		}
		for i, e := range c.Accounts {
			if e.Password != before[i] {
				score(e)
				changed = append(changed, e.ID)
			}
		}
		return nil
	})
	if err == nil {
		_ = l.changed(ctx, changed) // a failure is kept with the link, and retried
	}
	return err
}

// amendLogin makes the same change to every entry of an account's login.
func (l *Ledger) amendLogin(id string, change func(*vault.Account)) error {
	return l.update(id, func(c *vault.Contents, a *vault.Account) error {
		for _, e := range audit.LoginOf(c, a, l.Lists()) {
			change(e)
		}
		return nil
	})
}

func unconfirmed(entries []*vault.Account) bool {
	return slices.ContainsFunc(entries, func(e *vault.Account) bool { return e.Pending != nil })
}

// SameAs records that two accounts are one login. If one has moved on from
// the other's password, both get the newer.
func (l *Ledger) SameAs(ctx context.Context, id, otherID string) error {
	return l.updateLogin(ctx, id, func(c *vault.Contents, a *vault.Account, mine []*vault.Account) error {
		other, err := c.Account(otherID)
		if err != nil {
			return err
		}
		entries := slices.Concat(mine, audit.LoginOf(c, other, l.Lists()))
		newer, err := newerOf(a, other)
		switch {
		case a == other:
			return hint.New("that is the same entry", "name another entry of the login")
		case unconfirmed(entries):
			return vault.ErrUnconfirmed
		case err != nil:
			return err
		}
		tag := cmp.Or(a.SameAs, other.SameAs, min(a.ID, other.ID)+max(a.ID, other.ID))
		for _, e := range entries {
			e.SameAs = tag
			e.Apart = slices.DeleteFunc(e.Apart, func(id string) bool {
				return slices.ContainsFunc(entries, func(mate *vault.Account) bool { return mate.ID == id })
			})
			if e.Password != newer.Password {
				e.Commit(newer.Password, l.Clock.Now())
				e.Changed, e.UnchangedSince, e.Checks = newer.Changed, newer.UnchangedSince, newer.Checks
			}
		}
		return nil
	})
}

func newerOf(a, b *vault.Account) (*vault.Account, error) {
	switch aMoved, bMoved := a.Held(b.Password), b.Held(a.Password); {
	case a.Password == "" && b.Password == "":
		return nil, hint.New("neither has a saved password", "give one of them its password first")
	case a.Password == b.Password, b.Password == "", aMoved && !bMoved:
		return a, nil
	case a.Password == "", bMoved && !aMoved:
		return b, nil
	}
	return nil, hint.New("their passwords differ, and nothing shows which is the newer", "give both the one that works first")
}

// Separate splits an entry off its login, and off every namesake. It keeps its password.
func (l *Ledger) Separate(ctx context.Context, id string) error {
	return l.updateLogin(ctx, id, func(c *vault.Contents, a *vault.Account, entries []*vault.Account) error {
		if unconfirmed(entries) {
			return vault.ErrUnconfirmed
		}
		self, lists := audit.Identify(a), l.Lists()
		for _, other := range c.Accounts {
			if other != a && (slices.Contains(entries, other) || self.Kinship(new(audit.Identify(other)), lists) != audit.Separate) {
				a.Apart = append(a.Apart, other.ID)
			}
		}
		a.SameAs = ""
		return nil
	})
}
