package audit

import (
	"cmp"
	"time"

	"keyturn/internal/sitedata"
)

// siteBreach is the last time that an account's site lost passwords.
type siteBreach struct {
	day    time.Time
	domain string
}

func (b siteBreach) describe(andThePassword string) string {
	return b.domain + " lost passwords on " + b.day.Format(time.DateOnly) + andThePassword + " (source: " + sitedata.BreachCredit + ")"
}

// predatesSiteBreach reports whether the password is known to be older than the breach.
func (e *Entry) predatesSiteBreach() bool {
	since := cmp.Or(e.Changed, e.UnchangedSince)
	return e.siteBreach != nil && !since.IsZero() && since.Before(e.siteBreach.day)
}

// DescribeSiteBreach words a breach of the site that is no finding only
// because the password's age is unknown. Otherwise it returns "".
func (e *Entry) DescribeSiteBreach() string {
	if e.siteBreach == nil || e.Password == "" || !e.Changed.IsZero() || e.predatesSiteBreach() {
		return ""
	}
	return e.siteBreach.describe("; this one may predate that")
}
