package manager

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"reflect"
	"slices"
	"time"

	"keyturn/internal/ledger/intake"
	"keyturn/vault"
)

// observe brings a linked account up to date with what its item holds.
func observe(a *vault.Account, link *vault.Link, login Login, now time.Time) {
	if link.Gone && a.Vouched == vault.ByUser {
		// The user gave the password without being told of this item.
		link.Conflict = true
	}
	if link.Gone || link.Unreadable {
		link.Gone, link.Unreadable, link.Problem = false, false, ""
	}
	link.Collection = login.Collection

	isNew := login.Password != link.Secret && login.Password != a.Password
	if isNew && a.Pending != nil {
		return // judged once the change is settled
	}
	if login.Version == "" || login.Version != link.Version {
		if changesLogin(a, link, login) && underWay(a) {
			return // what is under way must end at the site where it began
		}
		takeDetails(a, link, login)
	}
	link.Modified, link.Version = login.Modified, login.Version
	reconcile(a, link, login, now)
}

// reconcile decides between the account's password and its item's.
func reconcile(a *vault.Account, link *vault.Link, login Login, now time.Time) {
	asLastSeen := login.Password == link.Secret
	switch {
	case login.Password == a.Password:
		if login.Dated && a.Changed.IsZero() && login.Modified.Before(a.UnchangedSince) {
			takeDate(a, login, now)
		}
		markInSync(a, link)
	case asLastSeen && !link.Conflict:
		// The write is still owed.
	case isBehind(a, link, login):
		link.Secret, link.Conflict, link.Problem = login.Password, false, ""
		a.HandBack = true
	case asLastSeen:
		// The conflict stands.
	case isNewer(a, link, login):
		takePassword(a, link, login, now)
	default:
		link.Secret, link.Conflict, link.Problem = login.Password, true, ""
	}
}

// isBehind reports whether the item may be given the account's password without
// a question, though it is not as keyturn left it: it has just been linked, or
// a write to it was undone. It must be from before its password was replaced.
func isBehind(a *vault.Account, link *vault.Link, login Login) bool {
	past := lastHeld(a, login.Password)
	if past == nil || !past.Accepted || login.Modified.After(past.Until) {
		return false
	}
	givenForThisItem := a.Vouched == vault.ByUser && !link.Conflict
	return a.Vouched == vault.BySite || givenForThisItem
}

// isNewer reports whether only the item has changed, to a password of its own
// that the account has never had.
func isNewer(a *vault.Account, link *vault.Link, login Login) bool {
	neverHeld := lastHeld(a, login.Password) == nil
	return neverHeld && !owes(a, link) && !predates(login, a) && !login.Borrowed
}

// underWay reports an account with a change or a reset that has not ended.
func underWay(a *vault.Account) bool {
	resetting := a.Reset != nil && a.Reset.Ended.IsZero()
	return a.Pending != nil || resetting
}

// changesLogin reports whether following the item would give the account another site
// or username. An account whose details the user has edited does not follow.
func changesLogin(a *vault.Account, link *vault.Link, login Login) bool {
	otherSite := a.URL != login.URL && place(a.URL, "") != place(login.URL, "")
	otherUser := a.Username != login.Username
	return (otherSite || otherUser) && !editedByUser(a, link)
}

// takeDetails takes all but the password from an item, unless the user has edited it.
func takeDetails(a *vault.Account, link *vault.Link, login Login) {
	theirs := detailsDigest(login.URL, login.Username, login.Title, login.OtherURLs)
	if theirs != link.Details {
		if changesLogin(a, link, login) {
			// Approvals and tokens were given for the old login.
			a.API, a.Assist = vault.API{}, vault.Assist{}
			a.SiteDays, a.ChangeURL, a.SameAs = 0, "", ""
		}
		if !editedByUser(a, link) {
			a.URL, a.OtherURLs = login.URL, login.OtherURLs
			a.Username, a.Title = login.Username, login.Title
		}
		link.Details = theirs
	}
	if login.Passkey && !link.Passkey {
		a.Passkey.Enrolled = true
	}
	link.Passkey = login.Passkey
}

// takePassword makes the item's password the account's.
func takePassword(a *vault.Account, link *vault.Link, login Login, now time.Time) {
	intake.Take(a, login.Password, now)
	takeDate(a, login, now)
	markInSync(a, link)
}

// takeDate gives the account its item's date, if that can be right.
func takeDate(a *vault.Account, login Login, now time.Time) {
	if login.Modified.Year() < 1990 || !login.Modified.Before(now) {
		return
	}
	if login.Dated {
		a.Changed, a.UnchangedSince = login.Modified, time.Time{}
	} else {
		a.UnchangedSince = login.Modified
	}
}

// markInSync records that the item holds the account's password. HandBack stays set
// if the account was imported from a manager that no link leads to.
func markInSync(a *vault.Account, link *vault.Link) {
	link.Secret, link.Problem, link.Conflict = a.Password, "", false
	if linkedToItsSource(a) && !Owed(a) {
		a.HandBack = false
	}
}

// lastHeld returns the latest record of a password in the account's history, or nil.
func lastHeld(a *vault.Account, password string) *vault.Past {
	for i, past := range slices.Backward(a.History) {
		if past.Password == password {
			return &a.History[i]
		}
	}
	return nil
}

// predates reports an item older than the account's password, as after a
// manager is restored from a backup. Most keep whole seconds.
func predates(login Login, a *vault.Account) bool {
	latest := login.Modified.Add(time.Second)
	return !login.Modified.IsZero() && (latest.Before(a.Changed) || latest.Before(a.UnchangedSince))
}

// isMereCopy reports an account that holds nothing but a copy of its item. It
// lists the fields that may be thrown away, so that a field added to Account
// later keeps the account until it is listed here.
func isMereCopy(a *vault.Account, link *vault.Link) bool {
	item := vault.Account{
		ID: a.ID, URL: a.URL, OtherURLs: a.OtherURLs, Title: a.Title, Username: a.Username, Password: link.Secret,
		Source: string(KindOf(sourceOf(link))), Link: a.Link, Links: a.Links, Passkey: vault.Passkey{Enrolled: link.Passkey},
		UnchangedSince: a.UnchangedSince, SiteDays: a.SiteDays, Checks: a.Checks, API: a.API,
	}
	if a.Changed.Equal(link.Modified) {
		item.Changed = a.Changed
	}
	hasOtherLinks := len(links(a)) > 1
	hasGrants := a.API.Token != nil || len(a.API.Approved) > 0
	if hasOtherLinks || hasGrants || editedByUser(a, link) {
		return false
	}
	return reflect.DeepEqual(*a, item)
}

// editedByUser reports an address, username or title that did not come from the item.
func editedByUser(a *vault.Account, link *vault.Link) bool {
	return detailsDigest(a.URL, a.Username, a.Title, a.OtherURLs) != link.Details
}

// detailsDigest returns the digest that Link.Details holds.
func detailsDigest(url, username, title string, otherURLs []string) string {
	text := fmt.Appendf(nil, "%q%q%q", url, username, title)
	for _, other := range otherURLs {
		text = fmt.Appendf(text, "%q", other)
	}
	sum := sha256.Sum256(text)
	return hex.EncodeToString(sum[:8])
}
