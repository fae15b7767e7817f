package ledger

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"keyturn/internal/audit"
	"keyturn/internal/catalog"
	"keyturn/internal/hint"
	"keyturn/vault"
)

// Stage saves next as the pending password of every entry of the account's
// login, together with whatever also changes in the account. Nothing may send,
// show or copy next until it has returned nil.
func (l *Ledger) Stage(id, next string, route vault.Route, also func(*vault.Account) error) error {
	return l.Restage(id, "", next, route, also)
}

// Restage is stage in place of a refused candidate, which moves to history.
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
// staged with a's: the site lists or an edit may have parted them since.
func (l *Ledger) concerned(c *vault.Contents, a *vault.Account, next string) []*vault.Account {
	entries := audit.LoginOf(c, a, l.Lists())
	for _, e := range c.Accounts {
		if holds(a, next) && holds(e, next) && via(e) == via(a) && !slices.Contains(entries, e) {
			entries = append(entries, e)
		}
	}
	return entries
}

func holds(a *vault.Account, next string) bool { return a.Pending != nil && a.Pending.Password == next }

// via returns the id of the entry through which a's pending change is made.
func via(a *vault.Account) string { return cmp.Or(a.Pending.Via, a.ID) }

// Settle records what became of the staged password next, for the whole login,
// in one write with also and with the login's place in the run.
func (l *Ledger) Settle(ctx context.Context, id, next string, outcome Outcome, cause error, also func(*vault.Account)) Result {
	result := Result{ID: id, Outcome: outcome}
	if cause != nil {
		result = Failed(id, outcome, cause)
	}
	var ids []string
	err := l.update(id, func(c *vault.Contents, a *vault.Account) error {
		now := l.Clock.Now()
		for _, e := range l.concerned(c, a, next) {
			switch staged := holds(e, next); {
			case outcome == Changed:
				if staged && e.Pending.Route == vault.RouteReset && e.Pending.Via == "" && e.Reset != nil {
					EndReset(e.Reset, catalog.StatusDone, now)
				}
				e.Commit(next, now)
				score(e)
			case outcome == Refused:
				e.Discard(next, now)
			case staged:
				e.Pending.Reason = result.Reason
			}
			ids = append(ids, e.ID)
			RecordInRun(c, Result{ID: e.ID, Outcome: outcome, Reason: result.Reason})
		}
		if also != nil {
			also(a)
		}
		return nil
	})
	switch {
	case err != nil && outcome != Unconfirmed:
		// The vault still holds both passwords, and will ask.
		said := map[Outcome]string{Changed: "the new password was accepted", Refused: "the new password was refused"}[outcome]
		return Failed(id, Unconfirmed, fmt.Errorf("%s, but that could not be recorded: %w", said, err))
	case outcome == Changed:
		if err := l.changed(ctx, ids); err != nil {
			result.Reason = "a write is still owed to the " + err.Error()
		}
	}
	return result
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
	staged := holds(it.Account, next)
	if !staged && it.Held(next) && (!accepted || it.Password != next) {
		return Failed(id, Skipped, hint.New("this change has been settled elsewhere meanwhile", "nothing was altered; the account's history has every password"))
	}
	if accepted {
		return l.Settle(ctx, id, next, Changed, nil, nil)
	}
	// After a doubt, the user has just vouched for the old password. Giving up a guided change says nothing of it.
	vouched := staged && it.Pending.Route == vault.RouteSAPI
	result := l.Settle(ctx, id, next, Refused, nil, func(a *vault.Account) { a.API.Refused = a.API.Refused && !vouched })
	if result.Outcome == Refused {
		result.Reason = "you kept the old password"
	}
	return result
}
