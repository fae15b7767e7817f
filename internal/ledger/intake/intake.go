// Package intake is the part of the ledger that an import or a sync uses. These
// change nothing at a site: they only record passwords that were read elsewhere.
// Each function works inside its caller's vault.Update, and none drops a password.
package intake

import (
	"slices"
	"time"

	"keyturn/vault"
)

// Take makes a password that was read elsewhere the current one. The one that
// it replaces moves to history.
func Take(a *vault.Account, password string, now time.Time) { a.SetPassword(password, now) }

// Remember adds earlier passwords to the end of the history.
func Remember(a *vault.Account, past ...vault.Past) { a.History = append(a.History, past...) }

// SortHistory puts the history in order of date, after Remember has added older passwords.
func SortHistory(a *vault.Account) {
	slices.SortStableFunc(a.History, func(x, y vault.Past) int { return x.Until.Compare(y.Until) })
}

// TakePending takes up a change that was unconfirmed in a backup, and reports
// whether it could: a has to be free of another.
func TakePending(a *vault.Account, next string, now time.Time) bool {
	if err := a.Stage(next, vault.RouteGuided, now); err != nil {
		return false
	}
	a.Pending.Reason = "it was unconfirmed when the login was exported"
	return true
}

// Respell corrects a password that an import had read in the wrong code page,
// whether it is the current one or an earlier one. The wrong reading stays in
// the history, as never accepted.
func Respell(a *vault.Account, wrong, right string, now time.Time) {
	a.History = slices.DeleteFunc(a.History, func(p vault.Past) bool { return p.Password == right })
	if a.Password == wrong {
		a.Password, a.Checks, a.Vouched = right, vault.Checks{}, vault.Unvouched
	}
	for i, past := range a.History {
		if past.Password == wrong && past.Accepted {
			a.History[i].Password = right
		}
	}
	Remember(a, vault.Past{Password: wrong, Until: now})
}
