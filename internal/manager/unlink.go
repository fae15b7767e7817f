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
	var held map[string]string // nil if locked
	if forget {
		err := l.with(ctx, source, func(k linker) error {
			_, listing, err := k.list(ctx)
			if err == nil {
				held = map[string]string{}
			}
			for _, login := range listing.Logins {
				held[login.Item] = login.Password
			}
			return err
		})
		if err != nil && !errors.Is(err, ErrLocked) {
			return u, hint.With(fmt.Errorf("nothing was forgotten, since the vault may hold the only copies: %w", err),
				"put that right, or unlink it and keep the accounts")
		}
	}
	err = l.Vault.Update(func(c *vault.Contents) error {
		marked := map[*vault.Account]bool{}
		for _, a := range c.Accounts {
			link := linkTo(a, name)
			if link == nil {
				continue
			}
			marked[a] = forget && !link.Gone && disposable(a, link) && (held == nil || held[link.Item] == a.Password)
			if owes(a, link) {
				u.Owed++
			}
			detach(a, link)
		}
		u.Forgotten = drop(c, marked)
		u.Kept, u.Unchecked = len(marked)-u.Forgotten, u.Forgotten > 0 && held == nil
		c.Sources = slices.DeleteFunc(c.Sources, func(s *vault.Source) bool { return s.Name == name })
		if name == string(Keyring) {
			c.Settings.Keyring, c.Unlinked, c.KeyringIgnored = vault.Declined, nil, nil
		}
		if l.Tidy != nil {
			l.Tidy(c)
		}
		return nil
	})
	if err == nil && u.Forgotten > 0 {
		err = l.Vault.Update(func(*vault.Contents) error { return nil }) // the previous file becomes the one just written
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	delete(l.managers, addressOf(source))
	delete(l.touched, name)
	return u, err
}
