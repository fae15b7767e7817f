package vault

import (
	"errors"
	"slices"
	"time"
)

// ErrUnconfirmed reports a change that must be settled before another starts.
var ErrUnconfirmed = errors.New("an earlier change is unconfirmed")

// Account is one saved entry; a login may have several. Change its password only through its methods: they
// never drop one.
type Account struct {
	ID string `json:"id"`
	// URL is the address exactly as it was saved or imported; it may be empty.
	URL       string   `json:"url,omitempty"`
	OtherURLs []string `json:"other_urls,omitempty"`
	Title     string   `json:"title,omitempty"`
	Username  string   `json:"username,omitempty"`
	// Password is empty when it is unknown.
	Password string   `json:"password,omitempty"`
	Pending  *Pending `json:"pending,omitempty"`
	// Vouched says who stands behind Password. Only then may it be written to a manager.
	Vouched Vouched `json:"vouched,omitempty"`
	// History holds earlier passwords and candidates, oldest first.
	History []Past `json:"history,omitempty"`

	// ChangeURL is the change page that the user gave, or that has worked.
	ChangeURL string `json:"change_url,omitempty"`
	// SameAs is shared by entries that the user has called one login, and Apart
	// holds the ids of those that the user has called separate from this one.
	SameAs string   `json:"same_as,omitempty"`
	Apart  []string `json:"apart,omitempty"`

	// Changed is when the password was really set.
	Changed time.Time `json:"changed,omitzero"`
	// UnchangedSince stands in for Changed: the password is at least this old.
	UnchangedSince time.Time `json:"unchanged_since,omitzero"`
	// Days is the user's rotation interval, and SiteDays the site's.
	Days     int `json:"days,omitempty"`
	SiteDays int `json:"site_days,omitempty"`

	// Source names the manager that the account was imported from.
	Source string `json:"source,omitempty"`
	// HandBack is set while the user's manager still holds an older password.
	HandBack bool `json:"hand_back,omitempty"`
	// Link leads to the OS keyring, and Links to other managers.
	Link  *Link   `json:"link,omitempty"`
	Links []*Link `json:"links,omitempty"`

	Checks       Checks    `json:"checks,omitzero"`
	SnoozedUntil time.Time `json:"snoozed_until,omitzero"`
	// Starred goes first among its equals, and Ignored is never reported on.
	Starred bool `json:"starred,omitempty"`
	Ignored bool `json:"ignored,omitempty"`
	// Dismissed lists the kinds of finding that the user has waved away.
	Dismissed []string `json:"dismissed,omitempty"`
	Passkey   Passkey  `json:"passkey,omitzero"`

	API    API    `json:"api,omitzero"`
	Reset  *Reset `json:"reset,omitempty"`
	Assist Assist `json:"assist,omitzero"`
}

// Vouched says how keyturn knows that a password is the right one.
type Vouched string

const (
	// Unvouched is a password that was only read, from a file or a manager.
	Unvouched Vouched = ""
	// BySite is one that the site accepted in a change made by keyturn.
	BySite Vouched = "site"
	// ByUser is one that the user gave or chose, for the managers linked at that time.
	ByUser Vouched = "user"
)

// Pending is a new password that the site may or may not hold.
type Pending struct {
	Password string    `json:"password"`
	Since    time.Time `json:"since"`
	Route    Route     `json:"route"`
	// Reason says why the outcome is unknown; a crash leaves it empty.
	Reason string `json:"reason,omitempty"`
	// Via is the id of the entry through which the change is made, if that is
	// another entry of the same login.
	Via string `json:"via,omitempty"`
	// Reached is how far an assisted change got, and Answer what the site said to its form.
	Reached Reached `json:"reached,omitempty"`
	Answer  string  `json:"answer,omitempty"`
	// Failed is when the site last turned away a sign-in with the new password.
	Failed time.Time `json:"failed,omitzero"`
}

// Route is the way by which a pending password goes to the site.
type Route string

// The routes.
const (
	RouteSAPI   Route = "sapi"
	RouteGuided Route = "guided"
	RouteReset  Route = "reset"
)

// Past is a password that is no longer current. Accepted is false for a
// candidate that the site never took.
type Past struct {
	Password string    `json:"password"`
	Until    time.Time `json:"until"`
	Accepted bool      `json:"accepted"`
}

