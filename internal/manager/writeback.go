package manager

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"keyturn/internal/hint"
	"keyturn/internal/ledger/intake"
	"keyturn/vault"
)

var (
	errNoConflict  = hint.New("the account is not in conflict with a linked item", `run "keyturn sync" to bring both up to date`)
	errUnconfirmed = hint.With(vault.ErrUnconfirmed, `settle it first with "keyturn resolve LOGIN"`)
)

// writeBack is one attempt to give an item its account's password.
type writeBack struct {
	account, item, expected, next string
	err                           error
}

func plan(a *vault.Account, link *vault.Link) writeBack {
	return writeBack{account: a.ID, item: link.Item, expected: link.Secret, next: a.Password}
}

// writeBack gives the account's password to its item, if that is owed. A
// failure is also kept in Link.Problem, for sync to retry. An item that was
// edited meanwhile gives ErrEdited and sets Link.Conflict; with overwrite it is
// replaced, once its password is in the account's history.
func (l linker) writeBack(ctx context.Context, accountID string, overwrite bool) error {
	err := l.writeOnce(ctx, accountID)
	if !errors.Is(err, ErrEdited) {
		return err
	}
	// The edit may be an earlier write of ours, or a lost one: look before asking.
	err = l.withItem(ctx, accountID, func(a *vault.Account, link *vault.Link, login Login) error {
		if overwrite && inConflict(a, link) {
			if lastHeld(a, login.Password) == nil {
				intake.Remember(a, vault.Past{Password: login.Password, Until: l.now(), Accepted: true})
			}
			link.Conflict, link.Problem = false, ""
			a.Vouched = cmp.Or(a.Vouched, vault.ByUser)
		}
		return nil
	})
	if err != nil {
		return err
	}
	return l.writeOnce(ctx, accountID)
}

// adopt settles a conflict in the item's favour: its password becomes the
// account's, whose own moves to history.
func (l linker) adopt(ctx context.Context, accountID string) error {
	return l.withItem(ctx, accountID, func(a *vault.Account, link *vault.Link, login Login) error {
		switch {
		case inConflict(a, link):
			take(a, link, login, l.now())
			a.Vouched = vault.ByUser
		case owes(a, link):
			return errNoConflict // the item is merely behind
		}
		return nil
	})
}

func (l linker) writeOnce(ctx context.Context, accountID string) error {
	a, link, err := l.account(accountID)
	switch {
	case err != nil || !owes(a, link):
		return err
	case a.Pending != nil:
		return errUnconfirmed
	case inConflict(a, link):
		return ErrEdited
	}
	writes := []writeBack{plan(a, link)}
	if err := l.deliver(ctx, writes); err != nil {
		return err
	}
	return writes[0].err
}

// deliver makes the write-backs, and records how they went in one vault write.
// It stops when the manager is found locked or ctx ends, and says so.
func (l linker) deliver(ctx context.Context, writes []writeBack) (stopped error) {
	byAccount, report := map[string]*writeBack{}, l.step("Writing to")
	for i := range writes {
		w := &writes[i]
		if w.err = stopped; stopped != nil {
			continue
		}
		report(i, len(writes))
		if w.err = l.manager.Replace(ctx, w.item, w.expected, w.next); errors.Is(w.err, ErrLocked) || w.err != nil && ctx.Err() != nil {
			stopped = w.err
		} else {
			byAccount[w.account] = w
		}
	}
	if len(byAccount) == 0 {
		return stopped
	}
	return errors.Join(stopped, l.store.Update(func(c *vault.Contents) error {
		changed := false
		for _, a := range c.Accounts {
			// A link that has moved on was seen later, by another process.
			if w, link := byAccount[a.ID], linkTo(a, l.source); w != nil && link != nil && link.Item == w.item && link.Secret == w.expected {
				was := *link
				w.record(a, link)
				changed = changed || !same(was, *link)
			}
		}
		return saveIf(changed)
	}))
}

func (w writeBack) record(a *vault.Account, link *vault.Link) {
	if w.err != nil {
		link.Problem = explain(w.err)
		link.Conflict = link.Conflict || errors.Is(w.err, ErrEdited)
		if errors.Is(w.err, ErrGone) {
			link.Gone, a.HandBack = true, true
		}
		return
	}
	link.Secret, link.Problem, link.Conflict, link.Modified, link.Version = w.next, "", false, time.Time{}, ""
	if a.Password == w.next {
		settle(a, link)
	}
}

// explain words an error and its next step, to be kept in the vault.
func explain(err error) string {
	if next := hint.Of(err); next != "" {
		return err.Error() + "; " + next
	}
	return err.Error()
}

// withItem reads the account's item afresh, observes it, and calls decide
// within the same vault write.
func (l linker) withItem(ctx context.Context, accountID string, decide func(*vault.Account, *vault.Link, Login) error) error {
	_, before, err := l.account(accountID)
	if err != nil {
		return err
	}
	if before == nil {
		return errNoConflict
	}
	_, listing, err := l.list(ctx)
	if err != nil {
		return err
	}
	i := slices.IndexFunc(listing.Logins, func(login Login) bool { return login.Item == before.Item })
	if i < 0 {
		if slices.Contains(listing.Unreadable, before.Item) || slices.Contains(listing.Locked, before.Collection) {
			return ErrWithheld
		}
		if slices.Contains(listing.Skipped, before.Item) {
			return ErrNoLogin
		}
		return ErrGone
	}
	login := listing.Logins[i]
	return l.store.Update(func(c *vault.Contents) error {
		a, err := c.Account(accountID)
		if err != nil {
			return err
		}
		link := linkTo(a, l.source)
		switch {
		case a.Pending != nil:
			return errUnconfirmed
		case link == nil || link.Item != before.Item || link.Secret != before.Secret && link.Secret != login.Password:
			return hint.New("another keyturn process has just changed the account", "try again")
		}
		observe(a, link, login, l.now())
		return decide(a, link, login)
	})
}

func (l linker) account(id string) (*vault.Account, *vault.Link, error) {
	contents, err := l.store.Load()
	if err != nil {
		return nil, nil, err
	}
	a, err := contents.Account(id)
	if err != nil {
		return nil, nil, err
	}
	return a, linkTo(a, l.source), nil
}
