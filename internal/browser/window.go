package browser

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"
)

const (
	// callLimit bounds one command, and loadLimit a page's loading or an answer to a form.
	callLimit = 30 * time.Second
	loadLimit = 30 * time.Second
	// A page has settled when nothing has changed for quiet. One that never
	// stops changing, or loading, is read after restless.
	quiet    = 120 * time.Millisecond
	restless = 1500 * time.Millisecond
	// slowRequest is how long a request that only reads is waited for: it may be a long poll.
	slowRequest = 2 * time.Second
)

// Window is a browser window with cookies and storage of its own, held in
// memory. Its methods work on its newest tab, one call at a time.
type Window struct {
	browser *Browser
	context string

	// The rest is guarded by the browser's lock.
	tabs   []*target
	closed bool
	guard  guard
	// stirred is when the page last changed, looked when it was last read, and submitted when a form was last sent.
	stirred, looked, submitted time.Time
	// wake is closed and replaced at every change.
	wake chan struct{}
}

// Open shows an empty window that shares nothing with any other.
func (b *Browser) Open(ctx context.Context) (*Window, error) {
	ctx, cancel := context.WithTimeoutCause(ctx, startLimit, errors.New("the browser opened no window"))
	defer cancel()
	options := object{"disposeOnDetach": true}
	if b.proxy != "" {
		options["proxyServer"] = b.proxy
	}
	made, err := call[struct{ BrowserContextID string }](ctx, b.conn, "", "Target.createBrowserContext", options)
	if err != nil {
		return nil, err
	}
	w := &Window{browser: b, context: made.BrowserContextID, wake: make(chan struct{})}
	b.mu.Lock()
	b.windows[w.context] = w
	b.mu.Unlock()
	b.conn.send("", "Browser.setDownloadBehavior", object{"behavior": "deny", "browserContextId": w.context})
	_, err = call[struct{}](ctx, b.conn, "", "Target.createTarget", object{"url": "about:blank", "browserContextId": w.context, "newWindow": true, "width": 1200, "height": 900})
	if err == nil {
		err = w.await(ctx, func(tab *target) time.Duration {
			// To navigate while the script is being set up crashes the page.
			if tab == nil || len(tab.worlds) == 0 {
				return startLimit
			}
			return 0
		})
	}
	if err != nil {
		w.Close()
		return nil, err
	}
	return w, nil
}

// Close closes the window, and forgets its cookies.
func (w *Window) Close() {
	w.browser.conn.send("", "Target.disposeBrowserContext", object{"browserContextId": w.context})
}

func (w *Window) stir() {
	w.stirred = time.Now()
	close(w.wake)
	w.wake = make(chan struct{})
}

// await returns once left, which runs under the lock at every change, has no
// time left to wait. Its tab is nil until the window has one.
func (w *Window) await(ctx context.Context, left func(tab *target) time.Duration) error {
	for {
		w.browser.mu.Lock()
		var tab *target
		if len(w.tabs) > 0 {
			tab = w.tabs[len(w.tabs)-1]
		}
		wake, closed, wait := w.wake, w.closed, time.Duration(0)
		if !closed {
			wait = left(tab)
		}
		w.browser.mu.Unlock()
		switch {
		case ctx.Err() != nil:
			return context.Cause(ctx)
		case closed:
			return ErrClosed
		case wait <= 0:
			return nil
		}
		select {
		case <-ctx.Done():
		case <-w.browser.conn.lost:
			return ErrClosed
		case <-wake:
		case <-time.After(wait):
		}
	}
}

// with runs f on the newest tab, under the lock.
func (w *Window) with(ctx context.Context, f func(tab *target)) error {
	return w.await(ctx, func(tab *target) time.Duration {
		f(tab)
		return 0
	})
}

// errDialog ends a call that an alert or prompt is holding up.
var errDialog = errors.New("the page is showing a dialog")

// limit returns a context for calls to the page, which ends if they could never be answered.
func (w *Window) limit(ctx context.Context) (context.Context, func()) {
	ctx, expire := context.WithTimeoutCause(ctx, callLimit, errors.New("the page does not answer"))
	ctx, cancel := context.WithCancelCause(ctx)
	go func() {
		err := w.await(ctx, func(tab *target) time.Duration {
			if tab.dialog != "" {
				return 0
			}
			return callLimit
		})
		if err == nil {
			err = errDialog
		}
		cancel(err)
	}()
	return ctx, expire
}

// LoadError reports an address that gave no page at all.
type LoadError struct{ address, reason string }

func (e *LoadError) Error() string {
	what := Origin(e.address)
	if what == "null" {
		what = "the page"
	}
	return fmt.Sprintf("%s did not load (%s)", what, e.reason)
}

// Go starts to load an address.
func (w *Window) Go(ctx context.Context, address string) error {
	var session string
	if err := w.with(ctx, func(tab *target) { session = tab.session; w.stir() }); err != nil {
		return err
	}
	ctx, cancel := context.WithTimeoutCause(ctx, loadLimit, &LoadError{address, "no reply"})
	defer cancel()
	ctx, done := w.limit(ctx)
	defer done()
	went, err := call[struct{ ErrorText string }](ctx, w.browser.conn, session, "Page.navigate", object{"url": address})
	reason := strings.TrimPrefix(went.ErrorText, "net::ERR_")
	switch {
	case errors.Is(err, errDialog):
		return nil
	case errors.As(err, new(*protocolError)):
		return &LoadError{address, "not an address"}
	case err == nil && reason != "" && reason != "ABORTED" && reason != "HTTP_RESPONSE_CODE_FAILURE":
		return &LoadError{address, strings.ToLower(strings.ReplaceAll(reason, "_", " "))}
	}
	return err
}

// Wait reports whether the page changes within limit, or has changed since Look read it.
func (w *Window) Wait(ctx context.Context, limit time.Duration) (changed bool, err error) {
	end := time.Now().Add(limit)
	err = w.await(ctx, func(*target) time.Duration {
		if changed = w.stirred.After(w.looked); changed {
			return 0
		}
		return time.Until(end)
	})
	return changed, err
}

// unsettled returns how much longer to wait for a page that has been watched since start.
func (w *Window) unsettled(tab *target, start time.Time) time.Duration {
	if tab.dialog != "" {
		return 0
	}
	busy := min(time.Until(w.stirred.Add(quiet)), time.Until(start.Add(restless)))
	if tab.loading {
		busy = max(busy, time.Until(start.Add(loadLimit)))
	}
	for _, r := range tab.requests {
		if after := r.since.Sub(w.submitted); r.sends && after >= 0 && after < slowRequest {
			busy = max(busy, time.Until(r.since.Add(loadLimit))) // the form itself
		} else {
			busy = max(busy, min(time.Until(r.since.Add(slowRequest)), time.Until(start.Add(2*slowRequest))))
		}
	}
	return busy
}
