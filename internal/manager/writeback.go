package manager

import (
	"context"
	"errors"
	"slices"
	"time"

	"keyturn/internal/hint"
	"keyturn/vault"
)

var (
	errNoConflict  = hint.New("the account is not in conflict with a keyring item", `run "keyturn import --keyring" to bring both up to date`)
	errUnconfirmed = hint.With(vault.ErrUnconfirmed, `settle it first with "keyturn resolve"`)
)

// writeBack is one attempt to give an item its account's password.
type writeBack struct {
	account, item, expected, next string
	err                           error
}

func plan(a *vault.Account) writeBack {
	return writeBack{account: a.ID, item: a.Link.Item, expected: a.Link.Secret, next: a.Password}
}

// WriteBack gives the account's password to its keyring item, if that is owed.
// A failure is also kept in Link.Problem, for Sync to retry. An item that was
// edited meanwhile gives ErrEdited and sets Link.Conflict; with
// overwrite it is replaced, once its password is in the account's history.
func (l Linker) WriteBack(ctx context.Context, accountID string, overwrite bool) error {
	err := l.writeOnce(ctx, accountID)
	if !errors.Is(err, ErrEdited) {
		return err
	}
	// The edit may be an earlier write of ours, or a lost one: look before asking.
	err = l.withItem(ctx, accountID, func(a *vault.Account, login Login) error {
		if overwrite && a.Link.Conflict {
			if lastHeld(a, login.Password) == nil {
				a.History = append(a.History, vault.Past{Password: login.Password, Until: l.now(), Accepted: true})
			}
			a.Link.Conflict, a.Link.Problem = false, ""
		}
		return nil
	})
	if err != nil {
		return err
	}
	return l.writeOnce(ctx, accountID)
}

// Adopt settles a conflict in the item's favour: its password becomes the
// account's, whose own moves to history.
func (l Linker) Adopt(ctx context.Context, accountID string) error {
	return l.withItem(ctx, accountID, func(a *vault.Account, login Login) error {
		switch {
		case a.Link.Conflict:
			take(a, login, l.now())
		case Owed(a):
			return errNoConflict // the item is merely behind
		}
		return nil
	})
}

func (l Linker) writeOnce(ctx context.Context, accountID string) error {
	a, err := l.account(accountID)
	switch {
	case err != nil || !Owed(a):
		return err
	case a.Pending != nil:
		return errUnconfirmed
	case a.Link.Conflict:
		return ErrEdited
	}
	writes := []writeBack{plan(a)}
	if err := l.deliver(ctx, writes); err != nil {
		return err
	}
	return writes[0].err
}

// deliver makes the write-backs, and records how they went in one vault write.
func (l Linker) deliver(ctx context.Context, writes []writeBack) error {
	if len(writes) == 0 {
		return nil
	}
	byAccount := map[string]*writeBack{}
	for i := range writes {
		w := &writes[i]
		w.err = l.Manager.Replace(ctx, w.item, w.expected, w.next)
		byAccount[w.account] = w
	}
	return l.Store.Update(func(c *vault.Contents) error {
		changed := false
		for _, a := range c.Accounts {
			// A link that has moved on was seen later, by another process.
			if w := byAccount[a.ID]; w != nil && a.Link != nil && a.Link.Item == w.item && a.Link.Secret == w.expected {
				was := *a.Link
				w.record(a)
				changed = changed || !same(was, *a.Link)
			}
		}
		return saveIf(changed)
	})
}

func (w writeBack) record(a *vault.Account) {
	link := a.Link
	if w.err != nil {
		link.Problem = w.err.Error()
		link.Conflict = link.Conflict || errors.Is(w.err, ErrEdited)
		link.Gone = link.Gone || errors.Is(w.err, ErrGone)
		return
	}
	link.Secret, link.Problem, link.Conflict, link.Modified = w.next, "", false, time.Time{}
	if a.Password == w.next {
		settle(a)
	}
}

// withItem reads the account's item afresh, observes it, and calls decide
// within the same vault write.
func (l Linker) withItem(ctx context.Context, accountID string, decide func(*vault.Account, Login) error) error {
	a, err := l.account(accountID)
	if err != nil {
		return err
	}
	if a.Link == nil {
		return errNoConflict
	}
	before := *a.Link
	listing, err := l.Manager.List(ctx)
	if err != nil {
		return err
	}
	i := slices.IndexFunc(listing.Logins, func(login Login) bool { return login.Item == before.Item })
	if i < 0 {
		if slices.Contains(listing.Unreadable, before.Item) || slices.Contains(listing.Locked, before.Collection) {
			return ErrLocked
		}
		return ErrGone
	}
	login := listing.Logins[i]
	return l.Store.Update(func(c *vault.Contents) error {
		a, err := c.Account(accountID)
		switch {
		case err != nil:
			return err
		case a.Pending != nil:
			return errUnconfirmed
		case a.Link == nil || a.Link.Item != before.Item || a.Link.Secret != before.Secret && a.Link.Secret != login.Password:
			return hint.New("another keyturn process has just changed the account", "try again")
		}
		observe(a, login, l.now())
		return decide(a, login)
	})
}

func (l Linker) account(id string) (*vault.Account, error) {
	contents, err := l.Store.Load()
	if err != nil {
		return nil, err
	}
	return contents.Account(id)
}
