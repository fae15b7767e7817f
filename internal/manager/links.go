package manager

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"keyturn/internal/plain"
	"keyturn/vault"
)

// KeyringNotice tells the user what linking does.
const KeyringNotice = "Other programs keep web logins in your OS keyring. Linked logins are read at every launch, " +
	"and a confirmed change is written back to the same item. Wi-Fi keys, tokens and the like are left alone."

// Links keeps one vault's linked logins in step.
type Links struct {
	// Vault may be nil where there is none yet, and Keyring where none can be linked.
	Vault   *vault.Vault
	Keyring Manager
	Now     func() time.Time
	// Score rates the passwords that have come in.
	Score func(context.Context) error
}

func (s *Links) linker() (Linker, error) {
	if s.Keyring == nil {
		return Linker{}, vault.ErrNoKeyring
	}
	return Linker{Store: s.Vault, Manager: s.Keyring, Now: s.Now}, nil
}

// CountKeyringLogins returns how many web logins could be linked.
func (s *Links) CountKeyringLogins(ctx context.Context) (int, error) {
	l, err := s.linker()
	if err != nil {
		return 0, err
	}
	return l.Count(ctx)
}

// LinkKeyring links the keyring's web logins, now and at every later launch.
func (s *Links) LinkKeyring(ctx context.Context, dryRun bool) (Summary, error) {
	l, err := s.linker()
	if err != nil {
		return Summary{}, err
	}
	if s.Vault == nil && dryRun {
		count, err := l.Count(ctx)
		return Summary{Added: count}, err
	}
	summary, err := l.Sync(ctx, dryRun)
	if err != nil || dryRun {
		return summary, err
	}
	err = s.Vault.Update(func(c *vault.Contents) error {
		was := c.Settings.Keyring
		c.Settings.Keyring = vault.Granted
		return saveIf(was != vault.Granted)
	})
	if err != nil {
		return summary, err
	}
	return summary, s.Score(ctx)
}

// SyncKeyring brings linked logins up to date, if the user has chosen to link them.
func (s *Links) SyncKeyring(ctx context.Context) (Summary, error) {
	if s.Vault == nil {
		return Summary{}, nil
	}
	c, err := s.Vault.Load()
	if err != nil || c.Settings.Keyring != vault.Granted {
		return Summary{}, err
	}
	l, err := s.linker()
	if err != nil {
		return Summary{}, err
	}
	summary, err := l.Sync(ctx, false)
	if err == nil && summary.Added+summary.Updated > 0 {
		err = s.Score(ctx)
	}
	return summary, err
}

// WriteBack gives a linked account's password to its keyring item. An item
// that someone has edited meanwhile is replaced only with overwrite.
func (s *Links) WriteBack(ctx context.Context, id string, overwrite bool) error {
	l, err := s.linker()
	if err != nil {
		return err
	}
	return l.WriteBack(ctx, id, overwrite)
}

// Changed writes back the accounts' new passwords, even once ctx has ended.
func (s *Links) Changed(ctx context.Context, ids []string) error {
	c, err := s.Vault.Load()
	if err != nil {
		return err
	}
	for _, id := range ids {
		if a, missing := c.Account(id); missing == nil && Owed(a) {
			err = cmp.Or(err, s.WriteBack(context.WithoutCancel(ctx), id, false))
		}
	}
	return err
}

// Adopt makes the keyring item's password the account's, whose own moves to history.
func (s *Links) Adopt(ctx context.Context, id string) error {
	l, err := s.linker()
	if err != nil {
		return err
	}
	if err := l.Adopt(ctx, id); err != nil {
		return err
	}
	return s.Score(ctx)
}

// DescribeLinking words what linking did.
func DescribeLinking(s Summary) string {
	text := fmt.Sprintf("Keyring logins: %d added, %d updated, %d unchanged, %d removed.", s.Added, s.Updated, s.Unchanged, s.Removed)
	if s.Unreadable+s.Locked > 0 {
		text += " Part of the keyring is locked: unlock it to read the rest."
	}
	if s.Owed > 0 {
		text += " " + plain.Count(s.Owed, "item") + " could not be given the changed password."
	}
	return text
}
