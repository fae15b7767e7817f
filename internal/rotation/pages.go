package rotation

import (
	"cmp"
	"fmt"
	"net/url"
	"time"

	"keyturn/internal/hint"
	"keyturn/internal/plain"
	"keyturn/internal/site"
	"keyturn/vault"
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

// Page returns the best address known for that purpose, falling back to the saved one.
func (it Item) Page(kind PageKind) (Page, error) {
	saved, err := site.URL(cmp.Or(it.Address, it.ChangeURL))
	if err != nil {
		return Page{}, hint.With(fmt.Errorf("%s has %w", it.Label(), err), "give it one by editing the account")
	}
	var link, target, lost string
	switch s := it.Site; kind {
	case ChangePage:
		lost = "No change page is known: look under account or security settings."
		if s.Change.Status == supported {
			link, target = s.ChangeURL, s.ChangeTarget
		}
	case EnrollPage:
		link, lost = cmp.Or(s.Enroll, s.Manage), "No passkey page is known: look under security settings."
	case ManagePage:
		link, lost = s.Manage, "No passkey page is known: look under security settings."
	}

	page := Page{URL: safeLink(link), Note: it.leadsTo(cmp.Or(target, link), link)}
	if own, err := site.URL(it.ChangeURL); err == nil && kind == ChangePage {
		saved, lost, page.URL = own, it.leadsTo(it.ChangeURL, it.ChangeURL), ""
	}
	if page.URL == "" {
		page = Page{URL: plain.Text(saved.String()), Note: lost}
		if saved.Scheme == "http" && !site.IsLoopback(saved.Hostname()) {
			page.Warning = "This saved address is not encrypted (http): make sure that the page is https before you type a password."
		}
	}
	if kind == ManagePage && it.PRFDetails() != "" {
		page.Warning = "This site uses passkeys to protect data: deleting one may destroy that data for good. Read first: " + it.PRFDetails()
	}
	return page, nil
}

func (it Item) leadsTo(target, link string) string {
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

// safeLink returns a site's link if it may be opened, and otherwise "".
func safeLink(link string) string {
	given, err := url.Parse(link)
	if err != nil || given.Host == "" {
		return ""
	}
	u, err := site.URL(link)
	if err != nil || u.Scheme != "https" && !site.IsLoopback(u.Hostname()) {
		return ""
	}
	return plain.Text(u.String())
}

// PRFDetails returns the site's page on what its passkeys protect, or "".
func (it Item) PRFDetails() string { return safeLink(it.Site.PRFUsageDetails) }

// HasPasskeys reports whether the site is known to offer passkeys.
func (it Item) HasPasskeys() bool { return it.Site.Passkeys.Status == supported }

// PasskeyPrompt reports whether the user should be offered a passkey.
func (it Item) PasskeyPrompt(now time.Time) bool {
	p := it.Passkey
	return it.HasPasskeys() && !p.Enrolled && !p.Never && !now.Before(p.AskAfter)
}

// PasskeyAnswer is the user's reply to a passkey prompt.
type PasskeyAnswer string

// The answers. PasskeyAsk takes back an earlier one.
const (
	PasskeyEnrolled PasskeyAnswer = "enrolled"
	PasskeyLater    PasskeyAnswer = "later"
	PasskeyNever    PasskeyAnswer = "never"
	PasskeyAsk      PasskeyAnswer = "ask"
)

// PutOffDays is how long "later" and a snooze last.
const PutOffDays = 30

// AnswerPasskey records the answer. The password stays, whatever it is.
func (s *Service) AnswerPasskey(id string, answer PasskeyAnswer) error {
	return s.amendLogin(id, func(a *vault.Account) {
		a.Passkey = vault.Passkey{Enrolled: answer == PasskeyEnrolled, Never: answer == PasskeyNever}
		if answer == PasskeyLater {
			a.Passkey.AskAfter = s.Clock.Now().Add(PutOffDays * plain.Day)
		}
	})
}
