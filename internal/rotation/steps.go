package rotation

import (
	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
)

// Step is an account's state in the run.
type Step struct {
	catalog.Item
	Automatic, LeftOut bool
	// Outcome is empty while the account waits for its turn.
	Outcome ledger.Outcome
	Reason  string
}

// Steps returns the run under way, in order.
func Steps(v *catalog.View) (steps []Step) {
	for _, item := range v.Run {
		if it, ok := v.Item(item.Account); ok {
			step := Step{it, item.Automatic, item.LeftOut, ledger.Outcome(item.Outcome), item.Reason}
			if it.Pending != nil {
				step.Outcome, step.Reason = ledger.Unconfirmed, it.Doubt()
			}
			steps = append(steps, step)
		}
	}
	return steps
}
