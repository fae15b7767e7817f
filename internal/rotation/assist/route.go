// Package assist changes a password through a site's own pages, in a browser
// window that the person can see, and proves the change by signing in afresh.
//
// The new password is on disk before it is filled in, the saved one is never
// tried twice without the person's word, and what a page says decides nothing.
package assist

import (
	"cmp"
	"context"
	"errors"

	"keyturn/internal/browser"
	"keyturn/internal/hint"
	"keyturn/internal/ledger"
	"keyturn/internal/manager"
	"keyturn/internal/survey"
	"keyturn/vault"
)

// Route makes assisted changes.
type Route struct {
	Ledger *ledger.Ledger
	Survey *survey.Survey
	// Managers gives one-time codes.
	Managers *manager.Links
	// Launcher is nil where no browser may be driven.
	Launcher Launcher

	kept keeper
}

// Result is how an assisted change ended. Manual means that the new password
// has not been entered, so that the guided path can start afresh.
type Result struct {
	ledger.Result
	// Verified is set if a fresh sign-in proved the new password.
	Verified bool
	// Staged is the new password, if it is unconfirmed or has been proved.
	Staged string
	// Acts lists what was pressed and sent, in order. It is safe for a terminal.
	Acts []string
	// Recording is what keyturn saw and decided, as JSON without secrets, for a bug report.
	Recording []byte
}

// Consent is what a command's flags allow the app, for one launch.
type Consent struct {
	// Trusted holds the hosts that are approved beforehand.
	Trusted []string
	// Codes allows one-time codes from a linked manager.
	Codes bool
	// Report is given the result of each change, in the goroutine that made it.
	Report func(Result)
}

// ErrGuided is the cause with which to end a change's context, to hand the change
// to the guided path: a password that has been staged stays so.
var ErrGuided = errors.New("you chose to go on the guided way")

// Change changes an account's password in a browser window: to own if that is
// given, otherwise to one that it generates. When it returns, its windows are
// gone, and so are the browser and its profile unless [Route.Keep] holds them.
func (r *Route) Change(ctx context.Context, id, own string, person Person) Result {
	release, refusal := r.Ledger.ClaimSettled(id)
	if release == nil {
		return Result{Result: refusal}
	}
	defer release()
	it, book, err := r.load(id)
	if err != nil {
		return Result{Result: ledger.Failed(id, ledger.Skipped, err)}
	}
	if err := r.reoffer(ctx, it, person); err != nil {
		return Result{Result: ledger.Failed(id, ledger.Manual, err)}
	}
	recipe, err := r.Survey.Recipe(id)
	if err != nil {
		return Result{Result: ledger.Failed(id, ledger.Skipped, err)}
	}

	j := newJob(loginOf(it, book.entries), book, person)
	j.Rules, j.Style, j.Own = recipe.Rules, recipe.Style, own
	err = j.change(ctx, r.launcher())
	result := r.settle(context.WithoutCancel(ctx), j, book, explain(ctx, j, book, err))
	result.Acts, result.Recording = j.report(err)
	return result
}

// errStopped reports that the person ended a change or a test.
var errStopped = errors.New("it was stopped")

// explain turns the error that ended a job into the one to report, and
// remembers a site that has refused the browser.
func explain(ctx context.Context, j *job, book record, err error) error {
	if err != nil && ctx.Err() != nil {
		err = context.Cause(ctx)
	}
	_, exposed := j.staged()
	switch {
	case err == nil:
		return nil
	case errors.Is(err, context.Canceled):
		return errStopped
	case errors.Is(err, browser.ErrClosed):
		return browser.ErrClosed
	case errors.Is(err, errShunned):
		return cmp.Or(book.shun(), err)
	case j.unapproved != "" && !exposed:
		return hint.With(err, "if that host is the site's own, pass --trust "+j.unapproved)
	}
	return err
}

// settle records how a job ended. Only a sign-in moves a password that the page may have seen.
func (r *Route) settle(ctx context.Context, j *job, book record, cause error) Result {
	next, exposed := j.staged()
	switch {
	case cause == nil:
		return r.commit(ctx, book, next)
	case errors.Is(cause, ErrGuided) && next != "":
		return Result{Result: ledger.Failed(book.id, ledger.Unconfirmed, cause), Staged: next}
	case errors.Is(cause, errUnchanged):
		return Result{Result: r.Ledger.Settle(ctx, book.id, next, ledger.Refused, cause, nil)}
	case exposed:
		return r.leaveUnconfirmed(ctx, book.id, next, cause)
	}

	if next != "" {
		discarded := r.Ledger.Settle(ctx, book.id, next, ledger.Refused, cause, nil)
		if discarded.Outcome != ledger.Refused {
			return Result{Result: discarded, Staged: next}
		}
		_ = book.restoreTurn() // without it, a run only passes over this login
	}
	outcome := ledger.Manual
	if errors.Is(cause, errStopped) || errors.Is(cause, errNotSubmitted) {
		outcome = ledger.Skipped
	}
	return Result{Result: ledger.Failed(book.id, outcome, cause)}
}

// commit makes current a staged password that has signed in.
func (r *Route) commit(ctx context.Context, book record, next string) Result {
	now := r.Ledger.Clock.Now()
	markProved := func(a *vault.Account) { a.Assist.Proved, a.Assist.Verified = true, now }
	result := r.Ledger.Settle(ctx, book.id, next, ledger.Changed, nil, markProved)
	if result.Outcome != ledger.Changed {
		return Result{Result: result, Staged: next}
	}
	if len(book.entries) > 1 {
		_ = book.amend(markProved) // without it, the other entries only lack the date
	}
	return Result{Result: result, Verified: true, Staged: next}
}

// leaveUnconfirmed keeps both passwords, and notes if the new one has cost a failed sign-in.
func (r *Route) leaveUnconfirmed(ctx context.Context, id, next string, cause error) Result {
	result := r.Ledger.Settle(ctx, id, next, ledger.Unconfirmed, cause, func(a *vault.Account) {
		if a.Pending != nil && denied(cause) {
			a.Pending.Failed = r.Ledger.Clock.Now()
		}
	})
	return Result{Result: result, Staged: next}
}
