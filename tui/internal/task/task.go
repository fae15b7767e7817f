// Package task runs work off the app's goroutine, and brings its result back.
// Work must touch no screen; the function that follows it may.
package task

import (
	"context"
	"sync"
	"time"

	"keyturn/tui/internal/frame"
)

// Result is what a worker hands to the app, which calls it on its own goroutine.
type Result func()

// Runner runs the app's work.
type Runner struct {
	ui  *frame.Frame
	now func() time.Time
	// reload runs in the worker after each piece of work, one at a time. What it
	// returns is applied before the work's own follow-up.
	reload    func() Result
	reloading sync.Mutex

	ctx     context.Context
	cancel  context.CancelFunc
	workers sync.WaitGroup
	results chan Result
	jobs    []*Job
}

// NewRunner returns a runner whose work ends with ctx. reload reads the state that work may have changed.
func NewRunner(ctx context.Context, ui *frame.Frame, now func() time.Time, reload func() Result) *Runner {
	r := &Runner{ui: ui, now: now, reload: reload, results: make(chan Result)}
	r.ctx, r.cancel = context.WithCancel(ctx)
	return r
}

// Context ends when the app does.
func (r *Runner) Context() context.Context { return r.ctx }

// Results delivers the workers' results.
func (r *Runner) Results() <-chan Result { return r.results }

// Spawn runs work. then gets its error, once the reloaded state shows what it saved.
func (r *Runner) Spawn(ctx context.Context, work func(context.Context) error, then func(error)) {
	r.workers.Go(func() {
		err := work(ctx)
		// The lock keeps reloaded states in order on their way to the app.
		r.reloading.Lock()
		defer r.reloading.Unlock()
		applyState := r.reload()
		r.Post(func() {
			applyState()
			then(err)
		})
	})
}

// Post has the app's goroutine run result, unless the app has ended. Call it from a worker.
func (r *Runner) Post(result Result) {
	select {
	case r.results <- result:
	case <-r.ctx.Done():
	}
}

// Attempt runs quick local work, holding keys back until it is done.
func (r *Runner) Attempt(work func(context.Context) error, then func(error)) {
	r.ui.Hold()
	r.Spawn(r.ctx, work, func(err error) {
		r.ui.Release()
		then(err)
	})
}

// Save is Attempt for work whose failure only needs reporting.
func (r *Runner) Save(work func(context.Context) error, then func()) {
	r.Attempt(work, func(err error) {
		if err != nil {
			r.ui.DropKeys() // they were typed expecting success
			r.ui.Fail(err)
			return
		}
		then()
	})
}

// AtExit runs cleanUp when the app ends, however it does. Stop waits for it.
func (r *Runner) AtExit(cleanUp func()) {
	r.workers.Go(func() {
		<-r.ctx.Done()
		cleanUp()
	})
}

// Stop cancels the workers, and gives them until timeout to save.
func (r *Runner) Stop(timeout time.Duration) {
	r.cancel()
	finished := make(chan struct{})
	go func() {
		r.workers.Wait()
		close(finished)
	}()
	select {
	case <-finished:
	case <-time.After(timeout):
	}
}
