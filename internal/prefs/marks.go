package prefs

import (
	"errors"
	"slices"
	"time"

	"keyturn/internal/audit"
	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
	"keyturn/vault"
)

// Marks is what the user has said about reporting on a login.
type Marks struct {
	Starred, Ignored bool
	SnoozedUntil     time.Time
	Dismissed        []string
}

func marksOf(a *vault.Account) Marks {
	return Marks{a.Starred, a.Ignored, a.SnoozedUntil, slices.Clone(a.Dismissed)}
}

func (m Marks) putOn(a *vault.Account) {
	a.Starred, a.Ignored, a.SnoozedUntil, a.Dismissed = m.Starred, m.Ignored, m.SnoozedUntil, m.Dismissed
}

// Dismiss hides one kind of finding for good, or shows it again.
func (m *Marks) Dismiss(kind audit.Kind, dismissed bool) {
	m.Dismissed = slices.DeleteFunc(m.Dismissed, func(k string) bool { return k == string(kind) })
	if dismissed {
		m.Dismissed = append(m.Dismissed, string(kind))
	}
}

// Mark changes the marks of every entry of the logins, in one write.
func (s *Store) Mark(logins []catalog.Item, change func(*Marks)) (ledger.Undo, error) {
	ids := catalog.EntryIDs(logins)
	before := map[string]Marks{}
	err := s.Ledger.Update(func(c *vault.Contents) error {
		for _, a := range c.Accounts {
			if ids[a.ID] {
				before[a.ID] = marksOf(a)
				m := marksOf(a)
				change(&m)
				m.putOn(a)
			}
		}
		return nil
	})
	return func() error { return s.restore(before) }, err
}

// restore puts marks back on the entries that still exist, by id.
func (s *Store) restore(marks map[string]Marks) error {
	return s.Ledger.Update(func(c *vault.Contents) error {
		for _, a := range c.Accounts {
			if m, ok := marks[a.ID]; ok {
				m.putOn(a)
			}
		}
		return nil
	})
}

// Snooze hides the account's findings for some days; 0 brings them back.
func (s *Store) Snooze(id string, days int) error {
	if days < 0 || days > 36500 {
		return errors.New("a snooze lasts from 0 to 36500 days")
	}
	return s.Ledger.AmendLogin(id, func(a *vault.Account) {
		a.SnoozedUntil = time.Time{}
		if days > 0 {
			a.SnoozedUntil = s.Ledger.Clock.Now().AddDate(0, 0, days)
		}
	})
}

// Dismiss hides one kind of finding for the account for good, or shows it again.
func (s *Store) Dismiss(id string, kind audit.Kind, dismissed bool) error {
	return s.Ledger.AmendLogin(id, func(a *vault.Account) {
		m := marksOf(a)
		m.Dismiss(kind, dismissed)
		m.putOn(a)
	})
}
