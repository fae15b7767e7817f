package ledger

import (
	"keyturn/internal/plain"
	"keyturn/vault"
)

// Outcome is how an attempt to change a password ended.
type Outcome string

// The outcomes. Manual means that the change needs the user and a browser.
const (
	Changed     Outcome = "changed"
	Refused     Outcome = "refused"
	Unconfirmed Outcome = "unconfirmed"
	Manual      Outcome = "manual"
	Skipped     Outcome = "skipped"
)

// Result is the outcome for one account.
type Result struct {
	ID      string
	Outcome Outcome
	// Reason is safe for a terminal and holds no secret.
	Reason string
	// Err is set when something went wrong. It may match one of a
	// route's errors, each of which has its own remedy.
	Err error
}

// Failed returns the result of an attempt that err ended.
func Failed(id string, outcome Outcome, err error) Result {
	return Result{id, outcome, plain.Text(err.Error()), err}
}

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
