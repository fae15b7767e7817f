package audit

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"keyturn/internal/site"
	"keyturn/internal/sitedata"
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
		p.app = strings.ToLower(androidPackage(e.URL))
		return p
	}
	service := e.Origin.Service()
	p.service, p.domain = service.HostPort(), site.Registrable(service.Host)
	p.nearGroup, _ = sitedata.Lookup(lists.Groups, e.Origin.Host)
	if service.Port != "" {
		return p // the lists speak of standard ports only
	}
	if lists.Groups[service.Host] != "" || lists.Groups[e.Origin.Host] != "" {
		p.group = p.nearGroup
	}
	p.former = cmp.Or(lists.Former[e.Origin.Host], lists.Former[service.Host])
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
	switch {
	case a.sameService(b):
		return OneLogin
	case a.related(b), e.titleNames(b.domain), other.titleNames(a.domain):
		return Perhaps
	}
	return Separate
}

// same reports two names that are known, and equal.
func same(x, y string) bool { return x != "" && x == y }

// sameService reports two places that surely share their logins.
func (p place) sameService(q place) bool {
	appOfSite := slices.Contains(p.appDomains(), q.service) || slices.Contains(q.appDomains(), p.service)
	return same(p.service, q.service) || same(p.group, q.group) || same(p.app, q.app) || appOfSite
}

// related reports two places that have one owner, and so may share their logins.
func (p place) related(q place) bool {
	appOfDomain := slices.Contains(p.appDomains(), q.domain) || slices.Contains(q.appDomains(), p.domain)
	return same(p.domain, q.domain) || same(p.nearGroup, q.nearGroup) || same(p.former, q.former) || appOfDomain
}

// LoginKinship compares the logins of two entries, by their closest entries.
func (e *Entry) LoginKinship(other *Entry, lists sitedata.Lists) Kinship {
	closest := Separate
	for _, mine := range e.Entries {
		for _, theirs := range other.Entries {
			if mine.ApartFrom(theirs) {
				return Separate
			}
			kinship := mine.Kinship(theirs, lists)
			// An app that has found its site may fit another too, which is no proof.
			if mine.OnWeb() != e.LoginOnWeb() || theirs.OnWeb() != other.LoginOnWeb() {
				kinship = min(kinship, Perhaps)
			}
			closest = max(closest, kinship)
		}
	}
	return closest
}

// LoginOnWeb reports whether any entry of the login has a web address.
func (e *Entry) LoginOnWeb() bool { return slices.ContainsFunc(e.Entries, (*Entry).OnWeb) }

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
