// Package rotation holds the workflows that the app and the commands share:
// scanning, changing, resolving, resetting, and moving accounts in and out.
//
// Every workflow saves its own progress before it returns, so that a caller
// may vanish at any moment.
package rotation

import (
	"context"
	"sync"
	"time"

	"keyturn/internal/audit"
	"keyturn/internal/manager"
	"keyturn/internal/sitedata"
	"keyturn/internal/web"
	"keyturn/vault"
)

// Clock tells the time and waits.
type Clock interface {
	Now() time.Time
	// Sleep returns ctx's error if it ends first.
	Sleep(ctx context.Context, d time.Duration) error
}

// SystemClock is the real Clock.
type SystemClock struct{}

// Now implements Clock.
func (SystemClock) Now() time.Time { return time.Now().Round(0) }

// Sleep implements Clock.
func (SystemClock) Sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(d):
		return nil
	}
}

// Progress is told how far a long job has come. It may be nil.
type Progress func(done, total int)

// Service runs the workflows on one vault. It is safe for concurrent use.
type Service struct {
	// Vault may be nil for Check, RulesForSite and View, which then see no accounts.
	Vault *vault.Vault
	Net   web.Network
	Clock Clock
	// Locale is the user's language tag, or "".
	Locale string
	// Keyring holds other programs' logins; nil means that none can be linked.
	Keyring manager.Manager
	// ListsDir caches the site lists; if it is empty, they cannot be fetched.
	ListsDir  string
	BreachURL string

	mu    sync.Mutex
	lists sitedata.Lists
	// unsaved holds verdicts between writes, and asked every origin checked so far.
	unsaved map[string]*vault.Site
	asked   map[string]bool

	reviewing sync.Mutex
	reviewed  review
}

// update is Vault.Update for one account, whose password it also scores if that is new.
func (s *Service) update(id string, change func(*vault.Contents, *vault.Account) error) error {
	return s.Vault.Update(func(c *vault.Contents) error {
		a, err := c.Account(id)
		if err != nil {
			return err
		}
		if err := change(c, a); err != nil {
			return err
		}
		score(a)
		return nil
	})
}

// amend is update for a change that cannot fail.
func (s *Service) amend(id string, change func(*vault.Account)) error {
	return s.update(id, func(_ *vault.Contents, a *vault.Account) error {
		change(a)
		return nil
	})
}

func score(a *vault.Account) {
	if a.Password != "" && a.Checks.Strength == 0 {
		a.Checks.Strength = audit.Strengths(context.Background(), []*vault.Account{a}, nil)[0]
	}
}

// Configure changes the user's standing choices.
func (s *Service) Configure(change func(*vault.Settings)) error {
	return s.Vault.Update(func(c *vault.Contents) error {
		before := c.Settings
		if change(&c.Settings); c.Settings == before {
			return vault.ErrNoChange
		}
		return nil
	})
}
