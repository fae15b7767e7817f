package manager

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"keyturn/internal/hint"
	"keyturn/vault"
)

// Unlinked is what became of the accounts of a link that has ended.
type Unlinked struct {
	Kept, Forgotten int
	// Owed counts the kept accounts whose passwords the manager lacks.
	Owed int
	// Unchecked is set if accounts were forgotten while the manager was locked.
	Unchecked bool
}

// Unlink ends a link, and leaves the manager as it is. With forget it deletes
// the accounts that hold nothing the manager lacks, from the previous vault
// file too. A manager that is locked is taken to be as it was last read.
func (l *Links) Unlink(ctx context.Context, name string, forget bool) (u Unlinked, err error) {
	source, err := l.source(name)
	if err != nil {
		return u, err
	}
	var held map[string]string
	if forget {
		held, err = l.passwordsIn(ctx, source)
		if err != nil && !errors.Is(err, ErrLocked) {
			return u, hint.With(fmt.Errorf("nothing was forgotten, since the vault may hold the only copies: %w", err),
				"put that right, or unlink it and keep the logins")
		}
	}
	locked := errors.Is(err, ErrLocked)
	shouldForget := func(a *vault.Account, link *vault.Link) bool {
		stillHeld := locked || held[link.Item] == a.Password
		return forget && !link.Gone && stillHeld && isMereCopy(a, link)
	}

	err = l.Vault.Update(func(c *vault.Contents) error {
		u = removeSource(c, name, shouldForget)
		if l.Tidy != nil {
			l.Tidy(c)
		}
		return nil
	})
	u.Unchecked = locked && u.Forgotten > 0
	if err == nil && u.Forgotten > 0 {
		// A second write replaces the previous file, which still has the forgotten accounts.
		err = l.Vault.Update(func(*vault.Contents) error { return nil })
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	delete(l.managers, addressOf(source))
	delete(l.touched, name)
	return u, err
}

// passwordsIn returns what a manager holds now, by item.
func (l *Links) passwordsIn(ctx context.Context, source vault.Source) (map[string]string, error) {
	held := map[string]string{}
	err := l.with(ctx, source, func(k linker) error {
		_, listing, err := k.list(ctx)
		for _, login := range listing.Logins {
			held[login.Item] = login.Password
		}
		return err
	})
	return held, err
}

// removeSource takes a source and its links out of c, and the accounts that shouldForget picks.
func removeSource(c *vault.Contents, name string, shouldForget func(*vault.Account, *vault.Link) bool) Unlinked {
	var u Unlinked
	marked := map[*vault.Account]bool{}
	for _, a := range c.Accounts {
		link := linkTo(a, name)
		if link == nil {
			continue
		}
		marked[a] = shouldForget(a, link)
		if owes(a, link) {
			u.Owed++
		}
		detach(a, link)
	}
	u.Forgotten = deleteAccounts(c, marked)
	u.Kept = len(marked) - u.Forgotten
	c.Sources = slices.DeleteFunc(c.Sources, func(s *vault.Source) bool { return s.Name == name })
	if name == string(Keyring) {
		c.Settings.Keyring = vault.Declined
		c.Unlinked, c.KeyringIgnored = nil, nil
	}
	return u
}
