package ledger

import (
	"keyturn/vault"
)

// RecordInRun notes a result in the run under way, if its account is part of it.
func RecordInRun(c *vault.Contents, r Result) {
	for i, item := range c.Run {
		switch {
		case item.Account != r.ID:
		case item.Automatic && r.Outcome == Manual:
			c.Run[i].Automatic = false // its API has gone, so it waits for a guided turn
		default:
			c.Run[i].Outcome, c.Run[i].Reason = string(r.Outcome), r.Reason
		}
	}
}

// RunStep is an account's state in the run.
type RunStep struct {
	Item
	Automatic, LeftOut bool
	// Outcome is empty while the account waits for its turn.
	Outcome Outcome
	Reason  string
}

// RunSteps returns the run under way, in order.
func (v *View) RunSteps() (steps []RunStep) {
	for _, item := range v.Run {
		if it, ok := v.Item(item.Account); ok {
			step := RunStep{it, item.Automatic, item.LeftOut, Outcome(item.Outcome), item.Reason}
			if it.Pending != nil {
				step.Outcome, step.Reason = Unconfirmed, it.Doubt()
			}
			steps = append(steps, step)
		}
	}
	return steps
}

// Doubt says why the account's pending change is unconfirmed.
func (it Item) Doubt() string {
	if it.Pending.Reason == "" {
		return "still under way, or keyturn stopped before the outcome was known"
	}
	return it.Pending.Reason
}
