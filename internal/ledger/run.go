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
			c.Run[i].Automatic = false // its API has gone, so it waits for the user
		default:
			c.Run[i].Outcome, c.Run[i].Reason = string(r.Outcome), r.Reason
		}
	}
}
