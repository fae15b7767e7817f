package rotation

import (
	"context"
	"slices"

	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
)

// Step is a login's state in the run.
type Step struct {
	catalog.Item
	// Automatic is set for a change that needs nobody, and LeftOut for a login
	// to which the plan gave no turn.
	Automatic, LeftOut bool
	// Outcome is empty while the login waits for its turn.
	Outcome ledger.Outcome
	Reason  string
}

// Steps returns the run under way, in order. Logins that the user has joined
// since it began have one step, the earliest.
func Steps(v *catalog.View) (steps []Step) {
	seen := map[string]bool{}
	for _, item := range v.Run {
		it, ok := v.Item(item.Account)
		if !ok || seen[it.Login] {
			continue
		}
		seen[it.Login] = true
		step := Step{Item: it, Automatic: item.Automatic, LeftOut: item.LeftOut, Outcome: ledger.Outcome(item.Outcome), Reason: item.Reason}
		if it.Pending != nil {
			step.Outcome, step.Reason = ledger.Unconfirmed, it.Doubt()
		}
		steps = append(steps, step)
	}
	return steps
}

// AnswerPairs is the ledger's, and keeps the run in step: a login that was due
// only because of the open question loses its turn.
func (s *Runner) AnswerPairs(ctx context.Context, same, separate []catalog.Pair) (ledger.Undo, error) {
	before, err := s.Ledger.View()
	if err != nil {
		return nil, err
	}
	var ids []string
	for _, p := range slices.Concat(same, separate) {
		ids = append(ids, p.Of.ID, p.Other.ID)
	}
	return s.Ledger.Undoable(ctx, ids, func() error {
		if err := s.Ledger.AnswerPairs(ctx, same, separate); err != nil {
			return err
		}
		return s.skipNoLongerDue(before, ids)
	})
}

// skipNoLongerDue ends the turns of those of ids whose logins were due in before, and are not now.
func (s *Runner) skipNoLongerDue(before *catalog.View, ids []string) error {
	now, err := s.Ledger.View()
	if err != nil {
		return err
	}
	answered := catalog.EntryIDs(now.Leads(ids))
	for _, step := range Steps(now) {
		was, _ := before.Item(step.ID)
		if !answered[step.ID] || was.Entry == nil || !was.Due() || step.Due() {
			continue
		}
		result := ledger.Result{ID: step.ID, Outcome: ledger.Skipped, Reason: NoLongerDue}
		if err := s.Record(result); err != nil {
			return err
		}
	}
	return nil
}

// NoLongerDue is the reason of a login that an answer about a pair has cleared.
const NoLongerDue = "no longer due, now that it is known to be one login"
