package rotation

import (
	"context"
	"errors"
	"fmt"

	"keyturn/internal/hint"
	"keyturn/internal/manager"
	"keyturn/vault"
)

// stage saves next as the account's pending password, together with whatever
// also changes. Nothing may send, show or copy next until it has returned nil.
func (s *Service) stage(id, next string, route vault.Route, also func(*vault.Account) error) error {
	return s.update(id, func(_ *vault.Contents, a *vault.Account) error {
		if err := also(a); err != nil {
			return err
		}
		return a.Stage(next, route, s.Clock.Now())
	})
}

// settle records what became of the staged password next, in one write with
// also and with the account's place in the run.
func (s *Service) settle(ctx context.Context, id, next string, outcome Outcome, cause error, also func(*vault.Account)) Result {
	result := Result{ID: id, Outcome: outcome}
	if cause != nil {
		result = failed(id, outcome, cause)
	}
	owed := false
	err := s.update(id, func(c *vault.Contents, a *vault.Account) error {
		now := s.Clock.Now()
		switch staged := a.Pending != nil && a.Pending.Password == next; {
		case outcome == Changed:
			if staged && a.Pending.Route == vault.RouteReset && a.Reset != nil {
				endReset(a.Reset, statusDone, now)
			}
			a.Commit(next, now)
		case outcome == Refused:
			a.Discard(next, now)
		case staged:
			a.Pending.Reason = result.Reason
		}
		if also != nil {
			also(a)
		}
		recordInRun(c, result)
		owed = manager.Owed(a)
		return nil
	})
	switch {
	case err != nil && outcome != Unconfirmed:
		// The vault still holds both passwords, and will ask.
		said := map[Outcome]string{Changed: "the new password was accepted", Refused: "the new password was refused"}[outcome]
		return failed(id, Unconfirmed, fmt.Errorf("%s, but that could not be recorded: %w", said, err))
	case outcome == Changed && owed:
		if err := s.WriteBack(context.WithoutCancel(ctx), id, false); err != nil {
			result.Reason = "the keyring item is not updated yet: " + err.Error()
		}
	}
	return result
}

// Guide stages a password for a guided change, and returns it: own if that is
// given, otherwise one made by recipe. If the site refused an earlier
// candidate, pass it as refused: it moves to history in the same write.
func (s *Service) Guide(id string, recipe Recipe, own, refused string) (next string, err error) {
	if next, err = recipe.choose(own); err != nil {
		return "", err
	}
	release, err := s.Vault.Claim(id)
	if err != nil {
		return "", err
	}
	defer release()
	err = s.stage(id, next, vault.RouteGuided, func(a *vault.Account) error {
		a.Discard(refused, s.Clock.Now())
		return nil
	})
	if err != nil {
		return "", err
	}
	return next, nil
}

// ErrNothingPending reports an account with no change to resolve.
var ErrNothingPending = hint.New("no change is waiting to be confirmed", "there is nothing to do")

// Resolve takes the user's word on whether the site holds the staged password next.
func (s *Service) Resolve(ctx context.Context, id, next string, accepted bool) Result {
	release, err := s.Vault.Claim(id)
	if err != nil {
		return failed(id, Unconfirmed, err)
	}
	defer release()
	it, err := s.item(id)
	if err != nil {
		return failed(id, Skipped, err)
	}
	staged := it.Pending != nil && it.Pending.Password == next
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

// Twins returns the other accounts that are the same login as it, and still
// have the password that it had before its last change.
func (v *View) Twins(it Item) (twins []Item) {
	if old := it.Previous(); old != "" && !it.Changed.IsZero() {
		for _, other := range v.Items {
			if other.Password == old && other.Pending == nil && other.ID != it.ID && it.SameLogin(other.Entry) {
				twins = append(twins, other)
			}
		}
	}
	return twins
}

// Previous returns the password that the account had before, or "".
func (it Item) Previous() string {
	for i := len(it.History) - 1; i >= 0; i-- {
		if it.History[i].Accepted {
			return it.History[i].Password
		}
	}
	return ""
}

// UpdateTwins gives the account's twins its password, and returns their ids.
func (s *Service) UpdateTwins(ctx context.Context, id string) (updated []string, err error) {
	v, err := s.View()
	if err != nil {
		return nil, err
	}
	it, ok := v.Item(id)
	if !ok {
		return nil, vault.ErrNoAccount
	}
	for _, twin := range v.Twins(it) {
		release, refusal := s.claimSettled(twin.ID)
		if release == nil {
			return updated, refusal.Err
		}
		result := s.settle(ctx, twin.ID, it.Password, Changed, nil, nil)
		if release(); result.Err != nil {
			return updated, result.Err
		}
		updated = append(updated, twin.ID)
	}
	return updated, nil
}
