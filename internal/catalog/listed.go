package catalog

import (
	"strings"

	"keyturn/discovery"
	"keyturn/internal/site"
	"keyturn/internal/sitedata"
	"keyturn/vault"
)

// FromList is the source of a verdict that the site lists supplied.
const FromList = string(discovery.SourceSiteList)

// WithLists fills in what discovery did not find. The cache keeps the verdicts
// as they were, so an unknown is still retried.
func WithLists(found *vault.Site, host string, lists sitedata.Lists) *vault.Site {
	listed := func(original vault.Verdict) vault.Verdict {
		v := vault.Verdict{Status: Supported, Source: FromList, Reason: "from the public site list"}
		if original.Reason != "" {
			v.Reason += "; " + original.Reason
		}
		return v
	}
	if page := lists.ChangePage(host); page.For != "" && found.Change.Status != Supported {
		filled := *found
		filled.Change, filled.ChangeURL, filled.ChangeTarget = listed(found.Change), page.Value, page.Value
		found = &filled
	}
	if lists.PasskeySite(host).For != "" && found.Passkeys.Status != Supported {
		filled := *found
		filled.Passkeys = listed(found.Passkeys)
		found = &filled
	}
	return found
}

// Listing says which entries of the site lists stand behind a site's verdicts.
// Its text is safe for a terminal.
type Listing struct {
	// PageFor and PasskeysFor are the entries' domains, or "" for a verdict that the site gave itself.
	PageFor, PasskeysFor string
	// Reset is set if the listed page seems to be for a forgotten password.
	Reset bool
	// PageNote says whose page it is and whether it is a reset, where that needs saying.
	PageNote string
	// Help is a page about the site's passkeys, if the site names none of its own.
	Help string
}

// ListingOf explains what WithLists returned.
func ListingOf(filled *vault.Site, host string, lists sitedata.Lists) (l Listing) {
	passkeys := lists.PasskeySite(host)
	if filled.Passkeys.Source == FromList {
		l.PasskeysFor = passkeys.For
	}
	if filled.Enroll == "" && filled.Manage == "" {
		l.Help = passkeys.Value
	}
	if filled.Change.Source != FromList {
		return l
	}
	l.PageFor, l.Reset = lists.ChangePage(host).For, sitedata.IsReset(filled.ChangeURL)
	own, owner := site.Origin{Host: host}, site.Origin{Host: l.PageFor}
	switch {
	case own.Service() == owner.Service():
	case strings.HasSuffix(host, "."+l.PageFor):
		l.PageNote = "This is the page listed for " + owner.Display() + "; " + own.Display() + " may have its own."
	default:
		l.PageNote = "This is the page listed for " + owner.Display() + ", where the same login works."
	}
	if l.Reset {
		l.PageNote = strings.TrimSpace(l.PageNote + " It looks like a reset page, not a change page: expect a link or code by email.")
	}
	return l
}

// Listing explains the verdicts of the account's site.
func (it Item) Listing() Listing {
	if it.lists == nil {
		return Listing{}
	}
	return ListingOf(it.Site, it.Origin.Host, *it.lists)
}

// The statuses of a vault.Verdict.
const (
	Supported = string(discovery.Supported)
	Absent    = string(discovery.Absent)
	Unknown   = string(discovery.Unknown)
)
