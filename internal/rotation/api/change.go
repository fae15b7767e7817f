package api

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"keyturn/internal/catalog"
	"keyturn/internal/hint"
	"keyturn/internal/ledger"
	"keyturn/internal/password"
	"keyturn/internal/plain"
	"keyturn/sapiclient"
	"keyturn/vault"
)

// maxRetries bounds the attempts that follow a refusal which said how to do better.
const maxRetries = 2

// Change changes a password through SAPI, to own if that is given and
// otherwise to a generated one.
func (s *Route) Change(ctx context.Context, id, own string, waiting Waiting) ledger.Result {
	a, release, refusal := s.Begin(ctx, id, waiting)
	if a == nil {
		return refusal
	}
	defer release()

	if err := a.ready(ctx); err != nil {
		return ledger.Failed(id, ledger.Skipped, err)
	}
	policy, err := a.Policy(ctx, true)
	if errors.Is(err, errPasswordRefused) || errors.Is(err, errTokenDead) {
		return ledger.Failed(id, ledger.Refused, err)
	}
	if err != nil {
		return notTried(id, err)
	}

	var last ledger.Result
	for try := 0; ; try++ {
		next, err := a.NextPassword(own)
		if err == nil {
			err = a.ready(ctx)
		}
		if err != nil && try > 0 {
			return ledger.Failed(id, ledger.Refused, fmt.Errorf("%s; %w", last.Reason, err))
		}
		if err != nil {
			return ledger.Failed(id, ledger.Skipped, err)
		}
		last = a.change(ctx, next, policy)
		if last.Outcome != ledger.Refused || try == maxRetries || !a.worthRetrying(last.Err, next, own != "") {
			return last
		}
	}
}

// Begin claims an account that has no unconfirmed change, and connects to its
// API. Where it cannot, it returns a nil Conn and the reason.
func (s *Route) Begin(ctx context.Context, id string, waiting Waiting) (a *Conn, release func(), refusal ledger.Result) {
	unclaim, refusal := s.Ledger.ClaimSettled(id)
	if unclaim == nil {
		return nil, nil, refusal
	}
	a, err := s.Connect(ctx, id, waiting)
	if err != nil {
		unclaim()
		return nil, nil, notTried(id, err)
	}
	release = func() {
		a.Close()
		unclaim()
	}
	return a, release, ledger.Result{}
}

// notTried is the result of a change that err kept from being sent.
func notTried(id string, err error) ledger.Result {
	if errors.Is(err, ErrNoSAPI) {
		return ledger.Result{ID: id, Outcome: ledger.Manual, Reason: plain.Text(err.Error()) + "; it needs a manual change"}
	}
	return ledger.Failed(id, ledger.Skipped, err)
}

// ready checks that there are credentials to send, and waits out the rate limit.
func (a *Conn) ready(ctx context.Context) error {
	it, err := a.Ledger.Item(a.ID)
	if err != nil {
		return err
	}
	if err := a.Obstacle(it); err != nil {
		return err
	}
	if ctx.Err() != nil {
		return errStopped
	}
	return a.WaitUntil(ctx, it.API.NotBefore)
}

// Obstacle returns what is already known to stop an automatic change, or nil.
func (s *Route) Obstacle(it catalog.Item) error {
	return cmp.Or(credentialProblem(it), tooLong(s.NotBefore(it), s.Ledger.Clock.Now()))
}

func credentialProblem(it catalog.Item) error {
	if origin := OriginOf(it.Site.APIBase); tokenFor(it.Account, origin) == nil {
		return basicProblem(it.Account, origin)
	}
	return passwordProblem(it.Account)
}

// NextPassword returns own, checked, or else a password made by the site's rules.
func (a *Conn) NextPassword(own string) (string, error) {
	recipe, err := a.Survey.Recipe(a.ID)
	if err != nil {
		return "", err
	}
	return recipe.Choose(own)
}

