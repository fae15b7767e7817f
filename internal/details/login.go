package details

import (
	"cmp"
	"slices"

	"keyturn/internal/audit"
	"keyturn/internal/sitedata"
	"keyturn/vault"
)

// MarkOneLogin records the user's word that a and b are one login. entries holds all the entries of both.
func MarkOneLogin(a, b *vault.Account, entries []*vault.Account) {
	tag := cmp.Or(a.SameAs, b.SameAs, min(a.ID, b.ID)+max(a.ID, b.ID))
	for _, e := range entries {
		e.SameAs = tag
		e.Apart = slices.DeleteFunc(e.Apart, func(id string) bool { return includes(entries, id) })
	}
}

// MarkApart records that a login's entries are separate from another entry, unless that is one of them.
func MarkApart(entries []*vault.Account, otherID string) {
	if includes(entries, otherID) {
		return
	}
	for _, e := range entries {
		e.Apart = append(e.Apart, otherID)
	}
}

// SplitOff parts a from the other entries of its login, and from every entry that it could be paired with.
func SplitOff(c *vault.Contents, a *vault.Account, entries []*vault.Account, lists sitedata.Lists) {
	self := audit.Identify(a)
	for _, other := range c.Accounts {
		if other == a {
			continue
		}
		related := self.Kinship(new(audit.Identify(other)), lists) != audit.Separate
		if related || slices.Contains(entries, other) {
			a.Apart = append(a.Apart, other.ID)
		}
	}
	a.SameAs = ""
}

func includes(entries []*vault.Account, id string) bool {
	return slices.ContainsFunc(entries, func(e *vault.Account) bool { return e.ID == id })
}
