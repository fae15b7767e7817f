package manager

import (
	"cmp"
	"context"
	"slices"

	"keyturn/vault"
)

// Changed takes the accounts that have a new password. The keyring is given it
// at once. Any other manager may be slow or locked, and must not hold up the
// change: it is left owed, and named by the next call of Touched.
func (l *Links) Changed(ctx context.Context, ids []string) (failure error) {
	c, err := l.store().Load()
	if err != nil {
		return err
	}
	for _, id := range ids {
		a, err := c.Account(id)
		if err != nil {
			continue // deleted meanwhile
		}
		l.touch(a)
		if owes(a, a.Link) {
			err := l.with(ctx, Keyring.Source(""), func(k linker) error { return k.writeBack(ctx, id, false) })
			failure = cmp.Or(failure, err)
		}
	}
	return failure
}

// touch notes the sources that a owes, but for the keyring.
func (l *Links) touch(a *vault.Account) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, link := range a.Links {
		if owes(a, link) {
			if l.touched == nil {
				l.touched = map[string]bool{}
			}
			l.touched[sourceOf(link)] = true
		}
	}
}

// Touched names the sources that have become owed a password since the last call.
func (l *Links) Touched() (names []string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for name := range l.touched {
		names = append(names, name)
	}
	clear(l.touched)
	slices.Sort(names)
	return names
}

// Retry gives the account's password to every item that lacks it, and returns
// the first failure.
func (l *Links) Retry(ctx context.Context, id string) error { return l.write(ctx, id, false) }

// Overwrite is Retry that also replaces the items known to be in conflict.
// What they hold goes to the account's history first.
func (l *Links) Overwrite(ctx context.Context, id string) error { return l.write(ctx, id, true) }

func (l *Links) write(ctx context.Context, id string, overwrite bool) error {
	return l.eachOwed(ctx, id, func(k linker, conflict bool) error {
		if k.source == string(Keyring) {
			return k.writeBack(ctx, id, overwrite && conflict)
		}
		// Listing before and after brings a manager's local copy up to date.
		if _, err := k.read(ctx, false); err != nil {
			return err
		}
		if err := k.writeBack(ctx, id, overwrite && conflict); err != nil {
			return err
		}
		_, err := k.read(ctx, false)
		return err
	})
}

// Adopt settles the conflict that [Conflict] names in the item's favour. The
// account's own password moves to history.
func (l *Links) Adopt(ctx context.Context, id string) error {
	adopted := false
	err := l.eachOwed(ctx, id, func(k linker, conflict bool) error {
		if adopted || !conflict {
			return nil
		}
		adopted = true
		return k.adopt(ctx, id)
	})
	switch {
	case err != nil:
		return err
	case !adopted:
		return errNoConflict
	case l.Arrived != nil:
		err = l.Arrived(ctx, nil)
	}
	if err == nil && l.Adopted != nil {
		err = l.Adopted(ctx, id)
	}
	_ = l.Changed(ctx, []string{id}) // a failure is kept with the link, and retried
	return err
}

// eachOwed runs job for each manager that lacks the account's password. It tells
// job whether the two were in conflict when the user was last shown them.
func (l *Links) eachOwed(ctx context.Context, id string, job func(k linker, conflict bool) error) error {
	c, err := l.store().Load()
	if err != nil {
		return err
	}
	a, err := c.Account(id)
	if err != nil {
		return err
	}
	for _, link := range links(a) {
		source := Keyring.Source("")
		if s := findSource(c, link.Source); s != nil {
			source = *s
		}
		if owes(a, link) {
			if err := l.with(ctx, source, func(k linker) error { return job(k, inConflict(a, link)) }); err != nil {
				return err
			}
		}
	}
	return nil
}
