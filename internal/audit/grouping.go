package audit

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"keyturn/internal/sitedata"
	"keyturn/vault"
)

// LoginOf returns the accounts of c that are one login with a, a among them.
func LoginOf(c *vault.Contents, a *vault.Account, lists sitedata.Lists) (accounts []*vault.Account) {
	self := new(Identify(a))
	var sharing []*Entry
	for _, other := range c.Accounts {
		if other == a {
			sharing = append(sharing, self)
		} else if other.Password == a.Password && a.Password != "" {
			sharing = append(sharing, new(Identify(other)))
		}
	}
	intoLogins(sharing, lists, soleServices(c))
	for _, e := range self.Entries {
		accounts = append(accounts, e.Account)
	}
	return accounts
}

// soleServices returns a test for a user having one service alone on a domain.
// It ignores passwords, so that changing one tenant's cannot hand an app to the other.
func soleServices(c *vault.Contents) func(user, domain string) bool {
	type key struct{ user, domain string }
	crowded := sync.OnceValue(func() map[key]bool {
		first, crowded := map[key]string{}, map[key]bool{}
		for _, a := range c.Accounts {
			p := placeOf(new(Identify(a)), sitedata.Lists{})
			k := key{p.user, p.domain}
			first[k] = cmp.Or(first[k], p.service)
			if first[k] != p.service {
				crowded[k] = true
			}
		}
		return crowded
	})
	return func(user, domain string) bool { return !crowded()[key{user, domain}] }
}

// intoLogins sets Entries and Login for entries that share one password, and
// returns an entry of each login. It works by keys rather than comparing every
// pair, as one password may be on thousands of accounts.
func intoLogins(sharing []*Entry, lists sitedata.Lists, sole func(user, domain string) bool) (logins []*Entry) {
	for i, e := range sharing {
		e.Entries, e.Login = sharing[i:i+1:i+1], e.ID
	}
	if len(sharing) == 1 {
		return sharing
	}
	// In the order of their ids, so that the order of an import decides nothing.
	sharing = slices.SortedFunc(slices.Values(sharing), func(a, b *Entry) int { return strings.Compare(a.ID, b.ID) })
	index := loginIndex{}
	for _, e := range sharing {
		index.joinOrAdd(e, indexKey{byUsersWord, "", e.SameAs})
	}
	places := make([]place, len(sharing))
	for i, e := range sharing {
		p := placeOf(e, lists)
		places[i] = p
		index.joinOrAdd(e, indexKey{byService, p.user, p.service})
		index.joinOrAdd(e, indexKey{byGroup, p.user, p.group})
		index.joinOrAdd(e, indexKey{byApp, p.user, p.app})
		if e.OnWeb() {
			domain := indexKey{byDomain, p.user, p.domain}
			index[domain] = append(index[domain], e)
		}
	}
	for i, e := range sharing {
		if web := index.siteOfApp(places[i], sole); web != nil {
			e.join(web)
		}
	}
	return slices.DeleteFunc(sharing, func(e *Entry) bool { return e.ID != e.Login })
}

// loginIndex finds the entries that have something in common.
type loginIndex map[indexKey][]*Entry

type indexKey struct {
	kind       keyKind
	user, name string
}

type keyKind int

const (
	byUsersWord keyKind = iota
	byService
	byGroup
	byApp
	byDomain
)

// joinOrAdd joins e to the first login under key that takes it, or else adds e as another.
func (index loginIndex) joinOrAdd(e *Entry, key indexKey) {
	if key.name == "" {
		return
	}
	for _, other := range index[key] {
		if e.join(other) {
			return
		}
	}
	index[key] = append(index[key], e)
}

// siteOfApp returns an entry of the one login that an app belongs to, or nil.
// An app that fits several joins none, or it would tie a domain's tenants together.
func (index loginIndex) siteOfApp(app place, sole func(user, domain string) bool) *Entry {
	for _, domain := range app.appDomains() {
		if found := index[indexKey{byService, app.user, domain}]; len(found) > 0 {
			return onlyLogin(found)
		}
		if found := index[indexKey{byDomain, app.user, domain}]; len(found) > 0 {
			if !sole(app.user, domain) {
				return nil
			}
			return onlyLogin(found)
		}
	}
	return nil
}

// onlyLogin returns the first entry if all are one login, and otherwise nil.
func onlyLogin(entries []*Entry) *Entry {
	for _, e := range entries {
		if e.Login != entries[0].Login {
			return nil
		}
	}
	return entries[0]
}

// join makes two logins one, unless the user has said that they are not.
func (e *Entry) join(other *Entry) bool {
	if e.Login == other.Login {
		return true
	}
	for _, mine := range e.Entries {
		if slices.ContainsFunc(other.Entries, mine.ApartFrom) {
			return false
		}
	}
	all, login := slices.Concat(other.Entries, e.Entries), min(e.Login, other.Login)
	for _, member := range all {
		member.Entries, member.Login = all, login
	}
	return true
}
