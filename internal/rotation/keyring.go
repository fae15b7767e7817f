package rotation

import (
	"context"
	"fmt"

	"keyturn/internal/manager"
	"keyturn/internal/plain"
	"keyturn/vault"
)

// KeyringNotice tells the user what linking does.
const KeyringNotice = "Other programs keep web logins in your OS keyring. Linked logins are read at every launch, " +
	"and a confirmed change is written back to the same item. Wi-Fi keys, tokens and the like are left alone."

func (s *Service) linker() (manager.Linker, error) {
	if s.Keyring == nil {
		return manager.Linker{}, vault.ErrNoKeyring
	}
	return manager.Linker{Store: s.Vault, Manager: s.Keyring, Now: s.Clock.Now}, nil
}

// CountKeyringLogins returns how many web logins could be linked.
func (s *Service) CountKeyringLogins(ctx context.Context) (int, error) {
	l, err := s.linker()
	if err != nil {
		return 0, err
	}
	return l.Count(ctx)
}

// LinkKeyring links the keyring's web logins, now and at every later launch.
func (s *Service) LinkKeyring(ctx context.Context, dryRun bool) (manager.Summary, error) {
	l, err := s.linker()
	if err != nil {
		return manager.Summary{}, err
	}
	if s.Vault == nil && dryRun {
		count, err := l.Count(ctx)
		return manager.Summary{Added: count}, err
	}
	summary, err := l.Sync(ctx, dryRun)
	if err != nil || dryRun {
		return summary, err
	}
	if err := s.Configure(func(set *vault.Settings) { set.Keyring = vault.Granted }); err != nil {
		return summary, err
	}
	return summary, s.Score(ctx, nil)
}

// SyncKeyring brings linked logins up to date, if the user has chosen to link them.
func (s *Service) SyncKeyring(ctx context.Context) (manager.Summary, error) {
	c, err := s.load()
	if err != nil || c.Settings.Keyring != vault.Granted {
		return manager.Summary{}, err
	}
	l, err := s.linker()
	if err != nil {
		return manager.Summary{}, err
	}
	summary, err := l.Sync(ctx, false)
	if err == nil && summary.Added+summary.Updated > 0 {
		err = s.Score(ctx, nil)
	}
	return summary, err
}

// WriteBack gives a linked account's password to its keyring item. An item
// that someone has edited meanwhile is replaced only with overwrite.
func (s *Service) WriteBack(ctx context.Context, id string, overwrite bool) error {
	l, err := s.linker()
	if err != nil {
		return err
	}
	return l.WriteBack(ctx, id, overwrite)
}

// Adopt makes the keyring item's password the account's, whose own moves to history.
func (s *Service) Adopt(ctx context.Context, id string) error {
	l, err := s.linker()
	if err != nil {
		return err
	}
	if err := l.Adopt(ctx, id); err != nil {
		return err
	}
	return s.Score(ctx, nil)
}

// LinkState says how the account stands with its keyring item, or returns "".
func (it Item) LinkState() string {
	switch link := it.Link; {
	case link == nil:
		return ""
	case link.Gone:
		return "its keyring item is gone"
	case link.Conflict:
		return "its keyring item was edited elsewhere, and holds a different password"
	case manager.Owed(it.Account) && link.Problem != "":
		return "its keyring item is not updated yet: " + plain.Text(link.Problem)
	case manager.Owed(it.Account):
		return "its keyring item is not updated yet"
	}
	return "its keyring item has this password"
}

// DescribeLinking words what linking did.
func DescribeLinking(s manager.Summary) string {
	text := fmt.Sprintf("Keyring logins: %d added, %d updated, %d unchanged, %d removed.", s.Added, s.Updated, s.Unchanged, s.Removed)
	if s.Unreadable+s.Locked > 0 {
		text += " Part of the keyring is locked: unlock it to read the rest."
	}
	if s.Owed > 0 {
		text += " " + plain.Count(s.Owed, "item") + " could not be given the changed password."
	}
	return text
}
