package transfer

import (
	"cmp"
	"time"

	"keyturn/internal/ledger/intake"
	"keyturn/internal/transfer/format"
	"keyturn/vault"
)

// A pairKey groups the accounts and logins that may stand for each other: those
// of one login, or, if exact, those with one address and title too.
type pairKey struct {
	identity   format.Identity
	url, title string
	exact      bool
}

func pairKeys(id format.Identity, url, title string) [2]pairKey {
	return [2]pairKey{{identity: id}, {identity: id, url: url, title: title, exact: true}}
}

// pairGroup counts the unclaimed accounts with one pairKey, and the new passwords that the file has for them.
type pairGroup struct {
	lastAccount         *vault.Account
	accounts, passwords int
}

// pair finds, for each login with a password new to the vault, the account
// that it stands for: the only one left over, or the only one with its address
// and title. Any other gets nil.
func (m *merger) pair(fresh []candidate) []*vault.Account {
	groups := m.pairGroups(fresh)
	partners := make([]*vault.Account, len(fresh))
	for i, l := range fresh {
		partners[i] = m.index.original(*l.Login)
		for _, key := range pairKeys(l.identity, l.URL, l.Title) {
			group := groups[key]
			oneOfEach := group.accounts == 1 && group.passwords == 1
			if partners[i] == nil && oneOfEach {
				partners[i] = group.lastAccount
			}
		}
	}
	return partners
}

func (m *merger) pairGroups(fresh []candidate) map[pairKey]pairGroup {
	groups := map[pairKey]pairGroup{}
	for i, a := range m.contents.Accounts {
		id := m.index.identities[i]
		if m.claimed[a] || id.Place == "" {
			continue
		}
		for _, key := range pairKeys(id, a.URL, a.Title) {
			groups[key] = pairGroup{lastAccount: a, accounts: groups[key].accounts + 1}
		}
	}
	counted := map[credential]bool{}
	for _, l := range fresh {
		_, hasAccount := groups[pairKey{identity: l.identity}]
		if !hasAccount || counted[credential{l.identity, l.Password}] {
			continue
		}
		counted[credential{l.identity, l.Password}] = true
		for _, key := range pairKeys(l.identity, l.URL, l.Title) {
			if group, ok := groups[key]; ok {
				group.passwords++
				groups[key] = group
			}
		}
	}
	return groups
}

// An order is how a login's password stands to an account's.
type order int

const (
	unknown order = iota
	older
	newer
	// presumedNewer is an undated password from the manager that gave us ours.
	presumedNewer
)

// compare says whether a login's password is older or newer than its account's.
func (m *merger) compare(l format.Login, a *vault.Account) order {
	// Each password was set no later than these times.
	theirs, ours := l.Changed, a.Changed
	if theirs.IsZero() {
		theirs = l.UnchangedSince
	}
	if ours.IsZero() {
		ours = a.UnchangedSince
	}
	// A manager that gave us our password, and has had every change since, can
	// hold another only if it was changed there. A link may know of later ones.
	linked := a.Link != nil || len(a.Links) > 0
	fromOwnManager := l.Backup == nil && a.Source == m.source && !a.HandBack && !linked
	changedLater := !ours.IsZero() && l.Changed.After(ours)
	editedLater := fromOwnManager && theirs.After(ours)
	switch {
	case l.Password == "":
		return unknown
	case a.Password == "" && a.Pending == nil:
		return newer
	case !theirs.IsZero() && theirs.Before(a.Changed):
		return older
	case a.Pending != nil:
		return unknown
	case l.Replaced(a.Password), changedLater, editedLater:
		return newer
	case fromOwnManager && theirs.IsZero() && a.Changed.IsZero():
		return presumedNewer
	}
	return unknown
}

// addHistory gives a the passwords from l's past that it has never held, and
// reports whether there were any. An unconfirmed change is taken up only if a
// stands where the backup stood.
func addHistory(a *vault.Account, l format.Login, now time.Time) bool {
	if l.Backup == nil && len(l.History) == 0 {
		return false
	}
	known := map[string]bool{"": true, a.Password: true}
	if a.Pending != nil {
		known[a.Pending.Password] = true
	}
	for _, past := range a.History {
		known[past.Password] = true
	}
	before := len(a.History)
	for _, past := range l.History {
		if !known[past.Password] {
			if l.Backup == nil {
				// Another manager keeps a copy for each edit, and not all are dated.
				known[past.Password] = true
				past.Until = cmp.Or(plausible(past.Until, now), now)
			}
			intake.Remember(a, past)
		}
	}
	for _, past := range a.History[before:] {
		known[past.Password] = true
	}
	if l.Backup != nil && !known[l.Backup.Pending] {
		pending := l.Backup.Pending
		staged := false
		if a.Password == l.Password {
			staged = intake.TakePending(a, pending, now)
		}
		if staged {
			intake.SortHistory(a)
			return true
		}
		intake.Remember(a, vault.Past{Password: pending, Until: now})
	}
	if len(a.History) == before {
		return false
	}
	intake.SortHistory(a)
	return true
}
