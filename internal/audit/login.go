package audit

import (
	"cmp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"keyturn/internal/site"
	"keyturn/internal/sitedata"
	"keyturn/vault"
)

// Kinship is what the addresses of two entries with one username say of them.
type Kinship int

// The degrees. Only the user can turn Perhaps into one of the others.
const (
	Separate Kinship = iota
	Perhaps
	OneLogin
)

// place is the part of an entry that tells which login it is.
type place struct {
	user string
	// service is the host and port without sign-in labels, and domain the registrable domain.
	service, domain string
	// group is the shared-credentials group that names the service itself. A
	// tenant below a listed domain is only near it.
	group, nearGroup string
	// former is the historical group that names the service itself.
	former string
	// app is the package of an Android app that has no web address.
	app string
}

func placeOf(e *Entry, lists sitedata.Lists) place {
	p := place{user: strings.ToLower(e.Username)}
	if !e.OnWeb() {
		if scheme, name, _ := strings.Cut(appName(e.URL), "://"); scheme == "android" || scheme == "androidapp" {
			p.app = strings.ToLower(name)
		}
		return p
	}
	service := e.Origin.Service()
	p.service, p.domain = service.HostPort(), site.Registrable(service.Host)
	p.nearGroup, _ = sitedata.Lookup(lists.Groups, e.Origin.Host)
	if service.Port == "" && (lists.Groups[service.Host] != "" || lists.Groups[e.Origin.Host] != "") {
		p.group = p.nearGroup
	}
	if service.Port == "" {
		p.former = cmp.Or(lists.Former[e.Origin.Host], lists.Former[service.Host])
	}
	return p
}

// appDomains returns the domains that an app's package begins with, reversed:
// for com.shop.mail, mail.shop.com and then shop.com.
func (p place) appDomains() (domains []string) {
	labels := strings.Split(p.app, ".")
	slices.Reverse(labels)
	for i := range len(labels) - 1 {
		domains = append(domains, strings.Join(labels[i:], "."))
	}
	return domains
}

// Kinship compares two entries, whatever their passwords. It is for
// asking the user: Entries has the last word on what is one login.
func (e *Entry) Kinship(other *Entry, lists sitedata.Lists) Kinship {
	switch {
	case e.ApartFrom(other):
		return Separate
	case e.SameAs != "" && e.SameAs == other.SameAs:
		return OneLogin
	case !strings.EqualFold(e.Username, other.Username):
		return Separate
	}
	a, b := placeOf(e, lists), placeOf(other, lists)
	same := func(x, y string) bool { return x != "" && x == y }
	switch {
	case same(a.service, b.service), same(a.group, b.group), same(a.app, b.app),
		slices.Contains(a.appDomains(), b.service), slices.Contains(b.appDomains(), a.service):
		return OneLogin
	case same(a.domain, b.domain), same(a.nearGroup, b.nearGroup), same(a.former, b.former),
		slices.Contains(a.appDomains(), b.domain), slices.Contains(b.appDomains(), a.domain),
		e.titleNames(b.domain), other.titleNames(a.domain):
		return Perhaps
	}
	return Separate
}

// ApartFrom reports whether the user has said that the two are separate logins.
func (e *Entry) ApartFrom(other *Entry) bool {
	return slices.Contains(e.Apart, other.ID) || slices.Contains(other.Apart, e.ID)
}

// titleNames reports an entry with no web address whose title has the domain's name in it.
func (e *Entry) titleNames(domain string) bool {
	name, _, _ := strings.Cut(domain, ".")
	if e.OnWeb() || name == "" || site.IsIP(domain) {
		return false
	}
	words := strings.FieldsFunc(strings.ToLower(e.Title), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	return slices.Contains(words, name) || strings.Join(words, "") == strings.ReplaceAll(name, "-", "")
}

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
			crowded[k] = crowded[k] || first[k] != p.service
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
	type key struct{ kind, user, name string }
	holders := map[key][]*Entry{}
	meet := func(e *Entry, k key) {
		if k.name != "" && !slices.ContainsFunc(holders[k], e.join) {
			holders[k] = append(holders[k], e)
		}
	}
	for _, e := range sharing {
		meet(e, key{"said", "", e.SameAs})
	}
	places := make([]place, len(sharing))
	for i, e := range sharing {
		p := placeOf(e, lists)
		meet(e, key{"service", p.user, p.service})
		meet(e, key{"group", p.user, p.group})
		meet(e, key{"app", p.user, p.app})
		places[i] = p
		if k := (key{"domain", p.user, p.domain}); e.OnWeb() {
			holders[k] = append(holders[k], e)
		}
	}
	// An app joins one login at most, or it would tie a domain's tenants together.
	for i, e := range sharing {
		for _, domain := range places[i].appDomains() {
			found := holders[key{"service", places[i].user, domain}]
			if len(found) == 0 {
				if found = holders[key{"domain", places[i].user, domain}]; len(found) > 0 && !sole(places[i].user, domain) {
					break
				}
			}
			if len(found) > 0 {
				if !slices.ContainsFunc(found, func(other *Entry) bool { return other.Login != found[0].Login }) {
					e.join(found[0])
				}
				break
			}
		}
	}
	return slices.DeleteFunc(sharing, func(e *Entry) bool { return e.ID != e.Login })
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
