package assist

import (
	"context"
	"errors"
	"testing"

	"keyturn/internal/browser"
	"keyturn/internal/testkit/testenv"
)

// countingLauncher starts browsers that only keep count of their windows.
type countingLauncher struct{ started []*countingBrowser }

type countingBrowser struct {
	Browser
	open         int
	dead, closed bool
}

type countedWindow struct {
	Window
	of *countingBrowser
}

func (l *countingLauncher) Available() error { return nil }

func (l *countingLauncher) Start(context.Context) (Browser, error) {
	b := &countingBrowser{}
	l.started = append(l.started, b)
	return b, nil
}

func (b *countingBrowser) Open(context.Context) (Window, error) {
	if b.dead {
		return nil, browser.ErrClosed
	}
	b.open++
	return countedWindow{of: b}, nil
}

func (b *countingBrowser) Close() { b.closed = true }
func (w countedWindow) Close()    { w.of.open-- }

// borrow starts a browser and opens a window, as a job does.
func borrow(t *testing.T, r *Route) Browser {
	t.Helper()
	b, err := r.launcher().Start(t.Context())
	testenv.Check(t, err)
	_, err = b.Open(t.Context())
	testenv.Check(t, err)
	return b
}

func TestABrowserEndsWithItsJobUnlessItIsKept(t *testing.T) {
	l := &countingLauncher{}
	r := &Route{Launcher: l}
	borrow(t, r).Close()
	if !l.started[0].closed {
		t.Error("a browser that nobody keeps was left running")
	}

	release := r.Keep()
	borrow(t, r).Close()
	last := borrow(t, r)
	kept := l.started[1]
	if len(l.started) != 2 || kept.open != 1 {
		t.Errorf("a run started %d browsers, and its second login sees %d windows", len(l.started)-1, kept.open)
	}
	release()
	release()
	if kept.closed {
		t.Error("the browser was closed under a job")
	}
	last.Close()
	if !kept.closed {
		t.Error("the browser outlived the run")
	}
}

func TestADeadBrowserIsReplacedOnlyBetweenJobs(t *testing.T) {
	l := &countingLauncher{}
	r := &Route{Launcher: l}
	defer r.Keep()()
	first := borrow(t, r)
	l.started[0].dead = true
	if _, err := first.Open(t.Context()); !errors.Is(err, browser.ErrClosed) {
		t.Errorf("a job whose browser was quit went on: %v", err)
	}
	first.Close()

	borrow(t, r).Close()
	if len(l.started) != 2 || !l.started[0].closed {
		t.Errorf("%d browsers were started; the dead one was cleared away: %t", len(l.started), l.started[0].closed)
	}
}
