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
	"fmt"
	"slices"
	"time"

	"keyturn/internal/audit"
	"keyturn/internal/browser"
	"keyturn/internal/catalog"
	"keyturn/internal/hint"
	"keyturn/internal/ledger"
	"keyturn/internal/plain"
	"keyturn/internal/site"
	"keyturn/internal/sitedata"
	"keyturn/internal/survey"
	"keyturn/vault"
)

// Route makes assisted changes.
type Route struct {
	Ledger *ledger.Ledger
	Survey *survey.Survey
	// Launcher is nil where no browser may be driven.
	Launcher Launcher
}

// Result is how an assisted change ended. Manual means that the new password
// has not been entered, so that the guided path can start afresh.
type Result struct {
	ledger.Result
	// Verified is set if a fresh sign-in proved the new password.
	Verified bool
	// Staged is the new password, while the change is unconfirmed.
	Staged string
	// Acts lists what was pressed and sent, in order. It is safe for a terminal.
	Acts []string
	// Recording is what keyturn saw and decided, as JSON without secrets, for a bug report.
	Recording []byte
}

// ErrGuided is the cause with which to end a change's context, to hand the change
// to the guided path: a password that has been staged stays so.
var ErrGuided = errors.New("you chose to go on the guided way")

// shunnedFor is how long a site's refusal of the browser is remembered.
const shunnedFor = 180 * plain.Day

const retryHint = `change it the guided way; to try the browser again, press A on the account in the app, or run "keyturn rotate ACCOUNT --assist --yes" in a terminal`

// Available says why no change can be assisted here, if none can.
func (r *Route) Available() error {
	if r.Launcher == nil {
		return errors.New("no browser is driven while offline")
	}
	return r.Launcher.Available()
}

// Suits says why the account's change cannot be assisted, as far as the account alone shows.
func Suits(it catalog.Item, now time.Time) error {
	switch {
	case it.Address == "":
		return errors.New("the account has no web address")
	case it.Password == "":
		return errors.New("the password to sign in with is not known")
	}
	return shunned(it.Account, now)
}

func shunned(a *vault.Account, now time.Time) error {
	if since := a.Assist.Shunned; !since.IsZero() && now.Sub(since) < shunnedFor {
		return hint.With(fmt.Errorf("%w, as was seen on %s", errShunned, since.Format(time.DateOnly)), retryHint)
	}
	return nil
}

// Offers is Suits, with what the site's other accounts and this machine add.
func (r *Route) Offers(it catalog.Item) error {
	now := r.Ledger.Clock.Now()
	if err := cmp.Or(r.Available(), Suits(it, now)); err != nil {
		return err
	}
	c, err := r.Ledger.Load()
	if err != nil {
		return err
	}
	for _, a := range c.Accounts {
		if err := shunned(a, now); err != nil && sameSite(a, it) {
			return err
		}
	}
	return nil
}

func sameSite(a *vault.Account, it catalog.Item) bool {
	return audit.Identify(a).Origin.Service() == it.Origin.Service()
}

// reoffer is Offers, but forgets a site's refusal if the person wants to try again.
func (r *Route) reoffer(ctx context.Context, it catalog.Item, person Person) error {
	err := r.Offers(it)
	if !errors.Is(err, errShunned) || person.Ask == nil || !person.Ask(ctx, Question{Topic: Return, Text: sentence(err.Error()) + "Try it again?"}).Yes {
		return err
	}
	return r.Ledger.Update(func(c *vault.Contents) error {
		for _, a := range c.Accounts {
			if !a.Assist.Shunned.IsZero() && sameSite(a, it) {
				a.Assist.Shunned = time.Time{}
			}
		}
		return nil
	})
}

// Change changes an account's password in a browser window: to own if that is
// given, otherwise to one that it generates. When it returns, the browser and
// its profile are gone.
func (r *Route) Change(ctx context.Context, id, own string, person Person) Result {
	release, refusal := r.Ledger.ClaimSettled(id)
	if release == nil {
		return Result{Result: refusal}
	}
	defer release()
	it, entries, err := r.load(id)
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

	book := record{r.Ledger, id, entries}
	j := &job{login: loginOf(it, entries), book: book, person: person, refused: map[string]string{}}
	j.Rules, j.Style, j.Own = recipe.Rules, recipe.Style, own
	if err = j.run(ctx, r.Launcher); err != nil && ctx.Err() != nil {
		err = context.Cause(ctx)
	}
	if errors.Is(err, errShunned) {
		err = cmp.Or(book.amend(func(a *vault.Account) { a.Assist.Shunned = r.Ledger.Clock.Now() }), err)
	}
	return r.settle(context.WithoutCancel(ctx), j, book, err)
}

// load returns an account, and every entry of its login.
func (r *Route) load(id string) (catalog.Item, []*vault.Account, error) {
	it, err := r.Ledger.Item(id)
	if err != nil {
		return it, nil, err
	}
	c, err := r.Ledger.Load()
	if err != nil {
		return it, nil, err
	}
	a, err := c.Account(id)
	if err != nil {
		return it, nil, err
	}
	return it, audit.LoginOf(c, a, r.Ledger.Lists()), nil
}

