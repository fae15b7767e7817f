package browser

import (
	"context"
	"errors"
	"time"
)

// callTimeout bounds one command.
const callTimeout = 30 * time.Second

var errNoAnswer = errors.New("the page does not answer")

// Window is a browser window with cookies and storage of its own, held in
// memory. Its methods work on its newest tab, one call at a time. Different
// windows may be used from different goroutines.
type Window struct {
	browser   *Browser
	contextID string

	// The rest is guarded by the browser's lock.
	tabs     []*tab
	closed   bool
	guard    guard
	activity activity
	traffic  traffic
	// readOnly is set while the restriction of a Try lasts.
	readOnly bool
	// popupDueUntil is when to stop waiting for a window that a page has opened.
	popupDueUntil time.Time

	// changes counts the page's changes, and changesRead is that count when it was last read.
	changes, changesRead int
	changedAt            time.Time
	// wake is closed and replaced whenever a wait may be over.
	wake chan struct{}
}

// Open shows an empty window that shares nothing with any other.
func (b *Browser) Open(ctx context.Context) (*Window, error) {
	ctx, cancel := context.WithTimeoutCause(ctx, startTimeout, errors.New("the browser opened no window"))
	defer cancel()
	options := object{"disposeOnDetach": true}
	if b.proxy != "" {
		options["proxyServer"] = b.proxy
	}
	created, err := call[struct{ BrowserContextID string }](ctx, b.conn, "", "Target.createBrowserContext", options)
	if err != nil {
		return nil, err
	}
	w := &Window{browser: b, contextID: created.BrowserContextID, traffic: newTraffic(b.longPolls), wake: make(chan struct{})}
	w.locked(func() { b.windows[w.contextID] = w })

	err = w.openTab(ctx)
	if err != nil {
		w.Close()
		return nil, err
	}
	return w, nil
}

func (w *Window) openTab(ctx context.Context) error {
	conn := w.browser.conn
	conn.send("", "Browser.setDownloadBehavior", object{"behavior": "deny", "browserContextId": w.contextID})
	options := object{"url": "about:blank", "browserContextId": w.contextID, "newWindow": true, "width": 1200, "height": 900}
	_, err := call[struct{}](ctx, conn, "", "Target.createTarget", options)
	if err != nil {
		return err
	}
	// To navigate while the scripts are being set up crashes the page.
	return w.await(ctx, until(func() bool { return len(w.tabs) > 0 && len(w.tabs[0].worlds) > 0 }))
}

// Close closes the window, and forgets its cookies.
func (w *Window) Close() {
	w.browser.conn.send("", "Target.disposeBrowserContext", object{"browserContextId": w.contextID})
	w.locked(func() {
		w.closed = true
		delete(w.browser.windows, w.contextID)
		w.wakeWaiters()
	})
}

func (w *Window) locked(f func()) {
	w.browser.mu.Lock()
	defer w.browser.mu.Unlock()
	f()
}

// notifyChange runs under the lock, and records that the page may look different now.
func (w *Window) notifyChange() {
	w.changes++
	w.changedAt = time.Now()
	w.wakeWaiters()
}

// wakeWaiters runs under the lock.
func (w *Window) wakeWaiters() {
	close(w.wake)
	w.wake = make(chan struct{})
}

// timeLeft says how much longer to wait, unless something happens first. It
// runs under the lock, and gets the newest tab, or nil while the window is opening.
type timeLeft func(newest *tab) time.Duration

// until waits for a condition, for as long as the context allows.
func until(met func() bool) timeLeft {
	return func(*tab) time.Duration {
		if met() {
			return 0
		}
		return time.Hour
	}
}

// await returns once no time is left to wait, or the window has closed.
func (w *Window) await(ctx context.Context, left timeLeft) error {
	for ctx.Err() == nil {
		wait, wake, err := w.poll(left)
		if err != nil || wait <= 0 {
			return err
		}
		select {
		case <-ctx.Done():
		case <-w.browser.conn.lost:
			return ErrClosed
		case <-wake:
		case <-time.After(wait):
		}
	}
	return context.Cause(ctx)
}

func (w *Window) poll(left timeLeft) (wait time.Duration, wake <-chan struct{}, err error) {
	w.browser.mu.Lock()
	defer w.browser.mu.Unlock()
	if w.closed {
		return 0, nil, ErrClosed
	}
	var newest *tab
	if len(w.tabs) > 0 {
		newest = w.tabs[len(w.tabs)-1]
	}
	wait = left(newest)
	return wait, w.wake, nil
}

// withTab runs f on the newest tab, under the lock.
func (w *Window) withTab(ctx context.Context, f func(newest *tab)) error {
	return w.await(ctx, func(newest *tab) time.Duration {
		f(newest)
		return 0
	})
}

// callContext returns a context for calls to the page. It ends early when they
// can no longer be answered: if the window closes, or a dialog opens.
func (w *Window) callContext(ctx context.Context) (context.Context, func()) {
	ctx, done := context.WithTimeoutCause(ctx, callTimeout, errNoAnswer)
	ctx, cancel := context.WithCancelCause(ctx)
	go func() {
		err := w.await(ctx, until(func() bool { return w.openDialog() != nil }))
		if err == nil {
			err = errDialog
		}
		cancel(err)
	}()
	return ctx, done
}

// Wait reports whether the page changes within limit, or has changed since Look read it.
func (w *Window) Wait(ctx context.Context, limit time.Duration) (changed bool, err error) {
	end := time.Now().Add(limit)
	err = w.await(ctx, func(*tab) time.Duration {
		changed = w.changes != w.changesRead
		if changed {
			return 0
		}
		return time.Until(end)
	})
	return changed, err
}
