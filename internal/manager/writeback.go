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
	errRaced       = hint.New("another keyturn process has just changed the login", "try again")
	errNoConflict  = hint.New("the login is not in conflict with a linked entry", `run "keyturn sync" to bring both up to date`)
	errUnconfirmed = hint.With(vault.ErrUnconfirmed, `settle it first with "keyturn resolve LOGIN"`)
)

// writeBack is one attempt to give an item its account's password.
type writeBack struct {
	account, item string
	// expected is the password that the item held when last seen.
	expected, next string
	err            error
}

func planWrite(a *vault.Account, link *vault.Link) writeBack {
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
			takePassword(a, link, login, l.now())
			a.Vouched = vault.ByUser
		case owes(a, link):
			return errNoConflict // the item is merely behind
		}
		return nil
	})
}

// writeOnce makes one attempt at the write that an account is owed, if any.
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
	writes := []writeBack{planWrite(a, link)}
	if err := l.writeAll(ctx, writes); err != nil {
		return err
	}
	return writes[0].err
}

// writeAll makes the write-backs, and records how they went in one vault write.
// It stops when the manager is found locked or ctx ends, and returns that error.
func (l linker) writeAll(ctx context.Context, writes []writeBack) error {
	report := l.step("Writing to")
	tried := map[string]*writeBack{}
	var stopped error
	for i := range writes {
		w := &writes[i]
		if stopped != nil {
			w.err = stopped
			continue
		}
		report(i, len(writes))
		w.err = l.manager.Replace(ctx, w.item, w.expected, w.next)
		cancelled := w.err != nil && ctx.Err() != nil
		if cancelled || errors.Is(w.err, ErrLocked) {
			stopped = w.err
		} else {
			tried[w.account] = w
		}
	}
	if len(tried) == 0 {
		return stopped
	}
	return errors.Join(stopped, l.recordWrites(tried))
}

// recordWrites saves how the write-backs went, which are given by account.
func (l linker) recordWrites(writes map[string]*writeBack) error {
	return l.store.Update(func(c *vault.Contents) error {
		changed := false
		for _, a := range c.Accounts {
			w, link := writes[a.ID], linkTo(a, l.source)
			if w == nil || link == nil {
				continue
			}
			if link.Item != w.item || link.Secret != w.expected {
				continue // another process has seen the item since
			}
			was := *link
			w.record(a, link)
			if !sameLink(was, *link) {
				changed = true
			}
		}
		return saveIf(changed)
	})
}

func (w writeBack) record(a *vault.Account, link *vault.Link) {
	if w.err != nil {
		link.Problem = explain(w.err)
		if errors.Is(w.err, ErrEdited) {
			link.Conflict = true
		}
		if errors.Is(w.err, ErrGone) {
			link.Gone, a.HandBack = true, true
		}
		return
	}
	link.Secret, link.Problem, link.Conflict = w.next, "", false
	link.Modified, link.Version = time.Time{}, "" // unknown until the item is read again
	if a.Password == w.next {
		markInSync(a, link)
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
	login, err := listing.loginOf(before)
	if err != nil {
		return err
	}
	return l.store.Update(func(c *vault.Contents) error {
		a, err := c.Account(accountID)
		if err != nil {
			return err
		}
		link := linkTo(a, l.source)
		if a.Pending != nil {
			return errUnconfirmed
		}
		if link == nil || link.Item != before.Item {
			return errRaced
		}
		listingIsStale := link.Secret != before.Secret && link.Secret != login.Password
		if listingIsStale {
			return errRaced
		}
		observe(a, link, login, l.now())
		return decide(a, link, login)
	})
}

// loginOf returns the login that a link leads to, or says why the listing lacks it.
func (l *Listing) loginOf(link *vault.Link) (Login, error) {
	for _, login := range l.Logins {
		if login.Item == link.Item {
			return login, nil
		}
	}
	switch {
	case slices.Contains(l.Unreadable, link.Item), slices.Contains(l.Locked, link.Collection):
		return Login{}, ErrWithheld
	case slices.Contains(l.Skipped, link.Item):
		return Login{}, ErrNoLogin
	}
	return Login{}, ErrGone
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
