package ledger

import (
	"context"
	"slices"

	"keyturn/internal/audit"
	"keyturn/internal/catalog"
	"keyturn/internal/details"
	"keyturn/internal/hint"
	"keyturn/vault"
)

// login returns the entry with that id, and all the entries of its login.
func (l *Ledger) login(c *vault.Contents, id string) (*vault.Account, []*vault.Account, error) {
	a, err := c.Account(id)
	if err != nil {
		return nil, nil, err
	}
	return a, audit.LoginOf(c, a, l.Lists()), nil
}

// updateLogin is updatePasswords for the entries of one login, of which a is one.
func (l *Ledger) updateLogin(ctx context.Context, id string, change func(c *vault.Contents, a *vault.Account, entries []*vault.Account) error) error {
	return l.updatePasswords(ctx, func(c *vault.Contents) error {
		a, entries, err := l.login(c, id)
		if err != nil {
			return err
		}
		if err := change(c, a, entries); err != nil {
			return err
		}
		score(a)
		return nil
	})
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

// SameAs records that two entries are one login. If one has moved on from
// the other's password, both get the newer.
func (l *Ledger) SameAs(ctx context.Context, id, otherID string) error {
	return l.updatePasswords(ctx, func(c *vault.Contents) error { return l.join(c, id, otherID) })
}

func (l *Ledger) join(c *vault.Contents, id, otherID string) error {
	if id == otherID {
		return hint.New("that is the same entry", "name another entry of the login")
	}
	a, mine, err := l.login(c, id)
	if err != nil {
		return err
	}
	other, theirs, err := l.login(c, otherID)
	if err != nil {
		return err
	}
	entries := slices.Concat(mine, theirs)
	if unconfirmed(entries) {
		return vault.ErrUnconfirmed
	}
	newer, err := newerOf(a, other)
	if err != nil {
		return err
	}
	details.MarkOneLogin(a, other, entries)
	for _, e := range entries {
		if e.Password != newer.Password {
			e.Commit(newer.Password, l.Clock.Now())
			e.Changed, e.UnchangedSince, e.Checks = newer.Changed, newer.UnchangedSince, newer.Checks
			e.Vouched = vouchedOnJoining(e, newer)
		}
	}
	return nil
}

// vouchedOnJoining says who stands behind newer's password once e has it too.
// Joining says nothing of which password works, and the user gave newer's only
// for the managers that newer is linked to.
func vouchedOnJoining(e, newer *vault.Account) vault.Vouched {
	if newer.Vouched != vault.ByUser {
		return newer.Vouched
	}
	givenFor := map[string]bool{}
	for _, link := range append([]*vault.Link{newer.Link}, newer.Links...) {
		if link != nil && !link.Gone && !link.Conflict {
			givenFor[link.Source] = true
		}
	}
	for _, link := range append([]*vault.Link{e.Link}, e.Links...) {
		if link != nil && !givenFor[link.Source] {
			return vault.Unvouched
		}
	}
	return vault.ByUser
}

// newerOf returns the entry whose password both should have.
func newerOf(a, b *vault.Account) (*vault.Account, error) {
	aMovedOn := a.Held(b.Password) && !b.Held(a.Password)
	bMovedOn := b.Held(a.Password) && !a.Held(b.Password)
	switch {
	case a.Password == "" && b.Password == "":
		return nil, hint.New("neither has a saved password", "give one of them its password first")
	case a.Password == b.Password, b.Password == "", aMovedOn:
		return a, nil
	case a.Password == "", bMovedOn:
		return b, nil
	}
	return nil, hint.New("their passwords differ, and nothing shows which is the newer", "give both the one that works first")
}

// Separate splits an entry off its login, and off every entry that it could be
// paired with. It keeps its password.
func (l *Ledger) Separate(ctx context.Context, id string) error {
	return l.updateLogin(ctx, id, func(c *vault.Contents, a *vault.Account, entries []*vault.Account) error {
		if unconfirmed(entries) {
			return vault.ErrUnconfirmed
		}
		details.SplitOff(c, a, entries, l.Lists())
		return nil
	})
}

// Answer records whether a pair is one login.
func (l *Ledger) Answer(ctx context.Context, p catalog.Pair, same bool) error {
	if same {
		return l.AnswerPairs(ctx, []catalog.Pair{p}, nil)
	}
	return l.AnswerPairs(ctx, nil, []catalog.Pair{p})
}

// AnswerPairs records, in one write, the pairs that are one login and those
// that are not. A pair that the joins have made one login stays so.
func (l *Ledger) AnswerPairs(ctx context.Context, same, separate []catalog.Pair) error {
	return l.updatePasswords(ctx, func(c *vault.Contents) error {
		for _, p := range same {
			if err := l.join(c, p.Of.ID, p.Other.ID); err != nil {
				return err
			}
		}
		for _, p := range separate {
			_, entries, err := l.login(c, p.Of.ID)
			if err != nil {
				return err
			}
			details.MarkApart(entries, p.Other.ID)
		}
		return nil
	})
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
	for _, p := range v.LeftBehind(it) {
		if !p.Sure {
			continue
		}
		if err := l.Answer(ctx, p, true); err != nil {
			return updated, err
		}
		for _, e := range p.Of.Entries {
			updated = append(updated, e.ID)
		}
	}
	return updated, nil
}
