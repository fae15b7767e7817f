package ledger

import (
	"cmp"
	"context"
	"slices"

	"keyturn/internal/audit"
	"keyturn/internal/catalog"
	"keyturn/internal/hint"
	"keyturn/vault"
)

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

// AmendLogin makes the same change to every entry of an account's login.
func (l *Ledger) AmendLogin(id string, change func(*vault.Account)) error {
	return l.UpdateAccount(id, func(c *vault.Contents, a *vault.Account) error {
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

// Answer records whether a namesake is the same login.
func (l *Ledger) Answer(ctx context.Context, n catalog.Pair, same bool) error {
	if same {
		return l.SameAs(ctx, n.Of.ID, n.Other.ID)
	}
	return l.AmendLogin(n.Of.ID, func(a *vault.Account) { a.Apart = append(a.Apart, n.Other.ID) })
}

// CatchUp gives the account's password to the entries that are surely the same
// login and were left on an earlier one, and returns their ids.
func (l *Ledger) CatchUp(ctx context.Context, id string) (updated []string, err error) {
	v, err := l.View()
	if err != nil {
		return nil, err
	}
	it, ok := v.Item(id)
	if !ok {
		return nil, vault.ErrNoAccount
	}
	for _, n := range v.LeftBehind(it) {
		if !n.Sure {
			continue
		}
		if err := l.Answer(ctx, n, true); err != nil {
			return updated, err
		}
		for _, e := range n.Of.Entries {
			updated = append(updated, e.ID)
		}
	}
	return updated, nil
}
