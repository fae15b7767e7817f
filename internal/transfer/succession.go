package transfer

import (
	"cmp"
	"time"

	"keyturn/internal/ledger/intake"
	"keyturn/internal/transfer/format"
	"keyturn/vault"
)

// pair finds, for each login with a password new to the vault, the account
// that it stands for: the only one left over, or the only one with its address
// and title. Any other gets nil.
func (m *merger) pair(fresh []candidate) []*vault.Account {
	type label struct {
		identity   format.Identity
		url, title string
		exact      bool
	}
	type side struct {
		account            *vault.Account
		accounts, contests int
	}
	sides := map[label]side{}
	labels := func(id format.Identity, url, title string) [2]label {
		return [2]label{{identity: id}, {id, url, title, true}}
	}
	for i, a := range m.contents.Accounts {
		if id := m.index.identities[i]; !m.claimed[a] && id.Place != "" {
			for _, key := range labels(id, a.URL, a.Title) {
				sides[key] = side{account: a, accounts: sides[key].accounts + 1}
			}
		}
	}
	seen := map[secret]bool{}
	for _, l := range fresh {
		if _, ok := sides[label{identity: l.identity}]; !ok {
			continue
		}
		for _, key := range labels(l.identity, l.URL, l.Title) {
			if s, ok := sides[key]; ok && !seen[secret{l.identity, l.Password}] {
				s.contests++
				sides[key] = s
			}
		}
		seen[secret{l.identity, l.Password}] = true
	}
	partners := make([]*vault.Account, len(fresh))
	for i, l := range fresh {
		partners[i] = m.index.original(*l.Login)
		for _, key := range labels(l.identity, l.URL, l.Title) {
			if s := sides[key]; partners[i] == nil && s.accounts == 1 && s.contests == 1 {
				partners[i] = s.account
			}
		}
	}
	return partners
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

func (m *merger) compare(l format.Login, a *vault.Account) order {
	// Each password was set no later than these times.
	theirs, ours := l.Changed, a.Changed
	if theirs.IsZero() {
		theirs = l.UnchangedSince
	}
	if ours.IsZero() {
		ours = a.UnchangedSince
	}
	// The manager that gave us our password, and has been given any since.
	sameKeeper := l.Backup == nil && a.Source == m.source && !a.HandBack && a.Link == nil && len(a.Links) == 0
	switch {
	case l.Password == "":
		return unknown
	case a.Password == "" && a.Pending == nil:
		return newer
	case !theirs.IsZero() && theirs.Before(a.Changed):
		return older
	case a.Pending != nil:
		return unknown
	case l.Replaced(a.Password), !ours.IsZero() && l.Changed.After(ours), sameKeeper && theirs.After(ours):
		return newer
	case sameKeeper && theirs.IsZero() && a.Changed.IsZero():
		return presumedNewer
	}
	return unknown
}

// restore gives a the passwords from l's past that it has never held, and
// reports whether there were any. An unconfirmed change is taken up only if a
// stands where the backup stood.
func restore(a *vault.Account, l format.Login, now time.Time) bool {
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
				known[past.Password], past.Until = true, cmp.Or(plausible(past.Until, now), now)
			}
			intake.Remember(a, past)
		}
	}
	for _, past := range a.History[before:] {
		known[past.Password] = true
	}
	if l.Backup != nil && !known[l.Backup.Pending] {
		pending := l.Backup.Pending
		if a.Password == l.Password && intake.TakePending(a, pending, now) {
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
