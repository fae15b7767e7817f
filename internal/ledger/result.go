package ledger

import (
	"keyturn/internal/plain"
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
