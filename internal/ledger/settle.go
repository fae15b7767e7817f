package ledger

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"keyturn/internal/audit"
	"keyturn/internal/catalog"
	"keyturn/internal/details"
	"keyturn/internal/hint"
	"keyturn/vault"
)

// Stage saves next as the pending password of every entry of the account's
// login, together with whatever also changes in the account. Nothing may send,
// show or copy next until it has returned nil.
func (l *Ledger) Stage(id, next string, route vault.Route, also func(*vault.Account) error) error {
	return l.Restage(id, "", next, route, also)
}

// Restage is Stage in place of a refused candidate, which moves to history.
func (l *Ledger) Restage(id, refused, next string, route vault.Route, also func(*vault.Account) error) error {
	return l.update(id, func(c *vault.Contents, a *vault.Account) error {
		if also != nil {
			if err := also(a); err != nil {
				return err
			}
		}
		for _, e := range l.concerned(c, a, refused) {
			e.Discard(refused, l.Clock.Now())
			if err := e.Stage(next, route, l.Clock.Now()); err != nil {
				return err
			}
			if e != a {
				e.Pending.Via = a.ID
			}
		}
		return nil
	})
}

// concerned returns the entries of a's login, and any others on which next was
// staged together with a: the site lists or an edit may have parted them since.
func (l *Ledger) concerned(c *vault.Contents, a *vault.Account, next string) []*vault.Account {
	entries := audit.LoginOf(c, a, l.Lists())
	if !isStaged(a, next) {
		return entries
	}
	for _, e := range c.Accounts {
		stagedTogether := isStaged(e, next) && stagedVia(e) == stagedVia(a)
		if stagedTogether && !slices.Contains(entries, e) {
			entries = append(entries, e)
		}
	}
	return entries
}

func isStaged(a *vault.Account, next string) bool {
	return a.Pending != nil && a.Pending.Password == next
}

// stagedVia returns the id of the entry through which a's pending change is made.
func stagedVia(a *vault.Account) string { return cmp.Or(a.Pending.Via, a.ID) }

// Settle records what became of the staged password next, for the whole login,
// in one write with also and with the login's place in the run. Only after that
// write, and only for Changed, are the linked managers given the password.
func (l *Ledger) Settle(ctx context.Context, id, next string, outcome Outcome, cause error, also func(*vault.Account)) Result {
	result := Result{ID: id, Outcome: outcome}
	if cause != nil {
		result = Failed(id, outcome, cause)
	}
	var ids []string
	err := l.update(id, func(c *vault.Contents, a *vault.Account) error {
		now := l.Clock.Now()
		for _, e := range l.concerned(c, a, next) {
			settleEntry(e, next, result, now)
			RecordInRun(c, Result{ID: e.ID, Outcome: outcome, Reason: result.Reason})
			ids = append(ids, e.ID)
		}
		if also != nil {
			also(a)
		}
		return nil
	})
	// After a failed write the vault still holds both passwords, and will ask.
	switch {
	case err != nil && outcome == Changed:
		return Failed(id, Unconfirmed, fmt.Errorf("the new password was accepted, but that could not be recorded: %w", err))
	case err != nil && outcome != Unconfirmed:
		return Failed(id, Unconfirmed, fmt.Errorf("the new password was refused, but that could not be recorded: %w", err))
	case outcome == Changed:
		if err := l.changed(ctx, ids); err != nil {
			result.Reason = "the new password is not yet in the " + err.Error()
		}
	}
	return result
}

// settleEntry applies an outcome to one entry. Whichever it is, both passwords stay in the entry.
func settleEntry(e *vault.Account, next string, result Result, now time.Time) {
	staged := isStaged(e, next)
	switch result.Outcome {
	case Changed:
		finishesReset := staged && e.Pending.Route == vault.RouteReset && e.Pending.Via == ""
		if finishesReset && e.Reset != nil {
			details.EndReset(e.Reset, catalog.StatusDone, now)
		}
		e.Commit(next, now) // the old password moves to history
		score(e)
	case Refused:
		e.Discard(next, now) // the new one moves to history
	default:
		if staged {
			e.Pending.Reason = result.Reason // the new one stays pending
		}
	}
}

// ErrNothingPending reports an account with no change to resolve.
var ErrNothingPending = hint.New("no change is waiting to be confirmed", "there is nothing to do")

// Resolve takes the user's word on whether the site holds the staged password next.
func (l *Ledger) Resolve(ctx context.Context, id, next string, accepted bool) Result {
	release, err := l.Claim(id)
	if err != nil {
		return Failed(id, Unconfirmed, err)
	}
	defer release()
	it, err := l.Item(id)
	if err != nil {
		return Failed(id, Skipped, err)
	}
	staged := isStaged(it.Account, next)
	settledElsewhere := !staged && it.Held(next)
	agrees := accepted && it.Password == next
	if settledElsewhere && !agrees {
		return Failed(id, Skipped, hint.New("this change has been settled elsewhere meanwhile", "nothing was altered; the login's history has every password"))
	}
	if accepted {
		return l.Settle(ctx, id, next, Changed, nil, nil)
	}
	// To settle a change by API so is to say that the old password works, and may
	// be sent again. Giving up a manual change says nothing about it.
	oldWorks := staged && it.Pending.Route == vault.RouteSAPI
	result := l.Settle(ctx, id, next, Refused, nil, func(a *vault.Account) {
		if oldWorks {
			a.API.Refused = false
		}
	})
	if result.Outcome == Refused {
		result.Reason = "you kept the old password"
		l.updateManagers(ctx, id)
	}
	return result
}

// updateManagers gives a login's password to the linked managers that lack it.
// After an undone answer, one may hold the password that has now been refused.
func (l *Ledger) updateManagers(ctx context.Context, id string) {
	if c, err := l.Load(); err == nil {
		ids := slices.Sorted(maps.Keys(l.entryIDs(c, []string{id})))
		_ = l.changed(ctx, ids) // a failure is kept with the link, and retried
	}
}
