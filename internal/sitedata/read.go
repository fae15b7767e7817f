package sitedata

import (
	"bytes"
	"encoding/json"
	"errors"
	"net/url"
	"slices"
	"strings"
	"time"

	"keyturn/internal/password"
	"keyturn/internal/plain"
	"keyturn/internal/site"
)

var errShape = errors.New("it is not JSON in this list's shape")

// entryCount counts a list's entries.
type entryCount struct{ valid, dropped int }

// countEntry counts an entry as valid if it is a V, and take accepts it.
func countEntry[V any](t *entryCount, entry json.RawMessage, take func(V) bool) {
	var value V
	if json.Unmarshal(entry, &value) == nil && take(value) {
		t.valid++
	} else {
		t.dropped++
	}
}

func withoutBOM(data []byte) []byte { return bytes.TrimPrefix(data, []byte("\ufeff")) }

// array reads a list that is a JSON array.
func array[V any](data []byte, take func(V) bool) (t entryCount, err error) {
	var entries []json.RawMessage
	if json.Unmarshal(withoutBOM(data), &entries) != nil || entries == nil {
		return t, errShape
	}
	for _, entry := range entries {
		countEntry(&t, entry, take)
	}
	return t, nil
}

// byDomain reads a list that is a JSON object with domains for keys.
func byDomain[V any](data []byte, take func(domain string, value V) bool) (t entryCount, err error) {
	var entries map[string]json.RawMessage
	if json.Unmarshal(withoutBOM(data), &entries) != nil || entries == nil {
		return t, errShape
	}
	for key, entry := range entries {
		domain := asDomain(key)
		countEntry(&t, entry, func(value V) bool { return domain != "" && take(domain, value) })
	}
	return t, nil
}

// asDomain spells a domain as hosts are spelled, or returns "" if it is none.
func asDomain(text string) string {
	if strings.ContainsAny(text, `/\:@?#`) {
		return ""
	}
	origin, _ := site.Parse(text)
	return origin.Host
}

// safeToOpen reports whether a list may name that page for domain: it must be
// https, and a public site's page must not be on the user's machine or a bare address.
func safeToOpen(page, domain string) bool {
	const maxLength = 2000
	u, err := url.Parse(page)
	isPrintable := len(page) <= maxLength && plain.Text(page) == page
	if err != nil || u.Host == "" || u.User != nil || !isPrintable {
		return false
	}
	origin, err := site.Parse(page)
	if site.IsLoopback(origin.Host) {
		return site.IsLoopback(domain)
	}
	isPublicName := !site.IsIP(origin.Host) && strings.Contains(origin.Host, ".")
	return err == nil && u.Scheme == "https" && (origin.Host == domain || isPublicName)
}

func readPages(c *cache, data []byte, _ time.Time) (entryCount, error) {
	c.Pages = map[string]string{}
	return byDomain(data, func(domain, page string) bool {
		if !safeToOpen(page, domain) {
			return false
		}
		c.Pages[domain] = page
		return true
	})
}

func readRules(c *cache, data []byte, _ time.Time) (entryCount, error) {
	type entry struct {
		Text string `json:"password-rules"`
	}
	const maxLength = 1000
	c.Rules = map[string]string{}
	return byDomain(data, func(domain string, e entry) bool {
		rules, err := password.Parse(e.Text)
		if err != nil || e.Text == "" || len(e.Text) > maxLength {
			return false
		}
		if _, err := password.Generate(rules, password.Style{}); err != nil {
			return false
		}
		c.Rules[domain] = e.Text
		return true
	})
}

func readShared(c *cache, data []byte, _ time.Time) (entryCount, error) {
	return readGroups(&c.Shared, data)
}

func readFormer(c *cache, data []byte, _ time.Time) (entryCount, error) {
	return readGroups(&c.Former, data)
}

func readGroups(into *[]sharing, data []byte) (entryCount, error) {
	*into = nil
	return array(data, func(e sharing) bool {
		for _, members := range [][]string{e.Shared, e.From, e.To} {
			for i := range members {
				members[i] = asDomain(members[i])
			}
		}
		if all := e.members(); len(all) < 2 || slices.Contains(all, "") {
			return false
		}
		*into = append(*into, e)
		return true
	})
}

func readPasskeys(c *cache, data []byte, _ time.Time) (entryCount, error) {
	c.Passkeys = nil
	return array(data, func(domain string) bool {
		domain = asDomain(domain)
		if domain != "" {
			c.Passkeys = append(c.Passkeys, domain)
		}
		return domain != ""
	})
}

// readDirectory leaves out the sites that take a passkey only as a second factor.
func readDirectory(c *cache, data []byte, _ time.Time) (entryCount, error) {
	type entry struct{ Passwordless, MFA, Documentation string }
	c.Directory = map[string]string{}
	return byDomain(data, func(domain string, e entry) bool {
		if !safeToOpen(e.Documentation, domain) {
			e.Documentation = ""
		}
		if e.Passwordless == "allowed" || e.Passwordless == "required" {
			c.Directory[domain] = e.Documentation
		}
		return e.Passwordless != "" || e.MFA != ""
	})
}

// readBreaches keeps the breaches in which a site is known to have lost passwords.
func readBreaches(c *cache, data []byte, now time.Time) (entryCount, error) {
	type entry struct {
		Domain, BreachDate                                string
		DataClasses                                       []string
		IsVerified                                        *bool
		IsFabricated, IsSpamList, IsMalware, IsStealerLog bool
	}
	c.Breaches = map[string]time.Time{}
	return array(data, func(e entry) bool {
		domain := asDomain(e.Domain)
		day, err := time.Parse(time.DateOnly, e.BreachDate)
		// A breach dated in the future would keep a password due however often it was changed.
		inFuture := day.After(now.Add(plain.Day))
		badDomain := domain == "" && e.Domain != ""
		if err != nil || inFuture || badDomain {
			return false
		}
		unverified := e.IsVerified != nil && !*e.IsVerified
		notTheSites := e.IsFabricated || e.IsSpamList || e.IsMalware || e.IsStealerLog
		lostPasswords := domain != "" && slices.Contains(e.DataClasses, "Passwords")
		if lostPasswords && !unverified && !notTheSites && day.After(c.Breaches[domain]) {
			c.Breaches[domain] = day
		}
		return true
	})
}
