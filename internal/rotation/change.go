package rotation

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"

	"keyturn/internal/hint"
	"keyturn/internal/password"
	"keyturn/internal/plain"
	"keyturn/sapiclient"
	"keyturn/vault"
)

// maxRetries bounds the attempts that follow a refusal which said how to do better.
const maxRetries = 2

// Change changes a password through SAPI, to own if that is given and
// otherwise to a generated one.
func (s *Service) Change(ctx context.Context, id, own string, waiting Waiting) Result {
	a, release, refusal := s.begin(ctx, id, waiting)
	if a == nil {
		return refusal
	}
	defer release()

	if err := a.ready(ctx); err != nil {
		return failed(id, Skipped, err)
	}
	policy, err := a.readPolicy(ctx, true)
	if errors.Is(err, errPasswordRefused) || errors.Is(err, errTokenDead) {
		return failed(id, Refused, err)
	} else if err != nil {
		return notTried(id, err)
	}

	var last Result
	for try := 0; ; try++ {
		next, err := a.nextPassword(own)
		if err == nil {
			err = a.ready(ctx)
		}
		if err != nil && try > 0 {
			return failed(id, Refused, fmt.Errorf("%s; %w", last.Reason, err))
		} else if err != nil {
			return failed(id, Skipped, err)
		}
		last = a.change(ctx, next, policy)
		if last.Outcome != Refused || try == maxRetries || !a.worthRetrying(last.Err, next, own != "") {
			return last
		}
	}
}

// begin claims an account that has no change in doubt, and connects to its
// API. Where it cannot, it returns a nil api and the reason.
func (s *Service) begin(ctx context.Context, id string, waiting Waiting) (a *api, release func(), refusal Result) {
	unclaim, refusal := s.claimSettled(id)
	if unclaim == nil {
		return nil, nil, refusal
	}
	a, err := s.connect(ctx, id, waiting)
	if err == nil {
		return a, func() { a.close(); unclaim() }, Result{}
	}
	unclaim()
	return nil, nil, notTried(id, err)
}

// notTried is the result of a change that err kept from being sent.
func notTried(id string, err error) Result {
	if errors.Is(err, ErrNoSAPI) {
		return Result{ID: id, Outcome: Manual, Reason: plain.Text(err.Error()) + "; it needs a guided change"}
	}
	return failed(id, Skipped, err)
}

func (s *Service) claimSettled(id string) (release func(), refusal Result) {
	release, err := s.Vault.Claim(id)
	if err != nil {
		return nil, failed(id, Skipped, err)
	}
	switch it, err := s.item(id); {
	case err != nil:
		refusal = failed(id, Skipped, err)
	case it.Pending != nil:
		refusal = failed(id, Unconfirmed, vault.ErrUnconfirmed)
	default:
		return release, Result{}
	}
	release()
	return nil, refusal
}

// ready checks that there are credentials to send, and waits out the rate limit.
func (a *api) ready(ctx context.Context) error {
	it, err := a.item(a.id)
	if err != nil {
		return err
	}
	if err := it.Obstacle(a.Clock.Now()); err != nil {
		return err
	}
	if ctx.Err() != nil {
		return errStopped
	}
	return a.waitUntil(ctx, it.API.NotBefore)
}

// Obstacle returns what is already known to stop an automatic change, or nil.
func (it Item) Obstacle(now time.Time) error {
	origin, err := originOf(it.Site.APIBase), passwordProblem(it.Account)
	if tokenFor(it.Account, origin) == nil {
		err = basicProblem(it.Account, origin)
	}
	if err != nil || it.API.NotBefore.Sub(now) <= maxWait {
		return err
	}
	return comeBack(it.API.NotBefore, now)
}

func (a *api) nextPassword(own string) (string, error) {
	recipe, err := a.Recipe(a.id)
	if err != nil {
		return "", err
	}
	return recipe.choose(own)
}

// change makes one attempt: stage, send, settle. policy is nil if none was read.
func (a *api) change(ctx context.Context, next string, policy *sapiclient.Policy) Result {
	access, err := a.bearer(ctx)
	if err != nil {
		return failed(a.id, Skipped, err)
	}
	var staged vault.Account
	err = a.stage(a.id, next, vault.RouteSAPI, func(account *vault.Account) error {
		staged = *account
		a.startCooldown(account, nil)
		return nil
	})
	if err != nil {
		return failed(a.id, Skipped, err)
	}

	reply, err := a.sendChange(ctx, credentials(access, staged.Username, staged.Password), staged.Username, staged.Password, next)
	blamed := blame(err, access)
	if errors.Is(blamed, errPasswordRefused) && access != "" && !a.tokenIsGood(ctx, policy) {
		blamed = errTokenDead
	}
	return a.settle(ctx, a.id, next, outcomeOf(err), cmp.Or(blamed, explainRefusal(err)), func(account *vault.Account) {
		if a.startCooldown(account, err); sapiclient.NotSent(err) {
			account.API.NotBefore = staged.API.NotBefore
		}
		switch {
		case err == nil && reply.RotationDays > 0:
			account.SiteDays = reply.RotationDays
		case err == nil && policy != nil && policy.RotationDays > 0:
			account.SiteDays = policy.RotationDays
		}
		a.withhold(account, blamed, access)
		learn(account, err)
	})
}

// tokenIsGood tells whether a 401 was about the password instead: the token is
// brand new, or has just opened a policy that is closed without one.
func (a *api) tokenIsGood(ctx context.Context, policy *sapiclient.Policy) bool {
	if a.renewed || policy == nil {
		return a.renewed
	}
	_, err := a.client.Policy(ctx, sapiclient.Auth{})
	return unauthorized(err)
}

func (a *api) sendChange(ctx context.Context, auth sapiclient.Auth, username, current, next string) (*sapiclient.Result, error) {
	// On a new connection, a failure to connect is known to have sent nothing.
	a.close()
	reply, err := a.client.Change(ctx, auth, sapiclient.ChangeRequest{CurrentPassword: current, NewPassword: next, UserID: username})
	a.heed(err)
	return reply, err
}

func learn(account *vault.Account, err error) {
	account.API.Learned = vault.Policy(password.Tighten(password.Policy(account.API.Learned), password.Policy(toPolicy(replyOf(err).Detail))))
}

func outcomeOf(err error) Outcome {
	switch {
	case err == nil:
		return Changed
	case sapiclient.Refused(err):
		return Refused
	}
	return Unconfirmed
}

func explainRefusal(err error) error {
	switch reply := replyOf(err); {
	case sapiclient.Refused(err) && strings.HasPrefix(reply.Code, "OOB."):
		return remedied{fmt.Errorf("the site wants out-of-band approval: %w", err), ErrNeedsReset}
	case sapiclient.Refused(err) && reply.StatusCode == http.StatusTooManyRequests:
		return hint.With(err, "the old password still stands; try again later")
	case sapiclient.Refused(err):
		return hint.With(explain(err), "the old password still stands; try again, or make a guided change")
	}
	return explain(err)
}

// worthRetrying reports whether a refusal said what would work: a wait, or
// rules that the refused password did not meet.
func (a *api) worthRetrying(err error, refused string, typed bool) bool {
	reply := replyOf(err)
	if reply.StatusCode == http.StatusTooManyRequests {
		return reply.RetryAfter > 0
	}
	recipe, err := a.Recipe(a.id)
	return err == nil && !typed && recipe.Rules.Check(refused) != nil
}
