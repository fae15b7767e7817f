// Package transfer merges the logins of an export into a vault.
package transfer

import (
	"cmp"
	"slices"
	"time"

	"keyturn/internal/ledger/intake"
	"keyturn/internal/plain"
	"keyturn/internal/transfer/format"
	"keyturn/vault"
)

// Summary is the result of a merge. Each login of the file is counted once.
type Summary struct {
	Added, Updated, Unchanged int
	// Conflicts counts those of Added that the vault also has with another password.
	Conflicts int
	// Skipped and Warnings include the file's own.
	Skipped  []format.Note
	Warnings []string

	encrypted, unsure bool
}

// Merge brings f's logins into c. It drops no password of either, merging the
// same file again changes nothing, and an old export never undoes a rotation.
// It takes linear time, leaves f as it is and shares no slice with it.
func Merge(c *vault.Contents, f *format.File, now time.Time) Summary {
	m := &merger{
		contents: c, file: f, source: cmp.Or(f.Manager, unknownSource), now: now,
		claimed: map[*vault.Account]bool{}, mended: map[string]bool{},
	}
	m.summary = Summary{Skipped: slices.Clone(f.Skipped), encrypted: f.Encrypted, unsure: f.Unsure}
	settled := m.fixCodePages()
	m.index = newIndex(c, len(f.Logins))

	// Logins that the vault knows go first, so that their accounts are
	// not mistaken for ones whose password has changed.
	fresh := make([]candidate, 0, len(f.Logins))
	for i := range f.Logins {
		if settled[&f.Logins[i]] {
			continue
		}
		l := m.checkDates(&f.Logins[i])
		next := candidate{l, format.IdentityOf(l.URL, l.Title, l.Username)}
		known := m.mergeKnown(next)
		if !known {
			fresh = append(fresh, next)
		}
	}
	partners := m.pair(fresh)
	for i, next := range fresh {
		// Two accounts of one backup stay two, however alike.
		ownAccount := next.Backup != nil && next.Backup.ID != "" && m.index.byID[next.Backup.ID] == nil
		known := false
		if !ownAccount {
			// An earlier row of this file may have brought the same password.
			known = m.mergeKnown(next)
		}
		if !known {
			m.addPassword(next, partners[i])
		}
	}
	m.markPasskeys()
	m.summary.Warnings = append(slices.Clone(f.Warnings), m.warnings.Lines()...)
	return m.summary
}

// ConflictWarning ends the warning that lists the logins counted in Conflicts.
const ConflictWarning = "this login is also saved with another password; both were kept, and \"keyturn verify LOGIN\" finds out which works"

// unknownSource is the Source of an account from a file that does not show its
// manager. It tells such an account from one that was typed in.
const unknownSource = "file"

// merger applies one file to the vault's contents.
type merger struct {
	contents *vault.Contents
	file     *format.File
	source   string
	now      time.Time
	index    *index
	// claimed holds the accounts that a login of the file has been matched to.
	claimed map[*vault.Account]bool
	// mended holds the places in the file whose accounts were respelled.
	mended   map[string]bool
	summary  Summary
	warnings format.Warnings
}

// candidate is a login of the file, with its identity worked out once.
type candidate struct {
	*format.Login
	identity format.Identity
}

// checkDates returns l, or a copy without the dates that cannot be right.
func (m *merger) checkDates(l *format.Login) *format.Login {
	changed, since := plausible(l.Changed, m.now), plausible(l.UnchangedSince, m.now)
	if !changed.Equal(l.Changed) {
		m.warnings.Add(l.Where, "the date of the change is in the future or before 1990, and was left out")
	} else if since.Equal(l.UnchangedSince) {
		return l
	}
	checked := *l
	checked.Changed, checked.UnchangedSince = changed, since
	return &checked
}

// mergeKnown merges a login whose password one of its accounts holds or held,
// and reports whether there is such an account.
func (m *merger) mergeKnown(l candidate) bool {
	a := m.index.holder(l)
	if a == nil {
		return false
	}
	m.claimed[a] = true
	restored := addHistory(a, *l.Login, m.now)
	confirmed := false
	switch {
	case l.Password == a.Password:
		confirmed = m.confirm(a, *l.Login)
	case l.Password == "":
	case a.Pending != nil && a.Pending.Password == l.Password:
		m.warnings.Add(l.Where, `the file has the new password of an unconfirmed change; settle it with "keyturn resolve LOGIN"`)
	case a.Held(l.Password):
		m.warnings.Add(l.Where, "the file has a password that has since been replaced; the newer one stays")
	default:
		m.warnings.Add(l.Where, "the file has a password that the site refused; the current one stays")
	}
	described := addDetails(a, *l.Login)
	m.tally(restored || confirmed || described || m.mended[l.Where])
	return true
}

// tally counts one login of the file as updated or unchanged.
func (m *merger) tally(changed bool) {
	if changed {
		m.summary.Updated++
	} else {
		m.summary.Unchanged++
	}
}

