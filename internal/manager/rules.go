package manager

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"
	"time"

	"keyturn/vault"
)

// observe brings a linked account up to date with what its item holds.
func observe(a *vault.Account, login Login, now time.Time) {
	link := a.Link
	if link.Gone {
		link.Gone, link.Problem = false, ""
	}
	link.Collection = login.Collection
	if a.Pending != nil && login.Password != link.Secret && login.Password != a.Password {
		return // judged once the change is settled
	}
	if theirs := details(login.URL, login.Username, login.Title); theirs != link.Details {
		if !edited(a) {
			a.URL, a.Username, a.Title = login.URL, login.Username, login.Title
		}
		link.Details = theirs
	}
	link.Modified = login.Modified

	switch past := lastHeld(a, login.Password); {
	case login.Password == a.Password:
		settle(a)
	case login.Password == link.Secret:
	case past != nil && past.Accepted && !login.Modified.After(past.Until):
		// The item is from before that password was replaced: a write was lost.
		link.Secret, link.Conflict, link.Problem, a.HandBack = login.Password, false, "", true
	case past != nil || Owed(a) || predates(login, a):
		link.Secret, link.Conflict, link.Problem = login.Password, true, ErrEdited.Error()
	default:
		take(a, login, now)
	}
}

// take makes the item's password the account's.
func take(a *vault.Account, login Login, now time.Time) {
	a.SetPassword(login.Password, now)
	if !login.Modified.IsZero() && login.Modified.Before(now) {
		a.UnchangedSince = login.Modified
	}
	settle(a)
}

// settle records that the item holds the account's password. A manager that
// the account was imported from still does not.
func settle(a *vault.Account) {
	a.Link.Secret, a.Link.Problem, a.Link.Conflict = a.Password, "", false
	if a.Source == source || a.Source == "" {
		a.HandBack = false
	}
}

func lastHeld(a *vault.Account, password string) *vault.Past {
	for i, past := range slices.Backward(a.History) {
		if past.Password == password {
			return &a.History[i]
		}
	}
	return nil
}

// predates reports an item older than the account's password, as after a
// keyring is restored from a backup. Keyrings keep whole seconds.
func predates(login Login, a *vault.Account) bool {
	latest := login.Modified.Add(time.Second)
	return !login.Modified.IsZero() && (latest.Before(a.Changed) || latest.Before(a.UnchangedSince))
}

// disposable reports an account that holds nothing but a copy of its item.
func disposable(a *vault.Account) bool {
	return a.Source == source && a.Password == a.Link.Secret && !edited(a) &&
		a.Pending == nil && a.Reset == nil && len(a.History) == 0 && len(a.OtherURLs) == 0 &&
		a.Changed.IsZero() && a.Days == 0 && a.SnoozedUntil.IsZero() && len(a.Dismissed) == 0 &&
		a.Passkey == vault.Passkey{} && a.API.Token == nil && len(a.API.Approved) == 0
}

// edited reports an address, username or title that did not come from the item.
func edited(a *vault.Account) bool {
	return details(a.URL, a.Username, a.Title) != a.Link.Details
}

func details(url, username, title string) string {
	sum := sha256.Sum256(fmt.Appendf(nil, "%q%q%q", url, username, title))
	return hex.EncodeToString(sum[:8])
}
