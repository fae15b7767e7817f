package catalog

import (
	"cmp"
	"fmt"
	"time"

	"keyturn/internal/clock"
	"keyturn/internal/plain"
	"keyturn/sapiclient"
	"keyturn/vault"
)

// Statuses of our own, beside the draft's. The space keeps them apart from a server's.
const (
	StatusDone     = " done"
	StatusExpired  = " expired"
	StatusNotFound = " 404"
	// StatusStarting is saved before a reset is asked for, and stays if no answer is.
	StatusStarting = " starting"
)

// ResetStage is a point on a reset's timeline.
type ResetStage int

// The stages after the start.
const (
	ResetWaiting ResetStage = iota + 1
	ResetVerified
	ResetDone
)

// ResetState explains where a reset stands.
type ResetState struct {
	// Status is one of the draft's, or "expired".
	Status string
	Stage  ResetStage
	// Alive is set while it can still be finished, and Attention while it needs the user.
	Alive, Attention bool
	// NextCheck is zero when there is nothing more to ask.
	NextCheck time.Time
	// Summary says what has happened, and Next what to do. Warning may be empty.
	Summary, Next, Warning string
}

// DescribeReset returns the state of r at now.
func DescribeReset(r *vault.Reset, now time.Time) ResetState {
	if ended, ok := endedResets[r.Status]; ok {
		return ended
	}
	s := describeOpenReset(r)
	s.Alive = true
	if s.Stage == ResetWaiting || Overdue(r, now) {
		s.NextCheck = r.NextCheck
		if clock.WentBack(r.Asked, now) {
			s.NextCheck = now
		}
	}
	s.addWarnings(r, now)
	return s
}

// endedResets describes the statuses in which a reset can no longer be finished.
var endedResets = map[string]ResetState{
	StatusDone: {
		Status: sapiclient.StatusCompleted, Stage: ResetDone,
		Summary: "The new password is set.",
	},
	StatusStarting: {
		Status: sapiclient.StatusUnknownID, Stage: ResetWaiting, Attention: true,
		Summary: "A reset was asked for, but no answer was saved. Your password is unchanged.",
		Next:    "Start a new reset, and ignore any code from this one.",
	},
	StatusExpired: {
		Status: "expired", Stage: ResetWaiting, Attention: true,
		Summary: "The reset ran out before it was finished.",
		Next:    "Start a new reset.",
	},
	sapiclient.StatusRejected: {
		Status: sapiclient.StatusRejected, Stage: ResetWaiting, Attention: true,
		Summary: "The site rejected the reset.",
		Next:    "Ask the site why, or try another channel.",
	},
	sapiclient.StatusUnknownID: {
		Status: sapiclient.StatusUnknownID, Stage: ResetWaiting, Attention: true,
		Summary: "The site no longer knows this reset, or never knew the username.",
		Next:    "Check the username, then start a new reset.",
	},
}

// describeOpenReset words the status of a reset that has not ended.
func describeOpenReset(r *vault.Reset) ResetState {
	s := ResetState{Status: sapiclient.StatusPending, Stage: ResetWaiting, Attention: true}
	switch r.Status {
	case sapiclient.StatusCompleted:
		s.Status, s.Stage = r.Status, ResetVerified
		s.Summary = "The site has verified you."
		s.Next = "Finish the reset to set a new password."
	case StatusNotFound:
		s.Status = sapiclient.StatusUnknownID
		s.Summary = "The site answered 404: it has dropped the reset, or is having trouble."
		s.Next = "keyturn keeps asking. If this lasts, start a new reset."
	case sapiclient.StatusPending:
		s.Attention = false
		s.Summary = "Waiting for verification " + ByChannel(r.Channel) + "."
		s.Next = "Enter the code when it arrives."
		if r.Challenge != "" {
			s.Next = "Follow the site's instructions; keyturn holds the challenge."
		}
	default:
		s.Summary = fmt.Sprintf("The site reports %q, which is not in the standard.", r.Status)
		s.Next = "keyturn keeps asking. If you have a code, enter it."
	}
	return s
}

// addWarnings adds what threatens an open reset, whatever its status.
func (s *ResetState) addWarnings(r *vault.Reset, now time.Time) {
	left := r.ValidUntil.Sub(now)
	lastQuarter := r.ValidUntil.Sub(r.Started) / 4
	expiresSoon := !r.ValidUntil.IsZero() && left < min(lastQuarter, 2*plain.Day)
	switch {
	case Overdue(r, now):
		s.Status, s.Attention = "expired", true
		s.Summary = "By this machine's clock the reset has run out, but the site has not said so."
		s.Next = "Try to finish it, or start a new reset."
	case !r.Restarted.IsZero():
		s.Attention = true
		s.Warning = "A second reset was asked for, but no answer was saved. Its code is of no use here, and the site may have dropped this one."
	case expiresSoon:
		s.Attention = true
		s.Warning = "It expires in " + plain.Span(left) + "."
	case r.Problem != "" && !r.NeedsLogin:
		s.Warning = "The last check failed (" + r.Problem + "); it will be tried again."
	}
	if r.NeedsLogin {
		s.Attention = true
		s.Next = "Sign in to the site again; the reset is safe meanwhile."
	}
}

// Overdue reports a reset whose time seems to be up. The clock may be wrong, so
// that ends nothing: only the site does.
func Overdue(r *vault.Reset, now time.Time) bool {
	return !r.ValidUntil.IsZero() && now.After(r.ValidUntil)
}

// Resetting reports whether the account has a reset that can still be finished.
func (it Item) Resetting(now time.Time) bool { return Alive(it.Reset, now) }

// Alive is Resetting for a reset, which may be nil.
func Alive(r *vault.Reset, now time.Time) bool { return r != nil && DescribeReset(r, now).Alive }

// ByChannel words a reset's channel for a sentence. A site may name channels of its own.
func ByChannel(name string) string {
	known := map[string]string{
		"": "in the way that the site chooses", "email": "by email", "sms": "by text message", "postal": "by post", "admin": "through the site's staff",
	}
	return cmp.Or(known[name], `through the site's "`+plain.Text(name)+`" channel`)
}
