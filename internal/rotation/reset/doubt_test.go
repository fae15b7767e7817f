package reset_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"keyturn/internal/catalog"
	"keyturn/internal/clock"
	"keyturn/internal/ledger"
	"keyturn/internal/plain"
	"keyturn/internal/rotation/reset"
	"keyturn/internal/testkit/sapitest"
	"keyturn/internal/workflow"
)

type wrongClock struct {
	clock.Clock
	by time.Duration
}

func (c wrongClock) Now() time.Time { return c.Clock.Now().Add(c.by) }

// skewed returns the world as a process sees it whose clock is ahead of the sites'.
func skewed(w *sapitest.World, by time.Duration) *sapitest.World {
	cfg := w.Process().Config
	cfg.Clock = wrongClock{w.Clock, by}
	return &sapitest.World{Set: workflow.New(cfg), T: w.T, Clock: w.Clock, Internet: w.Internet, VaultConfig: w.VaultConfig}
}

func TestAResetsLifeIsMeasuredByTheSitesClock(t *testing.T) {
	for _, by := range []time.Duration{2 * time.Hour, -2 * time.Hour} {
		w, _, id := sapitest.InReset(t, "postal")
		wrong := skewed(w, by)
		check(t, wrong.StartReset(id, reset.Request{Channel: "email", Replace: true}))
		r, now := w.Item(id).Reset, wrong.Ledger.Clock.Now()
		if state := catalog.DescribeReset(r, now); state.Status != "pending" || state.Attention || r.ValidUntil.Sub(now) != time.Hour {
			t.Errorf("%v out: %+v, with %v left", by, state, r.ValidUntil.Sub(now))
		}
		w.PollAfter(10 * time.Minute) // the clock has been put right
		if left := w.Item(id).Reset.ValidUntil.Sub(w.Clock.Now()); left != 50*time.Minute || w.ResetState(id).Status != "completed" {
			t.Errorf("%v out, then right: %+v, with %v left", by, w.ResetState(id), left)
		}
	}
}

func TestOnlyTheSiteEndsAResetThatSeemsToHaveRunOut(t *testing.T) {
	w, s, id := sapitest.InReset(t, "postal")
	check(t, w.StartReset(id, reset.Request{Propose: true, Replace: true}))
	w.Clock.Advance(10 * plain.Day)
	wrong := skewed(w, 400*plain.Day)
	s.On("out-of-band-status", sapitest.HangUp)
	check(t, wrong.Resets.Poll(t.Context()))
	if state := catalog.DescribeReset(w.Item(id).Reset, wrong.Ledger.Clock.Now()); state.Status != "expired" || !state.Alive {
		t.Errorf("got %+v", state)
	}
	sapitest.ExpectOutcome(t, wrong.Resets.Complete(t.Context(), id, reset.Completion{}, nil), ledger.Changed)
}

func TestABare404OnCompletionIsAnUnknownID(t *testing.T) {
	w, s, id := sapitest.InReset(t, "email")
	s.On("out-of-band-complete", sapitest.Answer(404, ""))
	sapitest.ExpectOutcome(t, w.Resets.Complete(t.Context(), id, reset.Completion{Code: "1"}, nil), ledger.Refused)
	if state := w.ResetState(id); state.Status != "unknown_id" || state.Alive {
		t.Errorf("got %+v", state)
	}
}

func TestAStartWithNoAnswerLeavesATrace(t *testing.T) {
	w, s, id := sapitest.InReset(t, "postal")
	for _, replacing := range []bool{true, false} {
		traced := func(state catalog.ResetState) bool {
			return state.Attention && state.Alive == replacing && strings.Contains(state.Summary+state.Warning, "no answer was saved")
		}
		start := func(reply sapitest.Interceptor) error {
			s.On("out-of-band-initiate", reply)
			return w.StartReset(id, reset.Request{Replace: true})
		}
		if err := start(sapitest.Answer(400, "")); err == nil || (w.Item(id).Reset != nil) != replacing || replacing && traced(w.ResetState(id)) {
			t.Errorf("a refusal gave %v and left %+v", err, w.Item(id).Reset)
		}
		// What is on disk while the request is out is what a crash would leave.
		during := make(chan catalog.ResetState, 1)
		err := start(sapitest.Applied(func(http.ResponseWriter, *http.Request, http.Handler) {
			during <- w.ResetState(id)
			panic(http.ErrAbortHandler)
		}))
		if crashed := <-during; err == nil || !traced(crashed) || !traced(w.ResetState(id)) {
			t.Errorf("got %v, with %+v and then %+v", err, crashed, w.ResetState(id))
		}
		if check(t, start(nil)); w.ResetState(id).Attention {
			t.Errorf("a good start left %+v", w.ResetState(id))
		}
		check(t, w.Resets.Cancel(id))
	}
}
