// Package prefs saves what the user has said about being reminded: settings,
// stars, snoozes and answers about passkeys. It changes no password.
package prefs

import (
	"keyturn/internal/ledger"
	"keyturn/vault"
)

// Store saves preferences in one vault.
type Store struct{ Ledger *ledger.Ledger }

// Configure changes the user's standing choices.
func (s *Store) Configure(change func(*vault.Settings)) error {
	return s.Ledger.Update(func(c *vault.Contents) error {
		before := c.Settings
		change(&c.Settings)
		if c.Settings == before {
			return vault.ErrNoChange
		}
		return nil
	})
}
