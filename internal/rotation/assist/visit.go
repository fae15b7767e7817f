package assist

import (
	"context"
	"errors"
	"net/http"
	"slices"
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

// Window is what a change needs of a browser.Window.
type Window interface {
	Go(ctx context.Context, address string) error
	Look(ctx context.Context) (forms.Page, error)
	Wait(ctx context.Context, limit time.Duration) (changed bool, err error)
	Press(ctx context.Context, control forms.Ref) error
	Check(ctx context.Context, e browser.Entry) error
	Fill(ctx context.Context, e browser.Entry) error
	Submit(ctx context.Context, entries []browser.Entry, button forms.Ref) error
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

// These bound waits that end as soon as the page shows what is waited for.
const (
	// drawLimit is for a script to draw a page, and reactLimit for it to react to a press.
	drawLimit  = 6 * time.Second
	reactLimit = time.Second
	// answerLimit is for the answer to a form.
	answerLimit = 20 * time.Second
)

// visit is one window, and one sign-in.
type visit struct {
	*job
	window Window
	page   forms.Page
	// password is the one to sign in with. When proving, nobody else may sign in.
	password string
	proving  bool

	// entered is set once the password has gone into a sign-in form, and
	// signedIn once a page has shown that someone is.
	entered, signedIn bool
	// start is the page on which the person was first left alone, and signInButton what sent the sign-in.
	start, signInButton string
	// alwaysSignsOut marks a site whose way to sign out is there for strangers too.
	alwaysSignsOut bool
	// confirmed is set once the password has been given a second time.
	confirmed bool
}

func (j *job) visit(ctx context.Context, password string, proving bool) (*visit, error) {
	window, err := j.browser.Open(ctx)
	return &visit{job: j, window: window, password: password, proving: proving}, err
}

func (v *visit) look(ctx context.Context) error {
	page, err := v.window.Look(ctx)
	if err == nil {
		v.page = page
	}
	return err
}

// until reports whether the page comes to meet a condition within limit.
func (v *visit) until(ctx context.Context, limit time.Duration, met func() bool) (bool, error) {
	for end := time.Now().Add(limit); !met(); {
		left := time.Until(end)
		if left <= 0 {
			return false, nil
		}
		// A change that has been noticed is read, however late that is.
		if changed, err := v.window.Wait(ctx, left); err != nil || !changed {
			return false, err
		}
		if err := v.look(ctx); err != nil {
			return false, err
		}
	}
	return true, nil
}

// open loads an address, and gives a script the time to draw it.
func (v *visit) open(ctx context.Context, address string) error {
	if err := v.window.Go(ctx, address); err != nil {
		return err
	}
	if err := v.look(ctx); err != nil {
		return err
	}
	return v.drawn(ctx)
}

func (v *visit) drawn(ctx context.Context) error {
	_, err := v.until(ctx, drawLimit, func() bool { return !v.page.Blank() || v.failed() || len(v.page.Lines) > 1 })
	return err
}

func (v *visit) failed() bool { return v.page.Status >= http.StatusBadRequest }

// press presses a control, and gives the page the time to react.
func (v *visit) press(ctx context.Context, c forms.Control) error {
	before := v.page
	if err := v.window.Press(ctx, c.Ref); err != nil && !errors.As(err, new(browser.Refusal)) {
		return err
	}
	if err := v.look(ctx); err != nil {
		return err
	}
	_, err := v.until(ctx, reactLimit, func() bool { return v.page.Document != before.Document || !slices.Equal(v.page.Lines, before.Lines) })
	if err != nil {
		return err
	}
	return v.drawn(ctx)
}

// showsSignedIn reports a page of the site's own that only someone signed in would get.
func (v *visit) showsSignedIn() bool {
	return !v.alwaysSignsOut && !v.failed() && v.near(v.page.URL) && v.page.SignsOut() && !v.obstructed()
}

// obstructed reports an obstacle that is what the page is about. A page full
// of other things, for someone signed in, may well have a box for some code.
func (v *visit) obstructed() bool {
	obstacle := v.page.Obstacle()
	return obstacle != "" && (obstacle == forms.Dialog || obstacle == forms.Locked || v.page.Notice() || v.alwaysSignsOut || !v.page.SignsOut())
}

// unreachable reports an address that gave no page, which ends no search.
func unreachable(err error) bool { return errors.As(err, new(*browser.LoadError)) }
