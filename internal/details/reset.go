package details

import (
	"errors"
	"time"

	"keyturn/internal/catalog"
	"keyturn/sapiclient"
	"keyturn/vault"
)

// ErrResetExists reports a reset that starting another would replace.
var ErrResetExists = errors.New("a reset is already under way")

// EndReset erases what could finish the reset.
func EndReset(r *vault.Reset, status string, now time.Time) {
	if status == sapiclient.StatusUnknownID && catalog.Overdue(r, now) {
		status = catalog.StatusExpired
	}
	r.Status, r.Ended, r.Restarted = status, now, time.Time{}
	r.ID, r.Challenge, r.NextCheck, r.Problem, r.NeedsLogin = "", "", time.Time{}, "", false
}
