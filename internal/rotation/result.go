package rotation

import (
	"errors"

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
	// Err is set when something went wrong. It may match one of this
	// package's errors, each of which has its own remedy.
	Err error
}

func failed(id string, outcome Outcome, err error) Result {
	return Result{id, outcome, plain.Text(err.Error()), err}
}

var (
	// ErrNeedsLogin reports a request that needs a bearer token, or a new one.
	ErrNeedsLogin = errors.New("the site needs you to sign in")
	// ErrNeedsReset reports a password that cannot be changed directly: it is
	// unknown, the site rejects it, or the site wants out-of-band approval.
	ErrNeedsReset = errors.New("a reset is needed")
	// ErrNeedsConfirmation reports a reset that wants a second code.
	ErrNeedsConfirmation = errors.New("the site wants an additional confirmation code")
	// ErrResetExists reports a reset that starting another would replace.
	ErrResetExists = errors.New("a reset is already under way")
	// ErrNoAttempts reports that the policy's attempts are used up.
	ErrNoAttempts = errors.New("by the site's policy no attempts are left")
	// ErrNoSAPI reports a site with which only a guided change is possible.
	ErrNoSAPI = errors.New("the site has no password API")
)

// remedied is an error that also matches its remedy, without saying so.
type remedied struct{ cause, remedy error }

func (r remedied) Error() string   { return r.cause.Error() }
func (r remedied) Unwrap() []error { return []error{r.cause, r.remedy} }
