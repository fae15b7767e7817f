package assist

import (
	"context"
	"errors"
	"sync"

	"keyturn/internal/browser"
)

// Keep makes changes and tests share one browser until release is called.
// Each still gets windows of its own, which share no cookies and close when it
// ends. The browser starts when it is first needed, and again if it has died.
func (r *Route) Keep() (release func()) {
	r.kept.hold()
	return sync.OnceFunc(r.kept.drop)
}

// launcher returns what a job starts its browser with.
func (r *Route) launcher() Launcher { return lender{r.Launcher, &r.kept} }

// keeper holds a browser for as long as a caller of Keep or a job needs it.
type keeper struct {
	mu      sync.Mutex
	holders int
	browser Browser
}

func (k *keeper) hold() {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.holders++
}

func (k *keeper) drop() {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.holders--
	if k.holders == 0 && k.browser != nil {
		k.browser.Close()
		k.browser = nil
	}
}

// running returns the browser, and whether it was running already. It starts
// one if there is none, or in place of dead.
func (k *keeper) running(ctx context.Context, launcher Launcher, dead Browser) (b Browser, reused bool, err error) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.browser != nil && k.browser == dead {
		k.browser.Close()
		k.browser = nil
	}
	if k.browser != nil {
		return k.browser, true, nil
	}
	b, err = launcher.Start(ctx)
	if err != nil {
		return nil, false, err
	}
	k.browser = b
	return b, false, nil
}

// lender is a Launcher that lends out the keeper's browser.
type lender struct {
	Launcher
	keeper *keeper
}

func (l lender) Start(ctx context.Context) (Browser, error) {
	l.keeper.hold()
	b, reused, err := l.keeper.running(ctx, l.Launcher, nil)
	if err != nil {
		l.keeper.drop()
		return nil, err
	}
	return &loan{Browser: b, from: l, mayBeDead: reused}, nil
}

// loan is one job's use of the browser.
type loan struct {
	Browser
	from    lender
	windows []Window
	// mayBeDead is set until a browser that an earlier job left has opened a window.
	// One that dies later was closed by the person, which ends the job.
	mayBeDead bool
}

func (l *loan) Open(ctx context.Context) (Window, error) {
	window, err := l.Browser.Open(ctx)
	if l.mayBeDead && errors.Is(err, browser.ErrClosed) {
		window, err = l.reopen(ctx)
	}
	l.mayBeDead = false
	if err != nil {
		return nil, err
	}
	l.windows = append(l.windows, window)
	return window, nil
}

func (l *loan) reopen(ctx context.Context) (Window, error) {
	b, _, err := l.from.keeper.running(ctx, l.from.Launcher, l.Browser)
	if err != nil {
		return nil, err
	}
	l.Browser = b
	return b.Open(ctx)
}

// Close closes the job's windows, and the browser if nobody else holds it.
func (l *loan) Close() {
	for _, window := range l.windows {
		window.Close()
	}
	l.from.keeper.drop()
}
