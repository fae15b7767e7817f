// Package sitedata fetches and reads the public lists of change pages,
// password rules, shared logins, passkey sites and breaches.
package sitedata

import (
	"iter"
	"net/url"
	"regexp"
	"strings"
	"sync"
	"time"

	"keyturn/internal/site"
)

// Lists holds the lists, keyed by domain. The zero value is empty and ready to use.
type Lists struct {
	ChangePages map[string]string
	Rules       map[string]string
	// Groups gives domains that share one login the same name, and Former those that once did.
	Groups, Former map[string]string
	Passkeys       map[string]bool
	// PasskeyHelp holds a help page for some of Passkeys.
	PasskeyHelp map[string]string
	// Breaches holds the day on which a site last lost passwords.
	Breaches map[string]time.Time

	// related holds the domains at which a domain's login also works, the likeliest first.
	related map[string][]string
	copies  map[string]record
	tried   time.Time
}

// Empty reports whether no list has been loaded.
func (l Lists) Empty() bool { return len(l.copies) == 0 && len(l.ChangePages) == 0 }

// Entry is what a list says about a host. It is zero if the list says nothing.
type Entry struct {
	Value string
	// For is the domain that it is listed under.
	For string
}

// ChangePage returns the page that is listed for host.
func (l Lists) ChangePage(host string) Entry { return l.nearest(l.ChangePages, host) }

// RulesFor returns the password rules that are listed for host.
func (l Lists) RulesFor(host string) Entry { return l.nearest(l.Rules, host) }

// PasskeySite returns the entry that says host has passkeys. Its value is a help page, or "".
func (l Lists) PasskeySite(host string) Entry {
	domain := listedDomain(l.Passkeys, l.related, host)
	return Entry{l.PasskeyHelp[domain], domain}
}

// LastBreach returns when host, or a domain above it, last lost passwords. The domain is "" if none did.
func (l Lists) LastBreach(host string) (day time.Time, domain string) {
	if len(l.Breaches) > 0 {
		for d := range domains(host) {
			if when := l.Breaches[d]; when.After(day) {
				day, domain = when, d
			}
		}
	}
	return day, domain
}

// nearest falls back on an entry for host's public suffix, like gov.br, whose
// owner may run one sign-in for all that lies below it.
func (l Lists) nearest(list map[string]string, host string) Entry {
	domain := listedDomain(list, l.related, host)
	if domain == "" && len(list) > 0 && !site.IsIP(host) {
		_, suffix, _ := strings.Cut(site.Registrable(host), ".")
		if strings.Contains(suffix, ".") && list[suffix] != "" {
			domain = suffix
		}
	}
	return Entry{list[domain], domain}
}

// listedDomain returns the listed domain that covers host, or else one that shares its login, or else "".
func listedDomain[V any](list map[string]V, related map[string][]string, host string) string {
	if domain := covering(list, host); domain != "" {
		return domain
	}
	others, _ := Lookup(related, host)
	for _, other := range others {
		if domain := covering(list, other); domain != "" {
			return domain
		}
	}
	return ""
}

// Lookup returns the entry for the most specific domain that covers host,
// going no higher than its registrable domain.
func Lookup[V any](list map[string]V, host string) (value V, found bool) {
	value, found = list[covering(list, host)]
	return value, found
}

func covering[V any](list map[string]V, host string) string {
	if len(list) > 0 {
		for domain := range domains(host) {
			if _, found := list[domain]; found {
				return domain
			}
		}
	}
	return ""
}

// domains yields host and each domain above it, down to the registrable one.
func domains(host string) iter.Seq[string] {
	return func(yield func(string) bool) {
		top := site.Registrable(host)
		for yield(host) && len(host) > len(top) {
			_, host, _ = strings.Cut(host, ".")
		}
	}
}

// IsReset reports whether an address reads like that of a page for a
// forgotten password. The list does not tell those from change pages.
func IsReset(address string) bool {
	u, err := url.Parse(strings.ToLower(address))
	if err != nil {
		return false
	}
	text := strings.TrimSuffix(u.Hostname(), site.Registrable(u.Hostname())) + " " + u.RequestURI() + " " + u.Fragment
	return resetWords().MatchString(text)
}

var resetWords = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(^|[^p])reset|forg[eo]t|recover|lost.?p(w|ass)|vergessen|oubli|olvid|esquec|recuper|dimentic`)
})
