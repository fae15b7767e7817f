package survey

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"keyturn/internal/audit"
	"keyturn/internal/hint"
	"keyturn/internal/ledger"
	"keyturn/internal/plain"
	"keyturn/internal/web"
	"keyturn/vault"
)

// Score rates the passwords that have no strength yet, outside the lock.
func (s *Survey) Score(ctx context.Context, progress ledger.Progress) error {
	c, err := s.Ledger.Load()
	if err != nil {
		return err
	}
	accounts := audit.Unscored(c)
	if len(accounts) == 0 {
		return nil
	}
	type scored struct{ id, password string }
	strengths := map[scored]int{}
	for i, strength := range audit.Strengths(ctx, accounts, progress) {
		strengths[scored{accounts[i].ID, accounts[i].Password}] = strength
	}
	return errors.Join(ctx.Err(), s.Ledger.Update(func(c *vault.Contents) error {
		for _, a := range audit.Unscored(c) {
			audit.SetStrength(a, strengths[scored{a.ID, a.Password}])
		}
		return nil
	}))
}

// CheckBreaches checks the passwords that have no recent result. Call it only
// with the user's consent. Those that fail stay unchecked, and the error counts them.
func (s *Survey) CheckBreaches(ctx context.Context, progress ledger.Progress) error {
	c, err := s.Ledger.Load()
	if err != nil {
		return err
	}
	passwords := audit.Unchecked(c, s.Ledger.Clock.Now())
	if len(passwords) == 0 {
		return nil
	}
	seen, checkErr := map[string]int{}, web.ErrOffline
	if !s.Net.Offline {
		client := s.Net.Client()
		defer client.CloseIdleConnections()
		service := audit.BreachService{HTTP: client, URL: s.BreachURL}
		if s.ListsDir != "" {
			service.PauseFile = filepath.Join(s.ListsDir, "breach-pause")
		}
		seen, checkErr = service.Check(ctx, passwords, progress)
	}
	missed := 0
	for _, password := range passwords {
		if _, ok := seen[password]; !ok {
			missed++
		}
	}
	if missed < len(passwords) {
		err = s.Ledger.Update(func(c *vault.Contents) error {
			for _, a := range c.Accounts {
				if count, ok := seen[a.Password]; ok {
					if count > 0 && a.Checks.BreachCount == 0 {
						a.SnoozedUntil = time.Time{} // the snooze was chosen without this news
					}
					a.Checks.BreachCount, a.Checks.BreachChecked = count, s.Ledger.Clock.Now()
				}
			}
			return nil
		})
	}
	if err == nil && missed > 0 {
		err = hint.With(fmt.Errorf("%s not checked for breaches: %w", plain.Count(missed, "password"), checkErr), "that does not mean safe; try again later")
	}
	return err
}
