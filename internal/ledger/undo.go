package ledger

import (
	"cmp"
	"context"
	"slices"
	"time"

	"keyturn/internal/hint"
	"keyturn/vault"
)

// Undo takes back the operation that returned it.
type Undo func() error

// ErrMovedOn reports an answer that can no longer be undone.
var ErrMovedOn = hint.New("the login's password has changed again since", "nothing was altered; its history has every password")

// Undoable runs answer, which records the user's word on the logins in ids:
// which password works (Resolve, Restore, Edit), or which of them are one.
//
// The Undo puts their entries back as they were, so that a settled change is
// unconfirmed again. It drops no password, and fails with ErrMovedOn if one has
// changed in the meantime.
func (l *Ledger) Undoable(ctx context.Context, ids []string, answer func() error) (Undo, error) {
	before, err := l.Load()
	if err != nil {
		return nil, err
	}
	if err := answer(); err != nil {
		return nil, err
	}
	after, err := l.Load()
	if err != nil {
		return nil, err
	}
	return func() error {
		return l.updatePasswords(context.WithoutCancel(ctx), func(c *vault.Contents) error {
			return l.revert(c, ids, before, after)
		})
	}, nil
}

// revert takes the entries of the logins in ids from how they are in after back
// to how they are in before.
func (l *Ledger) revert(c *vault.Contents, ids []string, before, after *vault.Contents) error {
	for id := range l.entryIDs(before, ids) {
		was, _ := before.Account(id) // entryIDs found it there
		answered, errAnswered := after.Account(id)
		a, errNow := c.Account(id)
		if err := cmp.Or(errAnswered, errNow); err != nil {
			return err
		}
		if a.Password != answered.Password || pendingOf(a) != pendingOf(answered) {
			return ErrMovedOn
		}
		revertEntry(a, was, l.Clock.Now())
		for _, item := range before.Run {
			if item.Account == id {
				RecordInRun(c, Result{ID: id, Outcome: Outcome(item.Outcome), Reason: item.Reason})
			}
		}
	}
	return nil
}

// entryIDs returns the ids of the entries that an answer about ids can concern.
func (l *Ledger) entryIDs(c *vault.Contents, ids []string) map[string]bool {
	found := map[string]bool{}
	for _, id := range ids {
		a, err := c.Account(id)
		if err != nil {
			continue
		}
		for _, e := range l.concerned(c, a, pendingOf(a)) {
			found[e.ID] = true
		}
	}
	return found
}

// pendingOf returns a's staged password, or "".
func pendingOf(a *vault.Account) string {
	if a.Pending == nil {
		return ""
	}
	return a.Pending.Password
}

// revertEntry gives a the passwords and the login of was.
func revertEntry(a, was *vault.Account, now time.Time) {
	a.SameAs, a.Apart = was.SameAs, slices.Clone(was.Apart)
	if a.Password == was.Password && pendingOf(a) == pendingOf(was) {
		return
	}
	a.History = historyKeepingAll(a, was, now)
	a.Pending = nil
	if was.Pending != nil {
		a.Pending = new(*was.Pending)
		a.Pending.Reason = cmp.Or(a.Pending.Reason, "you took back your answer")
		if was.Pending.Route == vault.RouteReset && was.Reset != nil {
			a.Reset = new(*was.Reset) // settling it had ended the reset
		}
	}
	a.API.Refused = a.API.Refused || was.API.Refused
	if a.Password == was.Password {
		return
	}
	// A manager that has taken the answer's password now lacks the earlier one.
	managerTookIt := !a.HandBack
	a.HandBack = was.HandBack || managerTookIt
	a.Password, a.Vouched, a.Checks = was.Password, was.Vouched, was.Checks
	a.Changed, a.UnchangedSince, a.SnoozedUntil = was.Changed, was.UnchangedSince, was.SnoozedUntil
	a.API.Refused, a.API.BearerOnly = was.API.Refused, was.API.BearerOnly
	a.Assist.Unproved, a.Assist.Proved = was.Assist.Unproved, was.Assist.Proved
	a.Assist.Verified, a.Assist.Failed = was.Assist.Verified, was.Assist.Failed
}

// historyKeepingAll returns the history of was, with every password added that only a has.
func historyKeepingAll(a, was *vault.Account, now time.Time) []vault.Past {
	known := map[string]bool{"": true, was.Password: true, pendingOf(was): true}
	for _, past := range was.History {
		known[past.Password] = true
	}
	history := slices.Clone(was.History)
	for _, past := range append(slices.Clone(a.History), vault.Past{Password: a.Password, Until: now}) {
		if !known[past.Password] {
			known[past.Password] = true
			history = append(history, past)
		}
	}
	return history
}
