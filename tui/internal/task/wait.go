package task

import (
	"context"
	"time"

	"keyturn/internal/plain"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/frame"
	"keyturn/tui/internal/key"
)

// waiting is the screen shown during slow work.
type waiting struct {
	ui          *frame.Frame
	now         func() time.Time
	meter       Meter
	title, text string
	cancel      context.CancelFunc
	stopping    bool
}

// Wait shows text while work runs. Escape cancels work's context; then is
// skipped only if work goes on to fail.
func (r *Runner) Wait(title, text string, work func(context.Context, *Meter) error, then func(error)) {
	ctx, cancel := context.WithCancel(r.ctx)
	w := &waiting{ui: r.ui, now: r.now, title: title, text: text, cancel: cancel}
	r.ui.Push(w)
	r.Spawn(ctx, func(ctx context.Context) error { return work(ctx, &w.meter) }, func(err error) {
		cancel()
		r.ui.Close(w)
		if err == nil || !w.stopping {
			then(err)
		}
	})
}

// Await is Wait for work that ends in a result, which then gets even after Escape.
func Await[T any](r *Runner, title, text string, work func(context.Context, *Meter) T, then func(T)) {
	var result T
	r.Wait(title, text, func(ctx context.Context, m *Meter) error {
		result = work(ctx, m)
		return nil
	}, func(error) { then(result) })
}

// Busy reports whether the user is being made to wait.
func (r *Runner) Busy() bool {
	_, shown := r.ui.Top().(*waiting)
	return shown || r.ui.Holding()
}

func (w *waiting) Title() string { return w.title }

func (w *waiting) View(width, _ int) []string {
	page := draw.NewPage(width)
	page.Text(draw.Accent.Render(w.ui.Spinner()) + " " + w.text)
	if done, total := w.meter.Count(); total > 1 {
		page.Gap().Text(draw.ProgressBar(done, total, 30))
	}
	if until := w.meter.retryAt.Load(); until != nil && until.After(w.now()) {
		page.Gap().Text("The site's rate limit ends in " + plain.Span(until.Sub(w.now())) + ".")
	}
	if w.stopping {
		page.Gap().Text("Stopping…")
	}
	return page.Lines
}

func (w *waiting) Keys() []key.Action {
	stop := func() {
		w.stopping = true
		w.cancel()
	}
	return []key.Action{key.On("stop", stop, key.Back)}
}
