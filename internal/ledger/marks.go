package ledger

import (
	"maps"
	"slices"
	"time"

	"keyturn/internal/audit"
	"keyturn/internal/manager"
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
	if m.Dismissed = slices.DeleteFunc(m.Dismissed, func(k string) bool { return k == string(kind) }); dismissed {
		m.Dismissed = append(m.Dismissed, string(kind))
	}
}

// Undo takes back a Mark or a RemoveLogins. It never touches the password of
// an account that is in the vault.
type Undo struct {
	marks   map[string]Marks
	removed []*vault.Account
	sites   map[string]*vault.Site
}

func entryIDs(logins []Item) map[string]bool {
	ids := map[string]bool{}
	for _, it := range logins {
		for _, e := range it.Entries {
			ids[e.ID] = true
		}
	}
	return ids
}

// Mark changes the marks of every entry of the logins, in one write.
func (l *Ledger) Mark(logins []Item, change func(*Marks)) (Undo, error) {
	ids, undo := entryIDs(logins), Undo{marks: map[string]Marks{}}
	return undo, l.Update(func(c *vault.Contents) error {
		for _, a := range c.Accounts {
			if ids[a.ID] {
				m := marksOf(a)
				undo.marks[a.ID] = marksOf(a)
				change(&m)
				m.putOn(a)
			}
		}
		return nil
	})
}

// RemoveLogins deletes every entry of the logins in one write, or none.
func (l *Ledger) RemoveLogins(logins []Item) (Undo, error) { return l.remove(entryIDs(logins)) }

func (l *Ledger) remove(ids map[string]bool) (undo Undo, err error) {
	err = l.vault.Update(func(c *vault.Contents) error {
		for _, a := range c.Accounts {
			if !ids[a.ID] {
				continue
			}
			// Only a staged password or a reset can be on its way to a site.
			if a.Pending != nil || a.Reset != nil {
				release, err := l.vault.Claim(a.ID)
				if err != nil {
					return err
				}
				release()
			}
			undo.removed = append(undo.removed, a)
			manager.Release(c, a)
		}
		if len(undo.removed) == 0 {
			return vault.ErrNoAccount
		}
		c.Accounts = slices.DeleteFunc(c.Accounts, func(a *vault.Account) bool { return ids[a.ID] })
		undo.sites = maps.Clone(c.Sites)
		ForgetUnusedSites(c)
		maps.DeleteFunc(undo.sites, func(origin string, _ *vault.Site) bool { return c.Sites[origin] != nil })
		return nil
	})
	return undo, err
}

// Undo puts back what u holds.
func (l *Ledger) Undo(u Undo) error {
	return l.vault.Update(func(c *vault.Contents) error {
		present := map[string]bool{}
		for _, a := range c.Accounts {
			present[a.ID] = true
			if m, ok := u.marks[a.ID]; ok {
				m.putOn(a)
			}
		}
		for _, a := range u.removed {
			if present[a.ID] {
				continue
			}
			c.Accounts = append(c.Accounts, a)
			manager.Reclaim(c, a)
		}
		if len(u.sites) > 0 {
			sites := maps.Clone(u.sites)
			maps.Copy(sites, c.Sites)
			c.Sites = sites
		}
		return nil
	})
}