// change makes one attempt: stage, send, settle. policy is nil if none was read.
func (a *Conn) change(ctx context.Context, next string, policy *sapiclient.Policy) ledger.Result {
	access, err := a.Bearer(ctx)
	if err != nil {
		return ledger.Failed(a.ID, ledger.Skipped, err)
	}
	var staged vault.Account
	err = a.Ledger.Stage(a.ID, next, vault.RouteSAPI, func(account *vault.Account) error {
		staged = *account
		a.startCooldown(account, nil)
		return nil
	})
	if err != nil {
		return ledger.Failed(a.ID, ledger.Skipped, err)
	}

	reply, err := a.sendChange(ctx, credentials(access, staged.Username, staged.Password), staged.Username, staged.Password, next)
	blamed := blame(err, access)
	if errors.Is(blamed, errPasswordRefused) && access != "" && !a.tokenIsGood(ctx, policy) {
		blamed = errTokenDead
	}
	return a.Ledger.Settle(ctx, a.ID, next, OutcomeOf(err), cmp.Or(blamed, explainRefusal(err)), func(account *vault.Account) {
		a.startCooldown(account, err)
		if sapiclient.NotSent(err) {
			account.API.NotBefore = staged.API.NotBefore // the site saw no attempt
		}
		switch {
		case err == nil && reply.RotationDays > 0:
			account.SiteDays = reply.RotationDays
		case err == nil && policy != nil && policy.RotationDays > 0:
			account.SiteDays = policy.RotationDays
		}
		a.withhold(account, blamed, access)
		Learn(account, err)
	})
}

// tokenIsGood tells whether a 401 was about the password instead: the token is
// brand new, or has just opened a policy that is closed without one.
func (a *Conn) tokenIsGood(ctx context.Context, policy *sapiclient.Policy) bool {
	if a.renewed {
		return true
	}
	if policy == nil {
		return false
	}
	_, err := a.Client.Policy(ctx, sapiclient.Auth{})
	return Unauthorized(err)
}

func (a *Conn) sendChange(ctx context.Context, auth sapiclient.Auth, username, current, next string) (*sapiclient.Result, error) {
	// On a new connection, a failure to connect is known to have sent nothing.
	a.Close()
	reply, err := a.Client.Change(ctx, auth, sapiclient.ChangeRequest{CurrentPassword: current, NewPassword: next, UserID: username})
	a.Heed(err)
	return reply, err
}

// Learn remembers the rules that a refusal gave.
func Learn(account *vault.Account, err error) {
	known := password.Policy(account.API.Learned)
	given := password.Policy(toPolicy(ReplyOf(err).Detail))
	account.API.Learned = vault.Policy(password.Tighten(known, given))
}

// OutcomeOf returns what the reply behind err says of a change.
func OutcomeOf(err error) ledger.Outcome {
	switch {
	case err == nil:
		return ledger.Changed
	case sapiclient.Refused(err):
		return ledger.Refused
	}
	return ledger.Unconfirmed
}

func explainRefusal(err error) error {
	switch reply := ReplyOf(err); {
	case sapiclient.Refused(err) && strings.HasPrefix(reply.Code, "OOB."):
		return hint.Also(fmt.Errorf("the site wants out-of-band approval: %w", err), ErrNeedsReset)
	case sapiclient.Refused(err) && reply.StatusCode == http.StatusTooManyRequests:
		return hint.With(err, "the old password still stands; try again later")
	case sapiclient.Refused(err):
		return hint.With(Explain(err), "the old password still stands; try again, or make a manual change")
	}
	return Explain(err)
}

// worthRetrying reports whether a refusal said what would work: a wait, or
// rules that the refused password did not meet.
func (a *Conn) worthRetrying(err error, refused string, typed bool) bool {
	reply := ReplyOf(err)
	if reply.StatusCode == http.StatusTooManyRequests {
		return reply.RetryAfter > 0
	}
	if typed {
		return false // the user's own password is not replaced by a generated one
	}
	recipe, err := a.Survey.Recipe(a.ID)
	return err == nil && recipe.Rules.Check(refused) != nil
}