// confirm takes what a login says about the current password. Of two dates
// the earlier stands: the later may be the day of a move between managers.
func (m *merger) confirm(a *vault.Account, l format.Login) (changed bool) {
	if a.HandBack && l.Backup == nil {
		a.HandBack = false // the manager that wrote the file has the password
		changed = true
	}
	noLater := func(t time.Time) bool {
		return !t.IsZero() && (a.UnchangedSince.IsZero() || !t.After(a.UnchangedSince))
	}
	switch {
	case !a.Changed.IsZero():
		// A real date of change is never replaced.
	case noLater(l.Changed):
		a.Changed, a.UnchangedSince = l.Changed, time.Time{}
		changed = true
	case l.Changed.IsZero() && noLater(l.UnchangedSince) && l.UnchangedSince.Unix() != a.UnchangedSince.Unix():
		a.UnchangedSince = l.UnchangedSince
		changed = true
	}
	return changed
}

// addDetails adds what a lacks of l's title, addresses and passkey.
func addDetails(a *vault.Account, l format.Login) (changed bool) {
	if a.Title == "" && a.URL != "" && l.Title != "" {
		a.Title = l.Title
		changed = true
	}
	for _, u := range l.OtherURLs {
		if u != a.URL && len(a.OtherURLs) < format.MaxOtherURLs && !slices.Contains(a.OtherURLs, u) {
			a.OtherURLs = append(a.OtherURLs, u)
			changed = true
		}
	}
	if l.HasPasskey && !a.Passkey.Enrolled {
		a.Passkey.Enrolled = true
		changed = true
	}
	return changed
}

// addPassword stores a password that is new to the vault: in a, if it is known how
// the two stand, and otherwise in an account of its own.
func (m *merger) addPassword(l candidate, a *vault.Account) {
	order := unknown
	if a != nil && !m.claimed[a] {
		order = m.compare(*l.Login, a)
	}
	switch order {
	case unknown:
		if m.index.has(l.identity) && l.Backup == nil {
			m.warnings.Add(l.Where, ConflictWarning)
			m.summary.Conflicts++
		}
		a = m.add(*l.Login)
	case older:
		intake.Remember(a, vault.Past{Password: l.Password, Until: a.Changed, Accepted: true})
		intake.SortHistory(a)
		m.warnings.Add(l.Where, "the file's password is older than the saved one, and went into the history")
	case presumedNewer:
		m.warnings.Add(l.Where, "the password differs from the last import and has replaced it; the other is in the login's history")
		fallthrough
	case newer:
		intake.Take(a, l.Password, m.now)
		a.HandBack = l.Backup != nil && l.Backup.HandBack
		m.setDates(a, *l.Login)
	}
	if order != unknown {
		m.summary.Updated++
		addHistory(a, *l.Login, m.now)
		addDetails(a, *l.Login)
	}
	m.claimed[a] = true
	m.index.insert(a, l.identity)
}

func (m *merger) add(l format.Login) *vault.Account {
	a := &vault.Account{URL: l.URL, Title: l.Title, Username: l.Username, Source: m.source}
	intake.Take(a, l.Password, m.now)
	addDetails(a, l)
	m.setDates(a, l)
	m.contents.Add(a)
	if b := l.Backup; b != nil {
		if b.ID != "" && m.index.byID[b.ID] == nil {
			a.ID = b.ID
		}
		a.Source, a.HandBack = b.Source, b.HandBack
		intake.Remember(a, l.History...)
		if b.Pending != "" {
			intake.TakePending(a, b.Pending, m.now) // fails only if it is the current password
		}
	} else {
		addHistory(a, l, m.now)
	}
	m.summary.Added++
	return a
}

// setDates gives an account the dates of l. With none, its password is at least as old as the import.
func (m *merger) setDates(a *vault.Account, l format.Login) {
	a.Changed, a.UnchangedSince = l.Changed, l.UnchangedSince
	switch {
	case l.Backup != nil:
		// A backup's dates are taken as they are.
	case !l.Changed.IsZero():
		a.UnchangedSince = time.Time{}
	case l.UnchangedSince.IsZero():
		a.UnchangedSince = m.now
	}
}

// markPasskeys applies the items that hold a passkey alone. A passkey serves a
// whole domain, so it marks that user's logins on every host within it.
func (m *merger) markPasskeys() {
	if len(m.file.Passkeys) == 0 {
		return
	}
	unmarked := map[format.Identity][]*vault.Account{}
	for _, a := range m.contents.Accounts {
		if id := domainIdentity(a.URL, a.Username); id.Place != "" {
			unmarked[id] = append(unmarked[id], a)
		}
	}
	for _, l := range m.file.Passkeys {
		id := domainIdentity(l.URL, l.Username)
		accounts, found := unmarked[id]
		if !found {
			m.summary.Skipped = append(m.summary.Skipped, format.Note{Where: l.Where, Reason: "a passkey with no password login to go with it"})
			continue
		}
		changed := false
		for _, a := range accounts {
			changed = changed || !a.Passkey.Enrolled
			a.Passkey.Enrolled = true
		}
		unmarked[id] = nil
		m.tally(changed)
	}
}

// plausible returns t, or the zero time if no password can have been set then.
// A day is allowed for clocks and zones that disagree.
func plausible(t, now time.Time) time.Time {
	if t.Year() < 1990 || t.After(now.Add(plain.Day)) {
		return time.Time{}
	}
	return t
}