// Link ties an account to an item in a password manager.
type Link struct {
	// Source is the manager's name in Contents.Sources, or empty for the OS keyring.
	Source string `json:"source,omitempty"`
	Item   string `json:"item"`
	// Collection is the part of the manager that holds the item.
	Collection string `json:"collection,omitempty"`
	// Modified is the item's own date, and Details a digest of its address,
	// username and title, when last read.
	Modified time.Time `json:"modified,omitzero"`
	Details  string    `json:"details,omitempty"`
	// Version changes with any edit of the item, where the manager has one.
	Version string `json:"version,omitempty"`
	// Passkey is set if the manager holds a passkey for the login.
	Passkey bool `json:"passkey,omitempty"`
	// Secret is the password that the item held when last read or written.
	Secret string `json:"secret"`
	// Problem says why the last write-back failed.
	Problem string `json:"problem,omitempty"`
	// Conflict is set when someone edited the item while a write-back was owed.
	Conflict bool `json:"conflict,omitempty"`
	// Unreadable is set while the item is there, but cannot be read as a login.
	Unreadable bool `json:"unreadable,omitempty"`
	// Gone is set when the item has left the manager.
	Gone bool `json:"gone,omitempty"`
}

// Checks holds results that are valid for the current password alone.
type Checks struct {
	// Strength is the zxcvbn score plus one, so that 0 means not scored.
	Strength int `json:"strength,omitempty"`
	// ByCharacter vouches for the Strength of a password beyond ASCII, which format 1 worked out by byte.
	ByCharacter   bool      `json:"by_character,omitempty"`
	BreachCount   int       `json:"breach_count,omitempty"`
	BreachChecked time.Time `json:"breach_checked,omitzero"`
}

// Passkey records the user's answer to the passkey prompt.
type Passkey struct {
	Enrolled bool      `json:"enrolled,omitempty"`
	Never    bool      `json:"never,omitempty"`
	AskAfter time.Time `json:"ask_after,omitzero"`
}

// Stage stores next beside the current password. Save it before contacting
// the site: if the reply is lost, either password may be the live one.
func (a *Account) Stage(next string, route Route, now time.Time) error {
	switch {
	case a.Pending != nil:
		return ErrUnconfirmed
	case next == "":
		return errors.New("the new password is empty")
	case next == a.Password:
		return errors.New("the new password is the same as the current one")
	}
	a.Pending = &Pending{Password: next, Since: now, Route: route}
	return nil
}

// Commit records that the site accepted next. It takes the password rather
// than trusting Pending, which another process may have settled meanwhile.
func (a *Account) Commit(next string, now time.Time) {
	if a.Pending != nil && a.Pending.Password == next {
		a.Pending = nil
	}
	if a.Password == next {
		a.Vouched = BySite
		return
	}
	a.History = slices.DeleteFunc(a.History, func(p Past) bool { return p.Password == next && !p.Accepted })
	a.SetPassword(next, now)
	a.Vouched = BySite
	a.Changed, a.HandBack, a.SnoozedUntil = now, true, time.Time{}
}

// Discard records that the site refused next, which moves to history. It does
// nothing if next is no longer the pending password.
func (a *Account) Discard(next string, now time.Time) {
	if a.Pending == nil || a.Pending.Password != next {
		return
	}
	a.Pending = nil
	a.History = append(a.History, Past{Password: next, Until: now})
}

// SetPassword records a password that was changed elsewhere, on an unknown
// date no later than now. The one it replaces moves to history.
func (a *Account) SetPassword(password string, now time.Time) {
	if password == a.Password {
		return
	}
	if a.Password != "" {
		a.History = append(a.History, Past{Password: a.Password, Until: now, Accepted: true})
	}
	a.Password, a.Checks = password, Checks{}
	a.Vouched = Unvouched
	a.Changed, a.UnchangedSince = time.Time{}, now
	a.API.Refused, a.API.BearerOnly = false, ""
	a.Assist.Unproved, a.Assist.Proved = false, false
	a.Assist.Verified, a.Assist.Failed = time.Time{}, time.Time{}
}

// Held reports whether password is or was the account's accepted password.
func (a *Account) Held(password string) bool {
	return a.Password == password || slices.ContainsFunc(a.History, func(p Past) bool {
		return p.Accepted && p.Password == password
	})
}
