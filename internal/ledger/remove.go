package ledger

import (
	"maps"
	"slices"

	"keyturn/internal/catalog"
	"keyturn/internal/details"
	"keyturn/internal/manager"
	"keyturn/vault"
)

// Remove deletes one entry and its history.
func (l *Ledger) Remove(id string) error {
	_, err := l.remove(map[string]bool{id: true})
	return err
}

// RemoveLogins deletes every entry of the logins in one write, or none.
func (l *Ledger) RemoveLogins(logins []catalog.Item) (Undo, error) {
	return l.remove(catalog.EntryIDs(logins))
}

func (l *Ledger) remove(ids map[string]bool) (Undo, error) {
	var removed []*vault.Account
	var sites map[string]*vault.Site
	err := l.vault.Update(func(c *vault.Contents) error {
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
			removed = append(removed, a)
			manager.Release(c, a)
		}
		if len(removed) == 0 {
			return vault.ErrNoAccount
		}
		c.Accounts = slices.DeleteFunc(c.Accounts, func(a *vault.Account) bool { return ids[a.ID] })
		sites = maps.Clone(c.Sites)
		details.ForgetUnusedSites(c)
		maps.DeleteFunc(sites, func(origin string, _ *vault.Site) bool { return c.Sites[origin] != nil })
		return nil
	})
	return func() error { return l.putBack(removed, sites) }, err
}

// putBack returns removed entries, and their sites' verdicts, to the vault.
// It never replaces an entry that is there.
func (l *Ledger) putBack(removed []*vault.Account, sites map[string]*vault.Site) error {
	return l.vault.Update(func(c *vault.Contents) error {
		present := map[string]bool{}
		for _, a := range c.Accounts {
			present[a.ID] = true
		}
		for _, a := range removed {
			if !present[a.ID] {
				c.Accounts = append(c.Accounts, a)
				manager.Reclaim(c, a)
			}
		}
		if len(sites) > 0 {
			merged := maps.Clone(sites)
			maps.Copy(merged, c.Sites)
			c.Sites = merged
		}
		return nil
	})
}
