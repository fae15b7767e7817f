// Package details checks and sets what an entry says besides its passwords: its
// address, username, dates and reset, and which other entries are one login with it.
// It works in memory, inside a write of the ledger's. A nil value sets nothing.
package details

import (
	"maps"
	"strings"
	"time"

	"keyturn/internal/audit"
	"keyturn/internal/hint"
	"keyturn/internal/plain"
	"keyturn/internal/site"
	"keyturn/vault"
)

// SetIdentity sets the address and username, and reports whether the entry is
// now for another site or user.
func SetIdentity(a *vault.Account, address, username *string) (moved bool, err error) {
	oldOrigin, oldUsername := audit.Identify(a).Origin, a.Username
	isNew := a.ID == ""
	if address != nil && (isNew || *address != a.URL) {
		if err := site.CheckAddress(*address); err != nil {
			return false, err
		}
		a.URL = strings.TrimSpace(*address)
	}
	if username != nil {
		a.Username = *username
	}
	return audit.Identify(a).Origin != oldOrigin || a.Username != oldUsername, nil
}

// CheckUnique returns an error if another entry has a's site and username.
func CheckUnique(c *vault.Contents, a *vault.Account) error {
	origin, err := site.Parse(a.URL)
	for _, other := range c.Accounts {
		if other == a || other.Username != a.Username {
			continue
		}
		e := audit.Identify(other)
		sameOrigin := err == nil && e.Origin == origin
		if sameOrigin || other.URL == a.URL {
			return hint.New(e.Label()+" is already saved", "edit that entry instead; its id is "+other.ID)
		}
	}
	return nil
}

// ForgetOldSite drops the approvals, tokens and pages of an entry that has
// moved: they were given for its old login.
func ForgetOldSite(c *vault.Contents, a *vault.Account) {
	a.API, a.Assist = vault.API{}, vault.Assist{}
	a.SiteDays, a.ChangeURL, a.SameAs = 0, "", ""
	ForgetUnusedSites(c)
}

// ForgetUnusedSites drops the verdicts on sites where no entry is.
func ForgetUnusedSites(c *vault.Contents) {
	used := make(map[string]bool, len(c.Accounts))
	for _, a := range c.Accounts {
		used[audit.Identify(a).Origin.String()] = true
	}
	maps.DeleteFunc(c.Sites, func(origin string, _ *vault.Site) bool { return !used[origin] })
}

// SetChanged sets the date of the last change. The zero time makes it unknown.
func SetChanged(a *vault.Account, changed *time.Time, now time.Time) error {
	if changed == nil {
		return nil
	}
	tooEarly := !changed.IsZero() && changed.Year() < 1990
	if tooEarly || changed.After(now.Add(plain.Day)) {
		return hint.New("the change date is in the future, or before 1990", "give the day on which the password was last changed")
	}
	a.Changed = *changed
	return nil
}

// SetChangePage sets the address of the site's change page. Empty text forgets it.
func SetChangePage(a *vault.Account, address *string) error {
	if address == nil {
		return nil
	}
	if strings.TrimSpace(*address) == "" {
		a.ChangeURL = ""
		return nil
	}
	page, err := site.URL(*address)
	if err != nil {
		return hint.New("the change page is not a web address", "paste the address of the page on which the password is changed")
	}
	a.ChangeURL = page.String()
	return nil
}

// CheckPasted wants a whole address, or none: a password that is pasted by
// mistake would pass for a host, and be sent to the name servers.
func CheckPasted(address string) error {
	if address == "" || strings.HasPrefix(address, "https://") || strings.HasPrefix(address, "http://") {
		return nil
	}
	return hint.New("that is not the address of a page", "copy it from the browser's address bar, from https:// on")
}

// SetDays sets the user's rotation interval. With 0, the site's applies.
func SetDays(a *vault.Account, days *int) error {
	if days == nil {
		return nil
	}
	if *days < 0 {
		return hint.New("the interval is negative", "give a number of days, or 0 to follow the site")
	}
	a.Days = *days
	return nil
}
