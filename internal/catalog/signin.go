package catalog

import (
	"strings"
	"time"

	"keyturn/internal/plain"
	"keyturn/vault"
)

// SignIns returns when the login's password last signed in, and when a site last
// turned it away. Either is zero if that has not been seen.
func (it Item) SignIns() (worked, failed time.Time) {
	worked, failed = it.Assist.Verified, it.Assist.Failed
	for _, e := range it.Entries {
		if e.Assist.Verified.After(worked) {
			worked = e.Assist.Verified
		}
		if e.Assist.Failed.After(failed) {
			failed = e.Assist.Failed
		}
	}
	return worked, failed
}

// FailedSignIn reports whether the last test of the password found that it does not work.
func (it Item) FailedSignIn() bool {
	worked, failed := it.SignIns()
	return !failed.IsZero() && !failed.Before(worked)
}

// SignedIn reports whether the last test of the password found that it works.
func (it Item) SignedIn() bool {
	worked, _ := it.SignIns()
	return !worked.IsZero() && !it.FailedSignIn()
}

// DescribeSignIn words the last test of the password, or returns "" if there has been none.
func (it Item) DescribeSignIn() string {
	worked, failed := it.SignIns()
	switch {
	case it.FailedSignIn():
		return "did not sign in on " + failed.Format(time.DateOnly)
	case it.SignedIn():
		return "signed in on " + worked.Format(time.DateOnly)
	}
	return ""
}

// NeverSubmitted reports an unconfirmed change whose form keyturn filled in and did not submit.
func (it Item) NeverSubmitted() bool {
	return it.Pending != nil && it.Pending.Reached == vault.ReachedFilled
}

// Submitted reports an unconfirmed change whose form keyturn has submitted, so
// that the saved password may no longer be the current one.
func (it Item) Submitted() bool {
	return it.Pending != nil && (it.Pending.Reached == vault.ReachedSubmitted || it.Pending.Reached == vault.ReachedRefused)
}

// HowFar words how far an unconfirmed assisted change got. It returns "" for any other.
func (it Item) HowFar() string {
	if it.NeverSubmitted() {
		return "the form was filled in, and keyturn did not submit it"
	}
	if !it.Submitted() {
		return ""
	}
	answer, objected := plain.Text(it.Pending.Answer), it.Objected()
	// The reason is shown beside this, and may quote the site already.
	quote := answer != "" && !strings.Contains(it.Pending.Reason, answer)
	switch {
	case objected && quote:
		return `the form was submitted, and the site objected: "` + answer + `"`
	case objected:
		return "the form was submitted, and the site objected"
	case quote:
		return `the form was submitted, and the site said "` + answer + `"`
	case answer != "":
		return "the form was submitted"
	}
	return "the form was submitted, and keyturn saw no answer"
}

// Objected reports an unconfirmed change to whose form the site plainly objected.
func (it Item) Objected() bool {
	return it.Pending != nil && it.Pending.Reached == vault.ReachedRefused
}
