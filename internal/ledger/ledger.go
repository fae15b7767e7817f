// Package ledger makes every write of a password. A change at a site is staged
// and settled in settle.go; what an import or a sync asks for is in package
// intake, below this one. It touches neither the network nor another program.
//
// Every operation saves before it returns, so that a caller may vanish at any moment.
package ledger

import (
	"context"
	"errors"
	"slices"

	"keyturn/internal/audit"
	"keyturn/internal/catalog"
	"keyturn/internal/clock"
	"keyturn/vault"
)

// Progress is told how far a long job has come. It may be nil.
type Progress func(done, total int)

// Ledger keeps one vault's passwords. It is safe for concurrent use.
type Ledger struct {
	// Reader gives the read-only view of the same vault.
	*catalog.Reader
	Clock clock.Clock

	vault   *vault.Vault
	changed func(ctx context.Context, ids []string) error
}

// New returns the ledger of v, which may be nil for one that only reads, and
// sees no accounts. changed is told of the entries whose password has changed.
func New(v *vault.Vault, clk clock.Clock, changed func(ctx context.Context, ids []string) error) *Ledger {
	load := func() (*vault.Contents, error) { return &vault.Contents{}, nil }
	if v != nil {
		load = v.Load
	}
	return &Ledger{Reader: catalog.NewReader(load, clk.Now), Clock: clk, vault: v, changed: changed}
}

// Update changes anything in the vault but a password, and refuses a change
// that would: that is what Stage and Settle are for.
func (l *Ledger) Update(change func(*vault.Contents) error) error {
	return l.vault.Update(func(c *vault.Contents) error {
		before := passwords(c)
		if err := change(c); err != nil {
			return err
		}
		if !slices.Equal(before, passwords(c)) {
			return errors.New("a password may only change through the ledger")
		}
		return nil
	})
}

func passwords(c *vault.Contents) []string {
	all := make([]string, 0, len(c.Accounts))
	for _, a := range c.Accounts {
		all = append(all, a.Password)
		if a.Pending != nil {
			all = append(all, a.Pending.Password)
		}
	}
	return all
}

// UpdateAccount is Update for one account.
func (l *Ledger) UpdateAccount(id string, change func(*vault.Contents, *vault.Account) error) error {
	return l.Update(onAccount(id, change))
}

func onAccount(id string, change func(*vault.Contents, *vault.Account) error) func(*vault.Contents) error {
	return func(c *vault.Contents) error {
		a, err := c.Account(id)
		if err != nil {
			return err
		}
		return change(c, a)
	}
}

// update is UpdateAccount for Stage and Settle, which may change passwords.
func (l *Ledger) update(id string, change func(*vault.Contents, *vault.Account) error) error {
	return l.vault.Update(onAccount(id, func(c *vault.Contents, a *vault.Account) error {
		if err := change(c, a); err != nil {
			return err
		}
		score(a)
		return nil
	}))
}

// updatePasswords may change any account's password, but adds and removes no
// account. It scores the passwords that have changed, and passes them on to the linked managers.
func (l *Ledger) updatePasswords(ctx context.Context, change func(*vault.Contents) error) error {
	var changed []string
	err := l.vault.Update(func(c *vault.Contents) error {
		before := make([]string, len(c.Accounts))
		for i, a := range c.Accounts {
			before[i] = a.Password
		}
		if err := change(c); err != nil {
			return err
		}
		for i, a := range c.Accounts {
			if a.Password != before[i] {
				score(a)
				changed = append(changed, a.ID)
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	_ = l.changed(ctx, changed) // a failure is kept with the link, and retried
	return nil
}

// Amend is UpdateAccount for a change that cannot fail.
func (l *Ledger) Amend(id string, change func(*vault.Account)) error {
	return l.UpdateAccount(id, func(_ *vault.Contents, a *vault.Account) error {
		change(a)
		return nil
	})
}

// score rates the account's password, unless that has been done.
func score(a *vault.Account) {
	if a.Password != "" && a.Checks.Strength == 0 {
		audit.SetStrength(a, audit.Strengths(context.Background(), []*vault.Account{a}, nil)[0])
	}
}
