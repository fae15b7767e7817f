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
		if moves(a, link, login) && underWay(a) {
			return // what is under way must end at the site where it began
		}
		describe(a, link, login)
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
			date(a, login, now)
		}
		settle(a, link)
	case asLastSeen && !link.Conflict:
		// The write is still owed.
	case isBehind(a, link, login):
		link.Secret, link.Conflict, link.Problem = login.Password, false, ""
		a.HandBack = true
	case asLastSeen:
		// The conflict stands.
	case isNewer(a, link, login):
		take(a, link, login, now)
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

// moves reports an item that would give the account another site or username.
func moves(a *vault.Account, link *vault.Link, login Login) bool {
	return (a.URL != login.URL && place(a.URL, "") != place(login.URL, "") || a.Username != login.Username) && !edited(a, link)
}

// describe takes all but the password from an item, unless the user has edited it.
func describe(a *vault.Account, link *vault.Link, login Login) {
	if theirs := details(login.URL, login.Username, login.Title, login.OtherURLs); theirs != link.Details {
		if moves(a, link, login) {
			// Approvals and tokens were given for the old login.
			a.API, a.Assist, a.SiteDays, a.ChangeURL, a.SameAs = vault.API{}, vault.Assist{}, 0, "", ""
		}
		if !edited(a, link) {
			a.URL, a.Username, a.Title, a.OtherURLs = login.URL, login.Username, login.Title, login.OtherURLs
		}
		link.Details = theirs
	}
	if login.Passkey && !link.Passkey {
		a.Passkey.Enrolled = true
	}
	link.Passkey = login.Passkey
}

// take makes the item's password the account's.
func take(a *vault.Account, link *vault.Link, login Login, now time.Time) {
	intake.Take(a, login.Password, now)
	date(a, login, now)
	settle(a, link)
}

func date(a *vault.Account, login Login, now time.Time) {
	switch {
	case login.Modified.Year() < 1990 || !login.Modified.Before(now):
	case login.Dated:
		a.Changed, a.UnchangedSince = login.Modified, time.Time{}
	default:
		a.UnchangedSince = login.Modified
	}
}

// settle records that the item holds the account's password. A manager that
// the account came from by file still does not.
func settle(a *vault.Account, link *vault.Link) {
	link.Secret, link.Problem, link.Conflict = a.Password, "", false
	if reachesHome(a) && !Owed(a) {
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
// manager is restored from a backup. Most keep whole seconds.
func predates(login Login, a *vault.Account) bool {
	latest := login.Modified.Add(time.Second)
	return !login.Modified.IsZero() && (latest.Before(a.Changed) || latest.Before(a.UnchangedSince))
}

// disposable reports an account that holds nothing but a copy of its item. It
// names what may be lost, so that any field added to an account keeps it.
func disposable(a *vault.Account, link *vault.Link) bool {
	item := vault.Account{
		ID: a.ID, URL: a.URL, OtherURLs: a.OtherURLs, Title: a.Title, Username: a.Username, Password: link.Secret,
		Source: string(KindOf(sourceOf(link))), Link: a.Link, Links: a.Links, Passkey: vault.Passkey{Enrolled: link.Passkey},
		UnchangedSince: a.UnchangedSince, SiteDays: a.SiteDays, Checks: a.Checks, API: a.API,
	}
	if a.Changed.Equal(link.Modified) {
		item.Changed = a.Changed
	}
	return len(links(a)) == 1 && !edited(a, link) && a.API.Token == nil && len(a.API.Approved) == 0 && reflect.DeepEqual(*a, item)
}

// edited reports an address, username or title that did not come from the item.
func edited(a *vault.Account, link *vault.Link) bool {
	return details(a.URL, a.Username, a.Title, a.OtherURLs) != link.Details
}

func details(url, username, title string, otherURLs []string) string {
	text := fmt.Appendf(nil, "%q%q%q", url, username, title)
	for _, other := range otherURLs {
		text = fmt.Appendf(text, "%q", other)
	}
	sum := sha256.Sum256(text)
	return hex.EncodeToString(sum[:8])
}
