package sapitest

import (
	"testing"
	"time"

	"keyturn/internal/catalog"
	"keyturn/internal/demo/sapiserver"
	"keyturn/internal/plain"
	"keyturn/internal/rotation/reset"
)

// Resetting is a site with a slow channel and a quick one.
var Resetting = sapiserver.Config{
	Policy: sapiserver.Policy{RateLimits: sapiserver.RateLimits{CodeAttempts: 3, ProcessAttempts: 10}},
	Channels: []sapiserver.Channel{
		{Name: "postal", Timeline: "ten days", Delay: 10 * plain.Day, Validity: 14 * plain.Day, Interval: time.Hour},
		{Name: "email", Confirm: true, Validity: time.Hour, Interval: time.Minute},
	},
}

// InReset returns a world with a reset under way.
func InReset(t *testing.T, channel string) (*World, *Site, string) {
	w := New(t)
	s, id := w.Account(Resetting)
	w.SignIn(id)
	check(t, w.StartReset(id, reset.Request{Channel: channel}))
	s.Took()
	return w, s, id
}

// StartReset reads the site's offer, and starts a reset.
func (w *World) StartReset(id string, req reset.Request) error {
	offer, err := w.Resets.Offer(w.T.Context(), id)
	if err != nil {
		return err
	}
	return w.Resets.Start(w.T.Context(), id, offer, req, nil)
}

// ResetState describes the account's reset.
func (w *World) ResetState(id string) catalog.ResetState {
	return catalog.DescribeReset(w.Item(id).Reset, w.Clock.Now())
}

// PollAfter lets time pass, and then has a new process poll every reset.
func (w *World) PollAfter(d time.Duration) {
	w.Clock.Advance(d)
	check(w.T, w.Process().Resets.Poll(w.T.Context()))
}
