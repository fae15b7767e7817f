package task

import (
	"context"
	"errors"
	"slices"
	"testing"
	"time"

	"keyturn/tui/internal/frame/frametest"
	"keyturn/tui/internal/key"
)

// harness plays the app's part, and logs what happens on its goroutine.
type harness struct {
	*Runner
	window *frametest.Window
	log    []string
}

func newHarness(t *testing.T) *harness {
	h := &harness{window: frametest.New(t)}
	h.window.SetTabs(&frametest.Screen{Name: "Tab", Actions: []key.Action{key.On("log", h.logs("key"), key.Yes)}})
	h.Runner = NewRunner(t.Context(), h.window.Frame, h.window.Now, func() Result { return h.logs("reload") })
	t.Cleanup(func() { h.Stop(time.Minute) })
	return h
}

func (h *harness) logs(event string) func() { return func() { h.log = append(h.log, event) } }

// deliver applies the next result.
func (h *harness) deliver() {
	apply := <-h.Results()
	apply()
	h.window.Update(nil)
}

func TestAKeyTypedDuringASaveActsAfterItUnlessItFails(t *testing.T) {
	for problem, want := range map[error][]string{nil: {"reload", "saved", "key"}, errors.New("full"): {"reload"}} {
		h := newHarness(t)
		h.Save(func(context.Context) error { return problem }, h.logs("saved"))
		h.window.Hit("y")
		h.deliver()
		if !slices.Equal(h.log, want) {
			t.Errorf("with %v, got %q", problem, h.log)
		}
	}
}

func TestEscapeStopsWorkButKeepsAResult(t *testing.T) {
	h := newHarness(t)
	untilStopped := func(ctx context.Context, _ *Meter) error {
		<-ctx.Done()
		return ctx.Err()
	}
	h.Wait("Slow", "Working…", untilStopped, func(error) { t.Error("stopped work was followed up") })
	h.window.See("Working…").Hit("esc").See("Stopping…")
	h.deliver()

	var result error
	Await(h.Runner, "Slow", "Working…", untilStopped, func(err error) { result = err })
	h.window.Hit("esc")
	h.deliver()
	if result == nil || h.Busy() {
		t.Errorf("the result is %v in\n%s", result, h.window.View())
	}
}

func TestRequestsForARunningJobBecomeOneMoreRun(t *testing.T) {
	h := newHarness(t)
	runs := 0
	for range 3 {
		h.Start("Scan", func(context.Context, *Meter) error {
			runs++
			return nil
		})
	}
	for h.Running("Scan") {
		h.deliver()
	}
	if runs != 2 {
		t.Errorf("it ran %d times", runs)
	}
}
