package survey

import (
	"cmp"
	"fmt"
	"net/url"
	"strings"

	"keyturn/internal/catalog"
	"keyturn/internal/hint"
	"keyturn/internal/plain"
	"keyturn/internal/site"
	"keyturn/internal/sitedata"
)

// Page is an address to open, with what the user should know first. Its text
// is safe for a terminal.
type Page struct {
	URL string
	// Note says where the address leads or came from.
	Note    string
	Warning string
}

// PageKind names one of an account's pages.
type PageKind string

// The kinds of page.
const (
	ChangePage PageKind = "change"
	EnrollPage PageKind = "enroll"
	ManagePage PageKind = "manage"
)

// PageOf returns the best address known for that purpose, falling back to the saved one.
func PageOf(it catalog.Item, kind PageKind) (Page, error) {
	saved, err := site.URL(cmp.Or(it.Address, it.ChangeURL))
	if err != nil {
		return Page{}, hint.With(fmt.Errorf("%s has %w", it.Label(), err), "give it one by editing the login")
	}
	var link, target, lost string
	switch s := it.Site; kind {
	case ChangePage:
		lost = "No change page is known: look under account or security settings."
		if s.Change.Status == catalog.Supported {
			link, target = s.ChangeURL, s.ChangeTarget
		}
	case EnrollPage:
		link, lost = cmp.Or(s.Enroll, s.Manage), "No passkey page is known: look under security settings."
	case ManagePage:
		link, lost = s.Manage, "No passkey page is known: look under security settings."
	}

	page := Page{URL: SafeLink(link), Note: leadsTo(it, cmp.Or(target, link), link)}
	switch listing := it.Listing(); {
	case kind == ChangePage && listing.PageNote != "":
		page.Note = strings.TrimSpace(listing.PageNote + " " + page.Note)
	case kind == EnrollPage && listing.Help != "":
		page = Page{URL: SafeLink(listing.Help), Note: "The site names no page for this, so here is a help page, from the " + sitedata.PasskeyCredit + "."}
		page.Note = strings.TrimSpace(page.Note + " " + leadsTo(it, listing.Help, listing.Help))
	}
	if own, err := site.URL(it.ChangeURL); err == nil && kind == ChangePage {
		saved, lost, page.URL = own, leadsTo(it, it.ChangeURL, it.ChangeURL), ""
	}
	if page.URL == "" {
		page = Page{URL: plain.Text(saved.String()), Note: lost}
		if saved.Scheme == "http" && !site.IsLoopback(saved.Hostname()) {
			page.Warning = "This saved address is not encrypted (http): make sure that the page is https before you type a password."
		}
	}
	if kind == ManagePage && PRFDetails(it) != "" {
		page.Warning = "This site uses passkeys to protect data: deleting one may destroy that data for good. Read first: " + PRFDetails(it)
	}
	return page, nil
}

func leadsTo(it catalog.Item, target, link string) string {
	origin, err := site.Parse(target)
	switch {
	case err != nil:
		return ""
	case site.Registrable(origin.Host) != site.Registrable(it.Origin.Host):
		return "It leads to another site: " + origin.Display()
	case target != link:
		return "It leads to " + plain.Text(target)
	}
	return ""
}

// SafeLink returns a site's link if it may be opened, and otherwise "".
func SafeLink(link string) string {
	given, err := url.Parse(link)
	if err != nil || given.Host == "" {
		return ""
	}
	u, err := site.URL(link)
	if err != nil {
		return ""
	}
	if u.Scheme != "https" && !site.IsLoopback(u.Hostname()) {
		return ""
	}
	return plain.Text(u.String())
}

// PRFDetails returns the site's page on what its passkeys protect, or "".
func PRFDetails(it catalog.Item) string { return SafeLink(it.Site.PRFUsageDetails) }
