package rotation_test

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
	"keyturn/internal/workflow"
)

type wrongClock struct {
	clock.Clock
	by time.Duration
}

func (c wrongClock) Now() time.Time { return c.Clock.Now().Add(c.by) }

// skewed returns the world as a process sees it whose clock is ahead of the sites'.
func (w *world) skewed(by time.Duration) *world {
	cfg := w.process().Config
	cfg.Clock = wrongClock{w.clock, by}
	return &world{Set: workflow.New(cfg), t: w.t, clock: w.clock, internet: w.internet, cfg: w.cfg}
}

func TestAResetsLifeIsMeasuredByTheSitesClock(t *testing.T) {
	for _, by := range []time.Duration{2 * time.Hour, -2 * time.Hour} {
		w, _, id := inReset(t, "postal")
		wrong := w.skewed(by)
		check(t, wrong.startReset(id, reset.Request{Channel: "email", Replace: true}))
		r, now := w.item(id).Reset, wrong.Clock.Now()
		if state := catalog.DescribeReset(r, now); state.Status != "pending" || state.Attention || r.ValidUntil.Sub(now) != time.Hour {
			t.Errorf("%v out: %+v, with %v left", by, state, r.ValidUntil.Sub(now))
		}
		w.pollAfter(10 * time.Minute) // the clock has been put right
		if left := w.item(id).Reset.ValidUntil.Sub(w.clock.Now()); left != 50*time.Minute || w.state(id).Status != "completed" {
			t.Errorf("%v out, then right: %+v, with %v left", by, w.state(id), left)
		}
	}
}

func TestOnlyTheSiteEndsAResetThatSeemsToHaveRunOut(t *testing.T) {
	w, s, id := inReset(t, "postal")
	check(t, w.startReset(id, reset.Request{Propose: true, Replace: true}))
	w.clock.Advance(10 * plain.Day)
	wrong := w.skewed(400 * plain.Day)
	s.on("out-of-band-status", hangUp)
	check(t, wrong.Resets.Poll(t.Context()))
	if state := catalog.DescribeReset(w.item(id).Reset, wrong.Clock.Now()); state.Status != "expired" || !state.Alive {
		t.Errorf("got %+v", state)
	}
	expectOutcome(t, wrong.Resets.Complete(t.Context(), id, reset.Completion{}, nil), ledger.Changed)
}

func TestABare404OnCompletionIsAnUnknownID(t *testing.T) {
	w, s, id := inReset(t, "email")
	s.on("out-of-band-complete", answer(404, ""))
	expectOutcome(t, w.Resets.Complete(t.Context(), id, reset.Completion{Code: "1"}, nil), ledger.Refused)
	if state := w.state(id); state.Status != "unknown_id" || state.Alive {
		t.Errorf("got %+v", state)
	}
}

func TestAStartWithNoAnswerLeavesATrace(t *testing.T) {
	w, s, id := inReset(t, "postal")
	for _, replacing := range []bool{true, false} {
		traced := func(state catalog.ResetState) bool {
			return state.Attention && state.Alive == replacing && strings.Contains(state.Summary+state.Warning, "no answer was saved")
		}
		start := func(reply interceptor) error {
			s.on("out-of-band-initiate", reply)
			return w.startReset(id, reset.Request{Replace: true})
		}
		if err := start(answer(400, "")); err == nil || (w.item(id).Reset != nil) != replacing || replacing && traced(w.state(id)) {
			t.Errorf("a refusal gave %v and left %+v", err, w.item(id).Reset)
		}
		// What is on disk while the request is out is what a crash would leave.
		during := make(chan catalog.ResetState, 1)
		err := start(applied(func(http.ResponseWriter, *http.Request, http.Handler) {
			during <- w.state(id)
			panic(http.ErrAbortHandler)
		}))
		if crashed := <-during; err == nil || !traced(crashed) || !traced(w.state(id)) {
			t.Errorf("got %v, with %+v and then %+v", err, crashed, w.state(id))
		}
		if check(t, start(nil)); w.state(id).Attention {
			t.Errorf("a good start left %+v", w.state(id))
		}
		check(t, w.Resets.Cancel(id))
	}
}
