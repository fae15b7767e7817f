// Package reset sets a password by SAPI's out-of-band reset, which may take days.
package reset

import (
	"context"
	"errors"
	"fmt"
	"time"

	"keyturn/internal/clock"
	"keyturn/internal/ledger"
	"keyturn/internal/rotation/api"
	"keyturn/vault"
)

var (
	// ErrNeedsConfirmation reports a reset that wants a second code.
	ErrNeedsConfirmation = errors.New("the site wants an additional confirmation code")
	// ErrNoAttempts reports that the policy's attempts are used up.
	ErrNoAttempts = errors.New("by the site's policy no attempts are left")
)

// Route sees resets through.
type Route struct {
	Ledger *ledger.Ledger
	API    *api.Route
}

// waitForResets waits out the limit on resets, as it is now.
func waitForResets(ctx context.Context, a *api.Conn) error {
	account, err := a.Account()
	if err != nil {
		return err
	}
	return a.WaitUntil(ctx, account.API.ResetNotBefore)
}

// setExpiry turns the site's expiry into this machine's time, given what both
// clocks read at one moment. siteNow is zero if the site did not say.
func setExpiry(r *vault.Reset, siteNow, now time.Time) {
	if siteNow.IsZero() || !r.SiteValidUntil.After(siteNow) {
		return
	}
	r.ValidUntil = r.SiteValidUntil
	if now.Sub(siteNow).Abs() > clock.Slack {
		r.ValidUntil = now.Add(r.SiteValidUntil.Sub(siteNow))
	}
}

// attemptsLeft returns how many tries the policy still allows, if it sets a limit.
func attemptsLeft(r *vault.Reset) (left int, limited bool) {
	forCode := max(0, r.CodeLimit-r.CodeAttempts)
	inAll := max(0, r.ProcessLimit-r.ProcessAttempts)
	switch {
	case r.CodeLimit > 0 && r.ProcessLimit > 0:
		return min(forCode, inAll), true
	case r.CodeLimit > 0:
		return forCode, true
	case r.ProcessLimit > 0:
		return inAll, true
	}
	return 0, false
}

// DescribeAttempts words the attempts left under each of the policy's limits, or returns "".
func DescribeAttempts(r *vault.Reset) string {
	code := fmt.Sprintf("%d of %d for the code", max(0, r.CodeLimit-r.CodeAttempts), r.CodeLimit)
	process := fmt.Sprintf("%d of %d in all", max(0, r.ProcessLimit-r.ProcessAttempts), r.ProcessLimit)
	switch {
	case r.CodeLimit > 0 && r.ProcessLimit > 0:
		return code + ", " + process
	case r.CodeLimit > 0:
		return code
	case r.ProcessLimit > 0:
		return process
	}
	return ""
}
