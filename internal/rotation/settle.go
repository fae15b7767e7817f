package rotation

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"keyturn/internal/audit"
	"keyturn/internal/hint"
	"keyturn/internal/manager"
	"keyturn/vault"
)

// stage saves next as the pending password of every entry of the account's
// login, together with whatever also changes in the account. Nothing may send,
// show or copy next until it has returned nil.
func (s *Service) stage(id, next string, route vault.Route, also func(*vault.Account) error) error {
	return s.restage(id, "", next, route, also)
}

// restage is stage in place of a refused candidate, which moves to history.
func (s *Service) restage(id, refused, next string, route vault.Route, also func(*vault.Account) error) error {
	return s.update(id, func(c *vault.Contents, a *vault.Account) error {
		if also != nil {
			if err := also(a); err != nil {
				return err
			}
		}
		for _, e := range s.concerned(c, a, refused) {
			e.Discard(refused, s.Clock.Now())
			if err := e.Stage(next, route, s.Clock.Now()); err != nil {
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
func (s *Service) concerned(c *vault.Contents, a *vault.Account, next string) []*vault.Account {
	entries := audit.LoginOf(c, a, s.siteLists())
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

// settle records what became of the staged password next, for the whole login,
// in one write with also and with the login's place in the run.
func (s *Service) settle(ctx context.Context, id, next string, outcome Outcome, cause error, also func(*vault.Account)) Result {
	result := Result{ID: id, Outcome: outcome}
	if cause != nil {
		result = failed(id, outcome, cause)
	}
	var ids []string
	err := s.update(id, func(c *vault.Contents, a *vault.Account) error {
		now := s.Clock.Now()
		for _, e := range s.concerned(c, a, next) {
			switch staged := holds(e, next); {
			case outcome == Changed:
				if staged && e.Pending.Route == vault.RouteReset && e.Pending.Via == "" && e.Reset != nil {
					endReset(e.Reset, statusDone, now)
				}
				e.Commit(next, now)
				score(e)
			case outcome == Refused:
				e.Discard(next, now)
			case staged:
				e.Pending.Reason = result.Reason
			}
			ids = append(ids, e.ID)
			recordInRun(c, Result{ID: e.ID, Outcome: outcome, Reason: result.Reason})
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
		return failed(id, Unconfirmed, fmt.Errorf("%s, but that could not be recorded: %w", said, err))
	case outcome == Changed:
		if err := s.writeBack(ctx, ids); err != nil {
			result.Reason = "the keyring item is not updated yet: " + err.Error()
		}
	}
	return result
}

// writeBack gives the accounts' passwords to the keyring items that lack them.
func (s *Service) writeBack(ctx context.Context, ids []string) (err error) {
	for _, id := range ids {
		if it, missing := s.item(id); missing == nil && manager.Owed(it.Account) {
			err = cmp.Or(err, s.WriteBack(context.WithoutCancel(ctx), id, false))
		}
	}
	return err
}

// claimLogin claims an account, and the entry through which its pending change is made.
func (s *Service) claimLogin(id string) (release func(), err error) {
	own, err := s.Vault.Claim(id)
	if err != nil {
		return nil, err
	}
	it, err := s.item(id)
	if err != nil || it.Pending == nil || it.Pending.Via == "" {
		return own, nil //nolint:nilerr // the caller reads the account again, and reports
	}
	lead, err := s.Vault.Claim(it.Pending.Via)
	if err != nil {
		own()
		return nil, err
	}
	return func() { lead(); own() }, nil
}

// Guide stages a password for a guided change, and returns it: own if that is
// given, otherwise one made by recipe. If the site refused an earlier
// candidate, pass it as refused: it moves to history in the same write.
func (s *Service) Guide(id string, recipe Recipe, own, refused string) (next string, err error) {
	if next, err = recipe.choose(own); err != nil {
		return "", err
	}
	release, err := s.claimLogin(id)
	if err != nil {
		return "", err
	}
	defer release()
	if err := s.restage(id, refused, next, vault.RouteGuided, nil); err != nil {
		return "", err
	}
	return next, nil
}

// ErrNothingPending reports an account with no change to resolve.
var ErrNothingPending = hint.New("no change is waiting to be confirmed", "there is nothing to do")

// Resolve takes the user's word on whether the site holds the staged password next.
func (s *Service) Resolve(ctx context.Context, id, next string, accepted bool) Result {
	release, err := s.claimLogin(id)
	if err != nil {
		return failed(id, Unconfirmed, err)
	}
	defer release()
	it, err := s.item(id)
	if err != nil {
		return failed(id, Skipped, err)
	}
	staged := holds(it.Account, next)
	if !staged && it.Held(next) && (!accepted || it.Password != next) {
		return failed(id, Skipped, hint.New("this change has been settled elsewhere meanwhile", "nothing was altered; the account's history has every password"))
	}
	if accepted {
		return s.settle(ctx, id, next, Changed, nil, nil)
	}
	// After a doubt, the user has just vouched for the old password. Giving up a guided change says nothing of it.
	vouched := staged && it.Pending.Route == vault.RouteSAPI
	result := s.settle(ctx, id, next, Refused, nil, func(a *vault.Account) { a.API.Refused = a.API.Refused && !vouched })
	if result.Outcome == Refused {
		result.Reason = "you kept the old password"
	}
	return result
}

// Defer leaves a guided change unconfirmed, to be resolved later.
func (s *Service) Defer(ctx context.Context, id, next string) Result {
	return s.settle(ctx, id, next, Unconfirmed, errors.New("you have not yet said whether the site accepted it"), nil)
}
