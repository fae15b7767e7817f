package rotation

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"keyturn/internal/hint"
	"keyturn/internal/web"
	"keyturn/sapiclient"
	"keyturn/vault"
)

// ErrNoReset reports an account with no reset under way.
var ErrNoReset = errors.New("no reset is under way")

// Completion is what the user gives to finish a reset.
type Completion struct {
	// Code is the site's challenge. Where keyturn proposed the challenge, a
	// code can only be the additional confirmation.
	Code, Confirmation string
	// Password is the user's own choice; empty means a generated one.
	Password string
	// Force tries even when the policy's attempts are used up by our count.
	Force bool
}

// CompleteReset sends one attempt, never more: each may count against a limit.
// The new password is staged and settled like that of any change.
func (s *Service) CompleteReset(ctx context.Context, id string, c Completion, waiting Waiting) Result {
	release, refusal := s.claimSettled(id)
	if release == nil {
		return refusal
	}
	defer release()
	it, err := s.item(id)
	if err != nil {
		return failed(id, Skipped, err)
	}
	req, err := s.completion(it.Reset, c)
	if err != nil {
		return failed(id, Skipped, err)
	}
	a := s.resetAPI(it, it.Reset)
	a.waiting = waiting
	defer a.close()

	access, err := a.prepareCompletion(ctx, &req, c.Password)
	if err != nil {
		return failed(id, Skipped, err)
	}
	a.close()
	reply, err := a.client.Complete(ctx, bearerOrNone(access), req)
	a.heed(err)
	codeWasJudged, cause := explainCompletion(err, req.AdditionalConfirmation != "")
	return s.settle(ctx, id, req.NewPassword, outcomeOf(err), cause, func(account *vault.Account) {
		if err == nil && reply.RotationDays > 0 {
			account.SiteDays = reply.RotationDays
		}
		if unauthorized(err) && !lacksScope(err) && errors.Is(cause, ErrNeedsLogin) {
			refuseToken(account, access)
		}
		learn(account, err)
		r := account.Reset
		if r == nil || r.ID != req.ID {
			return
		}
		if !codeWasJudged {
			r.CodeAttempts--
		}
		if sapiclient.NotSent(err) {
			r.ProcessAttempts--
		}
		r.NeedsConfirmation = r.NeedsConfirmation || errors.Is(cause, ErrNeedsConfirmation)
		if status := endedBy(err); status != "" {
			endReset(r, status, s.Clock.Now())
		}
	})
}

func (s *Service) completion(r *vault.Reset, c Completion) (req sapiclient.CompleteRequest, err error) {
	if r == nil || r.Status == statusDone {
		return req, ErrNoReset
	}
	if state := DescribeReset(r, s.Clock.Now()); !state.Alive {
		return req, hint.New(state.Summary, state.Next)
	}
	if left, limited := attemptsLeft(r); limited && left == 0 && !c.Force {
		return req, ErrNoAttempts
	}
	if s.Net.Offline {
		return req, web.ErrOffline
	}
	code, confirmation := strings.TrimRight(c.Code, "\r\n"), strings.TrimRight(c.Confirmation, "\r\n")
	if r.Challenge != "" {
		code, confirmation = r.Challenge, cmp.Or(confirmation, code)
	}
	switch {
	case strings.TrimSpace(code) == "":
		return req, hint.New("the code is empty", "enter the code that the site sent; no attempt was spent")
	case r.NeedsConfirmation && confirmation == "":
		return req, ErrNeedsConfirmation
	}
	return sapiclient.CompleteRequest{ID: r.ID, Challenge: code, AdditionalConfirmation: confirmation}, nil
}

// prepareCompletion stages the new password and counts the attempt, which a
// crash must not lose. It returns the token to use.
func (a *api) prepareCompletion(ctx context.Context, req *sapiclient.CompleteRequest, own string) (access string, err error) {
	if err := a.waitForResets(ctx); err != nil {
		return "", err
	}
	// Besides the latest rules, this finds out a dead token before it costs an attempt.
	// Whether the reset is still there is for its own endpoint to say.
	policy, err := a.readPolicy(ctx, false)
	if err != nil && !errors.Is(err, ErrNoSAPI) {
		return "", err
	}
	if err := a.waitForResets(ctx); err != nil {
		return "", err
	}
	if access, err = a.bearer(ctx); err != nil {
		return "", err
	}
	if req.NewPassword, err = a.nextPassword(own); err != nil {
		return "", err
	}
	return access, a.stage(a.id, req.NewPassword, vault.RouteReset, func(account *vault.Account) error {
		r := account.Reset
		if r == nil || r.ID != req.ID {
			return ErrNoReset
		}
		if policy != nil {
			r.CodeLimit, r.ProcessLimit = policy.CodeMaxAttempts, policy.ProcessMaxAttempts
		}
		r.CodeAttempts++
		r.ProcessAttempts++
		return nil
	})
}

// explainCompletion also reports whether the attempt may have counted against the code.
func explainCompletion(err error, confirmed bool) (codeWasJudged bool, cause error) {
	const alive = "the reset is still open; "
	switch reply := replyOf(err); {
	case err == nil, !sapiclient.Refused(err):
		return true, explain(err)
	case reply.Code == sapiclient.CodeConfirmationRequired && confirmed:
		return true, remedied{errors.New("the site did not accept the additional confirmation"), ErrNeedsConfirmation}
	case reply.Code == sapiclient.CodeConfirmationRequired:
		return false, ErrNeedsConfirmation
	case lacksScope(err):
		return false, errScope
	case endedBy(err) == sapiclient.StatusUnknownID:
		return true, hint.With(fmt.Errorf("the reset has run out, or is unknown: %w", err), "this reset has ended; start a new one")
	case endedBy(err) != "":
		return true, hint.With(err, "this reset has ended and your password is unchanged; start a new one")
	case reply.Code == sapiclient.CodePending, reply.StatusCode == http.StatusConflict:
		return false, hint.With(fmt.Errorf("the site has not finished verifying you: %w", err), alive+"try again once it has")
	case unauthorized(err):
		return true, remedied{fmt.Errorf("the site refused the sign-in or the code: %w", err), ErrNeedsLogin}
	case strings.HasPrefix(reply.Code, "SECURITY_REQUIREMENT."):
		return false, hint.With(err, alive+"any rules that the site gave are remembered for your next try")
	case reply.StatusCode == http.StatusTooManyRequests, sapiclient.NotSent(err):
		return false, hint.With(explain(err), alive+"try again later")
	}
	return true, hint.With(err, alive+"check the code and try again")
}

// endedBy returns the status with which the refusal of a completion ends the
// reset, or "". A 404 that says nothing else means an unknown id.
func endedBy(err error) string {
	switch reply := replyOf(err); {
	case !sapiclient.Refused(err):
	case reply.Code == sapiclient.CodeRejected:
		return sapiclient.StatusRejected
	case reply.Code == sapiclient.CodeUnknownID, reply.StatusCode == http.StatusNotFound && !strings.HasPrefix(reply.Code, "OOB."):
		return sapiclient.StatusUnknownID
	}
	return ""
}

// CancelReset forgets the account's reset. The draft has no way to tell the site.
func (s *Service) CancelReset(id string) error {
	return s.update(id, func(_ *vault.Contents, a *vault.Account) error {
		if a.Reset == nil {
			return ErrNoReset
		}
		a.Reset, a.API.Proposed = nil, ""
		return nil
	})
}
