package assist

import (
	"context"
	"errors"
	"time"

	"keyturn/internal/browser"
	"keyturn/internal/forms"
)

// Launcher starts browsers.
type Launcher interface {
	// Available says why Start is bound to fail, if it is.
	Available() error
	Start(ctx context.Context) (Browser, error)
}

// Browser opens windows that share nothing.
type Browser interface {
	Open(ctx context.Context) (Window, error)
	Close()
}

// Window is what a change needs of a [browser.Window].
type Window interface {
	Look(ctx context.Context) (forms.Page, error)
	Wait(ctx context.Context, limit time.Duration) (changed bool, err error)

	Go(ctx context.Context, address string) error
	TryAddress(ctx context.Context, address string) error
	Press(ctx context.Context, control forms.Ref) error
	Try(ctx context.Context, control forms.Ref) error
	Choose(ctx context.Context, control forms.Ref) error
	AnswerDialog(ctx context.Context, accept bool) error

	Check(ctx context.Context, e browser.Entry) error
	Fill(ctx context.Context, e browser.Entry) error
	Submit(ctx context.Context, entries []browser.Entry, button forms.Ref) error

	Cookies(ctx context.Context) ([]browser.Cookie, error)
	SetCookies(ctx context.Context, cookies []browser.Cookie) error
	Close()
}

// Chromium is the real Launcher.
type Chromium struct{ browser.Launcher }

// Start implements Launcher.
func (c Chromium) Start(ctx context.Context) (Browser, error) {
	b, err := c.Launcher.Start(ctx)
	return chromium{b}, err
}

type chromium struct{ *browser.Browser }

func (c chromium) Open(ctx context.Context) (Window, error) { return c.Browser.Open(ctx) }

// unreachable reports an address that gave no page, which ends no search.
func unreachable(err error) bool { return errors.As(err, new(*browser.LoadError)) }

// refusedByBrowser reports an act that the browser's own checks stopped before anything was done.
func refusedByBrowser(err error) bool { return errors.As(err, new(browser.Refusal)) }
