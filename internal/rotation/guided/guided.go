// Package guided is the manual change, which the user makes on the site's own page. It
// ends with their word, which ledger.Resolve takes.
package guided

import (
	"context"
	"errors"

	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
	"keyturn/internal/survey"
	"keyturn/vault"
)

// Route stages passwords for the user to enter.
type Route struct{ Ledger *ledger.Ledger }

// Guide stages a password for a manual change, and returns it: own if that is
// given, otherwise one made by recipe. If the site refused an earlier
// candidate, pass it as refused: it moves to history in the same write.
func (s *Route) Guide(id string, recipe survey.Recipe, own, refused string) (next string, err error) {
	if next, err = recipe.Choose(own); err != nil {
		return "", err
	}
	release, err := s.Ledger.Claim(id)
	if err != nil {
		return "", err
	}
	defer release()
	if err := s.Ledger.Restage(id, refused, next, vault.RouteGuided, nil); err != nil {
		return "", err
	}
	return next, nil
}

// Resume hands an unconfirmed change to the user. They may now submit a password
// that keyturn had only filled in, so it no longer counts as never submitted.
func (s *Route) Resume(id string) error {
	return s.Ledger.UpdateAccount(id, func(c *vault.Contents, a *vault.Account) error {
		if a.Pending == nil || a.Pending.Reached != vault.ReachedFilled {
			return nil
		}
		for _, e := range c.Accounts {
			if e.Pending != nil && e.Pending.Password == a.Pending.Password {
				e.Pending.Reached = ""
			}
		}
		return nil
	})
}

// Defer leaves a manual change unconfirmed, to be resolved later.
func (s *Route) Defer(ctx context.Context, id, next string) ledger.Result {
	return s.Ledger.Settle(ctx, id, next, ledger.Unconfirmed, errors.New("you have not yet said whether the site accepted it"), nil)
}

// Cancel drops a staged password that the user has neither seen nor copied. The
// site has refused nothing, so in a run the login keeps its turn.
func (s *Route) Cancel(ctx context.Context, id, next string) error {
	if r := s.Ledger.Resolve(ctx, id, next, false); r.Err != nil {
		return r.Err
	}
	view, err := s.Ledger.View()
	if err != nil {
		return err
	}
	return s.Ledger.Update(func(c *vault.Contents) error {
		for entryID := range catalog.EntryIDs(view.Leads([]string{id})) {
			ledger.RecordInRun(c, ledger.Result{ID: entryID})
		}
		return nil
	})
}