func loginOf(it catalog.Item, entries []*vault.Account) login {
	l := login{Address: it.Address, Username: it.Username, Password: it.Password, Homes: []site.Origin{it.Origin}}
	others := slices.DeleteFunc(slices.Clone(entries), func(a *vault.Account) bool { return a.ID == it.ID })
	entries = append([]*vault.Account{it.Account}, others...)
	// A site list never approves a host, so an entry that only a list joins to this one lends it none.
	unlisted := audit.LoginOf(&vault.Contents{Accounts: entries}, it.Account, sitedata.Lists{})
	for _, a := range entries {
		if e := audit.Identify(a); e.Address != "" && slices.Contains(unlisted, a) {
			l.Homes = append(l.Homes, e.Origin)
		}
		if slices.Contains(unlisted, a) || a == it.Account {
			l.Approved = append(l.Approved, a.Assist.Approved...)
		}
		if u, err := site.URL(a.ChangeURL); err == nil && !slices.Contains(l.Pages, u.String()) {
			l.Pages = append(l.Pages, u.String())
		}
		l.Unproved = l.Unproved || a.Assist.Unproved
		if len(l.Challenges) == 0 {
			l.Challenges = a.Assist.Challenges
		}
		if a.Assist.CodeExpires.After(l.CodeExpires) {
			l.CodeExpires = a.Assist.CodeExpires
		}
	}
	l.Kept = len(l.Pages) > 0
	if listed := survey.SafeLink(it.Site.ChangeURL); listed != "" && it.Site.Change.Status == catalog.Supported {
		l.Pages = append(l.Pages, listed)
	}
	return l
}

// settle records how a job ended. Only a sign-in moves a password that the page may have seen.
func (r *Route) settle(ctx context.Context, j *job, p record, cause error) Result {
	next := ""
	if len(j.candidates) > 0 {
		next = j.candidates[len(j.candidates)-1]
	}
	outcome := ledger.Manual
	switch {
	case errors.Is(cause, context.Canceled):
		cause, outcome = errors.New("it was stopped"), ledger.Skipped
	case errors.Is(cause, browser.ErrClosed):
		cause = browser.ErrClosed
	case j.unapproved != "" && !j.exposed:
		cause = hint.With(cause, "if that host is the site's own, pass --trust "+j.unapproved)
	}

	switch {
	case cause == nil:
		result := r.Ledger.Settle(ctx, p.id, next, ledger.Changed, nil, func(a *vault.Account) { a.Assist.Proved = true })
		if result.Outcome != ledger.Changed {
			return Result{Result: result, Staged: next}
		}
		return Result{Result: result, Verified: true}
	case errors.Is(cause, ErrGuided) && next != "":
		return Result{Result: ledger.Failed(p.id, ledger.Unconfirmed, cause), Staged: next}
	case errors.Is(cause, errUnchanged):
		return Result{Result: r.Ledger.Settle(ctx, p.id, next, ledger.Refused, cause, nil)}
	case j.exposed:
		return Result{Result: r.Ledger.Settle(ctx, p.id, next, ledger.Unconfirmed, cause, nil), Staged: next}
	case next != "":
		if result := r.Ledger.Settle(ctx, p.id, next, ledger.Refused, cause, nil); result.Outcome != ledger.Refused {
			return Result{Result: result, Staged: next}
		}
		// The account still has its turn in a run, by the guided path.
		_ = r.Ledger.Update(func(c *vault.Contents) error {
			for _, e := range p.entries {
				ledger.RecordInRun(c, ledger.Result{ID: e.ID})
			}
			return nil
		})
	}
	return Result{Result: ledger.Failed(p.id, outcome, cause)}
}

// record is the book of one login in the ledger.
type record struct {
	ledger  *ledger.Ledger
	id      string
	entries []*vault.Account
}

// amend changes every entry of the login.
func (p record) amend(change func(*vault.Account)) error {
	return p.ledger.Update(func(c *vault.Contents) error {
		for _, e := range p.entries {
			if a, err := c.Account(e.ID); err == nil {
				change(a)
			}
		}
		return nil
	})
}

func (p record) Attempt(open bool) error {
	return p.amend(func(a *vault.Account) { a.Assist.Unproved = open })
}

func (p record) Approve(host string) error {
	return p.amend(func(a *vault.Account) { a.Assist.Approved = append(slices.Clip(a.Assist.Approved), host) })
}

func (p record) Found(address string) error {
	return p.amend(func(a *vault.Account) { a.ChangeURL = address })
}

// Stage uses the guided route's name, since that is how the change goes on after any interruption.
func (p record) Stage(next, refused string) error {
	return p.ledger.Restage(p.id, refused, next, vault.RouteGuided, nil)
}

func (p record) Reached(reached vault.Reached, answer string) error {
	return p.amend(func(a *vault.Account) {
		if a.Pending != nil {
			a.Pending.Reached, a.Pending.Answer = reached, answer
		}
	})
}

func (p record) SignedIn(challenges []string) error {
	now := p.ledger.Clock.Now()
	return p.amend(func(a *vault.Account) {
		a.Assist.Unproved = false
		a.Assist.Verified, a.Assist.Failed = now, time.Time{}
		a.Assist.Challenges = slices.Clone(challenges)
	})
}

func (p record) TurnedAway() error {
	now := p.ledger.Clock.Now()
	return p.amend(func(a *vault.Account) { a.Assist.Failed = now })
}

func (p record) CodeSent(expires time.Time) error {
	return p.amend(func(a *vault.Account) { a.Assist.CodeExpires = expires })
}
