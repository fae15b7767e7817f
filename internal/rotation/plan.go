package rotation

import (
	"context"
	"slices"

	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
	"keyturn/internal/survey"
	"keyturn/vault"
)

// Plan sorts the logins of a run by what will happen to them, in the order in
// which it happens.
type Plan struct {
	// Automatic holds the changes by a site's API.
	Automatic []catalog.Item
	// Asking holds the automatic changes that wait for the user's answer to a
	// question. Only Arrange fills it.
	Asking []catalog.Item
	// Guided holds the changes on a site's own pages, assisted or manual.
	Guided []catalog.Item
	// Left holds those that the run will not touch, with the reason.
	Left []ledger.Result
}

// Changes counts the passwords that the plan would change.
func (p Plan) Changes() int { return len(p.Automatic) + len(p.Asking) + len(p.Guided) }

// Plan finds out how the login of each id can be changed, once. It sends no secret.
//
// Unless the user chose the logins, it plans only for those that are due now.
// It then also leaves out an entry that a change of its login left behind: the
// site has dropped that password.
func (s *Runner) Plan(ctx context.Context, ids []string, chosen bool, progress ledger.Progress) (Plan, error) {
	if err := s.scan(ctx, ids, progress); err != nil {
		return Plan{}, err
	}
	v, err := s.Ledger.View()
	if err != nil {
		return Plan{}, err
	}
	var overtakenBy map[string]string
	if !chosen {
		overtakenBy = v.Overtaken(ids)
	}
	var plan Plan
	for _, it := range v.Leads(ids) {
		switch {
		case it.Pending != nil:
			plan.Left = append(plan.Left, ledger.Failed(it.ID, ledger.Unconfirmed, vault.ErrUnconfirmed))
		case overtakenBy[it.Login] != "":
			reason := "the same login as " + overtakenBy[it.Login] + ", which has a newer password"
			plan.Left = append(plan.Left, ledger.Result{ID: it.ID, Outcome: ledger.Skipped, Reason: reason})
		case !chosen && !it.Due():
			// An answer or a change has cleared it since ids were collected.
		case it.Method() != catalog.Automatic:
			plan.Guided = append(plan.Guided, it)
		default:
			if err := s.API.Obstacle(it); err != nil {
				plan.Left = append(plan.Left, ledger.Failed(it.ID, ledger.Skipped, err))
			} else {
				plan.Automatic = append(plan.Automatic, it)
			}
		}
	}
	return plan, nil
}

// scan finds out what the sites of all the logins' entries support.
func (s *Runner) scan(ctx context.Context, ids []string, progress ledger.Progress) error {
	v, err := s.Ledger.View()
	if err != nil {
		return err
	}
	var entries []catalog.Item
	for _, it := range v.Leads(ids) {
		for _, e := range it.Entries {
			entries = append(entries, catalog.Item{Entry: e})
		}
	}
	return s.Survey.ScanAccounts(ctx, entries, false, progress)
}

// Arrange orders a plan for a run that the user attends, so that what needs
// nobody comes first. An automatic change moves to Asking if its login is in an
// open pair, or its API's host is not approved. Assisted changes go before manual ones.
func (p Plan) Arrange(v *catalog.View, assists func(catalog.Item) bool) Plan {
	var ids []string
	for _, it := range p.Automatic {
		ids = append(ids, it.ID)
	}
	paired := map[string]bool{}
	for _, pair := range v.Pairs(ids...) {
		paired[pair.Of.Login] = true
		paired[pair.Other.Login] = true
	}

	arranged := Plan{Asking: slices.Clone(p.Asking), Left: p.Left}
	for _, it := range p.Automatic {
		if paired[it.Login] || survey.Approval(it) != nil {
			arranged.Asking = append(arranged.Asking, it)
		} else {
			arranged.Automatic = append(arranged.Automatic, it)
		}
	}
	var manual []catalog.Item
	for _, it := range p.Guided {
		if assists(it) {
			arranged.Guided = append(arranged.Guided, it)
		} else {
			manual = append(manual, it)
		}
	}
	arranged.Guided = append(arranged.Guided, manual...)
	return arranged
}
