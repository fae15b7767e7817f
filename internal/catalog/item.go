package catalog

import (
	"cmp"
	"slices"
	"time"

	"keyturn/internal/audit"
	"keyturn/internal/manager"
	"keyturn/internal/sitedata"
	"keyturn/vault"
)

// Item is an account with its findings and what its site supports.
type Item struct {
	*audit.Entry
	// Site is never nil. Its Checked is zero until the site has been asked.
	Site *vault.Site

	lists *sitedata.Lists
}

var unchecked = &vault.Site{}

func newItem(e *audit.Entry, found *vault.Site, lists *sitedata.Lists) Item {
	return Item{e, WithLists(cmp.Or(found, unchecked), e.Origin.Host, *lists), lists}
}

// Method is how an account's password gets changed.
type Method int

// The methods.
const (
	// Unchecked is for a site that has not been asked, or did not answer.
	Unchecked Method = iota
	Automatic
	Manual
)

// Method returns how the password would be changed, as far as is known.
func (it Item) Method() Method {
	switch {
	case it.Site.SAPI.Status == Supported:
		return Automatic
	case it.Site.SAPI.Status == Absent, !it.OnWeb():
		return Manual
	}
	return Unchecked
}

// NeedsChange reports a login that is due, or has an unconfirmed change.
func (it Item) NeedsChange() bool { return it.Due() || it.Pending != nil }

// Step is the one thing that an account most needs.
type Step int

// The steps.
const (
	StepChange Step = iota
	StepResolve
	StepFollowReset
	StepStartReset
	StepWriteBack
	StepPasskey
)

// Next returns what should be done next about the account.
func (it Item) Next(now time.Time) Step {
	switch {
	case it.Pending != nil:
		return StepResolve
	case it.hasOpenReset():
		return StepFollowReset
	case it.Password == "" && it.Method() == Automatic:
		return StepStartReset
	case manager.Owed(it.Account):
		return StepWriteBack
	case !it.Due() && it.PasskeyPrompt(now):
		return StepPasskey
	}
	return StepChange
}

// LinkState says how the account stands with its linked items, or returns "".
func (it Item) LinkState() string { return manager.State(it.Account) }

// Destinations names the managers to which a password that the user gives for the login is written.
func (it Item) Destinations() []string {
	accounts := []*vault.Account{it.Account}
	for _, e := range it.Entries {
		accounts = append(accounts, e.Account)
	}
	return manager.Destinations(accounts...)
}

// NeedsFile reports a changed password that only a file, or the user, can hand back.
func (it Item) NeedsFile() bool {
	return manager.NeedsFile(it.Account) || slices.ContainsFunc(it.Entries, func(e *audit.Entry) bool { return manager.NeedsFile(e.Account) })
}

// RemovalWarning says what only this vault holds of the account, or returns "".
func (it Item) RemovalWarning(now time.Time) string {
	switch {
	case it.Pending != nil:
		return "A change is unconfirmed, so this may be the only copy of the working password."
	case it.Resetting(now):
		return "A reset is under way, and could no longer be finished here."
	case it.HandBack, it.ManagerLacks():
		return "Your password manager has not been given this password, so this may be the only copy."
	}
	return ""
}

// KnowsChangePage reports whether the user, the site or a list has named the change page.
func (it Item) KnowsChangePage() bool {
	return it.hasSavedChangePage() || it.siteNamesChangePage()
}

// Previous returns the password that the account had before, or "".
func (it Item) Previous() string {
	for _, past := range slices.Backward(it.History) {
		if past.Accepted && past.Password != it.Password {
			return past.Password
		}
	}
	return ""
}

// Doubt says why the account's pending change is unconfirmed.
func (it Item) Doubt() string {
	if it.Pending.Reason == "" {
		return "still under way, or keyturn stopped before the outcome was known"
	}
	return it.Pending.Reason
}

// HasPasskeys reports whether the site is known to offer passkeys.
func (it Item) HasPasskeys() bool { return it.Site.Passkeys.Status == Supported }

// PasskeyPrompt reports whether the user should be offered a passkey.
func (it Item) PasskeyPrompt(now time.Time) bool {
	p := it.Passkey
	return it.HasPasskeys() && !it.Ignored && !p.Enrolled && !p.Never && !now.Before(p.AskAfter)
}
