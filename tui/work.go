package tui

import (
	"context"
	"sync/atomic"
	"time"

	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
	"keyturn/internal/plain"
	"keyturn/internal/rotation/api"
	"keyturn/tui/internal/draw"
)

// spawn runs work off the app's goroutine, where it must touch no screen.
// then gets its error, with a view that already shows what it saved.
func (a *app) spawn(ctx context.Context, work func(context.Context) error, then func(error)) {
	a.workers.Go(func() {
		err := work(ctx)
		// The lock keeps views in order on their way to the app.
		a.viewing.Lock()
		defer a.viewing.Unlock()
		view, viewErr := a.Ledger.View()
		var prepared *catalog.Catalog
		if viewErr == nil {
			prepared = a.makeCatalog(view)
		}
		a.post(func() {
			if viewErr == nil {
				a.view, a.catalog = view, prepared
			} else {
				a.fail(viewErr)
			}
			then(err)
		})
	})
}

func (a *app) makeCatalog(view *catalog.View) *catalog.Catalog {
	a.latest = view.Catalog(*a.order.Load(), a.latest)
	return a.latest
}

// post has the app's goroutine run apply, unless the app has ended.
func (a *app) post(apply func()) {
	select {
	case a.inbox <- apply:
	case <-a.ctx.Done():
	}
}

// stop cancels the workers and gives them a while to save.
func (a *app) stop(patience time.Duration) {
	a.cancel()
	finished := make(chan struct{})
	go func() {
		a.workers.Wait()
		close(finished)
	}()
	select {
	case <-finished:
	case <-time.After(patience):
	}
}

// attempt runs quick local work, holding keys back until it is done.
func (a *app) attempt(work func(context.Context) error, then func(error)) {
	a.saving++
	a.spawn(a.ctx, work, func(err error) {
		a.saving--
		then(err)
	})
}

// save is attempt for work whose failure only needs reporting.
func (a *app) save(work func(context.Context) error, then func()) {
	a.attempt(work, func(err error) {
		if err != nil {
			a.held = nil // they were typed expecting success
			a.fail(err)
			return
		}
		then()
	})
}

// saying returns a follow-up that only confirms.
func (a *app) saying(text string) func() { return func() { a.say(text) } }

// meter is the progress of a job, which its worker writes and the screen reads.
type meter struct {
	done, total atomic.Int64
	until       atomic.Pointer[time.Time]
}

func (m *meter) progress(done, total int) {
	m.done.Store(int64(done))
	m.total.Store(int64(total))
}

func (m *meter) waiting(until time.Time) { m.until.Store(&until) }

// waiting is the screen shown during slow work.
type waiting struct {
	*app
	meter
	name, text string
	abort      context.CancelFunc
	stopping   bool
}

// wait shows text while work runs. Escape cancels work's context; then
// is skipped only if work goes on to fail.
func (a *app) wait(title, text string, work func(context.Context, *meter) error, then func(error)) {
	ctx, abort := context.WithCancel(a.ctx)
	w := &waiting{app: a, name: title, text: text, abort: abort}
	a.push(w)
	a.spawn(ctx, func(ctx context.Context) error { return work(ctx, &w.meter) }, func(err error) {
		abort()
		a.close(w)
		if err == nil || !w.stopping {
			then(err)
		}
	})
}

// await is wait for work that ends in a result, which is news even after Escape.
func (a *app) await(title, text string, work func(context.Context, api.Waiting) ledger.Result, then func(ledger.Result)) {
	var result ledger.Result
	a.wait(title, text, func(ctx context.Context, m *meter) error {
		result = work(ctx, m.waiting)
		return nil
	}, func(error) { then(result) })
}

func (w *waiting) title() string { return w.name }

func (w *waiting) view(width, _ int) []string {
	d := draw.NewPage(width)
	d.Text(draw.Accent.Render(w.spinner()) + " " + w.text)
	if total := int(w.total.Load()); total > 1 {
		d.Gap().Text(draw.ProgressBar(int(w.meter.done.Load()), total, 30))
	}
	if until := w.until.Load(); until != nil && until.After(w.now()) {
		d.Gap().Text("The site's rate limit ends in " + plain.Span(until.Sub(w.now())) + ".")
	}
	if w.stopping {
		d.Gap().Text("Stopping…")
	}
	return d.Lines
}

func (w *waiting) keys() []action {
	return []action{on("stop", func() { w.stopping = true; w.abort() }, keyBack)}
}
