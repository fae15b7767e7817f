package browser

import (
	"context"
	"errors"
	"slices"
	"time"

	"keyturn/internal/forms"
)

const (
	// loadTimeout bounds a page's loading, and the answer to a form.
	loadTimeout = 30 * time.Second
	// chainTimeout bounds the wait for requests that follow one another.
	chainTimeout = 20 * time.Second
	// quietPeriod is how long a page with scripts must go unchanged to count as settled.
	quietPeriod = 80 * time.Millisecond
	// animationTimeout is how long after its last reply a page that never stops changing is read.
	animationTimeout = 1500 * time.Millisecond
)

// Look waits for the page to settle, and reads it. A page has settled when it
// has loaded, waits for no request, and has not changed for quietPeriod.
func (w *Window) Look(ctx context.Context) (forms.Page, error) {
	start := time.Now()
	for {
		page, settled, err := w.lookOnce(ctx, start)
		if err != nil && !interruptedByPage(err) {
			return page, err
		}
		if settled {
			return page, nil
		}
		// Past loadTimeout every page counts as settled, so this one has no document that lasts.
		if time.Since(start) > loadTimeout+requestTimeout {
			err = w.withTab(ctx, func(t *tab) { w.describeActivity(&page, t) })
			return page, err
		}
		// The next document has no world yet.
		if errors.Is(err, errStale) {
			_, err = w.Wait(ctx, quietPeriod)
			if err != nil {
				return page, err
			}
		}
	}
}

// tabState is a copy of what is needed to read a tab, taken under the lock.
type tabState struct {
	topFrame  string
	worlds    []world
	changedAt time.Time
}

// lookOnce is one attempt of a Look that began at start.
func (w *Window) lookOnce(ctx context.Context, start time.Time) (page forms.Page, settled bool, err error) {
	// Step 1. Wait for the network, unless a dialog hides the page.
	var state tabState
	err = w.await(ctx, func(t *tab) time.Duration {
		w.changesRead = w.changes
		if open := w.openDialog(); open != nil {
			w.describeActivity(&page, t)
			page.Dialog, page.Activity.DialogKind = open.text, open.kind
			return 0
		}
		state = tabState{topFrame: t.topFrame, worlds: slices.Clone(t.worlds), changedAt: w.changedAt}
		return w.networkTimeLeft(t, start)
	})
	if err != nil || page.Dialog != "" {
		return page, err == nil, err
	}
	top := slices.IndexFunc(state.worlds, func(in world) bool { return in.frame == state.topFrame })
	if top < 0 {
		return page, false, errStale
	}

	// Step 2. Wait for the rest of the quiet period in the page, since a busy page is silent too.
	limited, done := w.callContext(ctx)
	defer done()
	quietLeft := max(0, quietPeriod-time.Since(state.changedAt))
	_, err = runScript[struct{}](limited, w, state.worlds[top], scriptCall{function: "settle", args: object{"ms": quietLeft.Milliseconds()}})
	if err != nil {
		return page, false, err
	}
	err = w.withTab(ctx, func(t *tab) { settled = w.hasSettled(t, start) })
	if err != nil {
		return page, false, err
	}
	if !settled {
		return page, false, nil
	}

	// Step 3. Read it, and make sure that it did not change meanwhile.
	topWorld := state.worlds[top]
	page, err = w.readFrames(limited, topWorld, slices.Delete(state.worlds, top, top+1))
	if err != nil {
		return page, false, err
	}
	err = w.withTab(ctx, func(t *tab) {
		settled = w.hasSettled(t, start)
		w.describeActivity(&page, t)
	})
	return page, settled, err
}

// networkTimeLeft runs under the lock.
func (w *Window) networkTimeLeft(t *tab, start time.Time) time.Duration {
	loadedBy := earlier(later(t.loadingUntil, w.popupDueUntil), start.Add(loadTimeout))
	return time.Until(later(loadedBy, w.traffic.busyUntil(t, start)))
}

// hasSettled runs under the lock, and reports whether waiting longer would be of no use.
func (w *Window) hasSettled(t *tab, start time.Time) bool {
	if w.networkTimeLeft(t, start) > 0 {
		return false
	}
	unchanged := w.changes == w.changesRead
	animated := time.Since(later(start, w.traffic.lastAnswer)) > animationTimeout
	overdue := time.Since(start) > chainTimeout
	return unchanged || animated || overdue
}
