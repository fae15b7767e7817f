package reset

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"

	"keyturn/internal/catalog"
	"keyturn/internal/details"
	"keyturn/internal/hint"
	"keyturn/internal/ledger"
	"keyturn/internal/rotation/api"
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

// Complete sends one attempt, never more: each may count against a limit.
// The new password is staged and settled like that of any change.
func (s *Route) Complete(ctx context.Context, id string, c Completion, waiting api.Waiting) ledger.Result {
	release, refusal := s.Ledger.ClaimSettled(id)
	if release == nil {
		return refusal
	}
	defer release()
	it, err := s.Ledger.Item(id)
	if err != nil {
		return ledger.Failed(id, ledger.Skipped, err)
	}
	req, err := s.completion(it.Reset, c)
	if err != nil {
		return ledger.Failed(id, ledger.Skipped, err)
	}
	a := s.API.ForReset(it, it.Reset)
	a.Waiting = waiting
	defer a.Close()

	access, err := prepareCompletion(ctx, a, &req, c.Password)
	if err != nil {
		return ledger.Failed(id, ledger.Skipped, err)
	}
	a.Close() // on a new connection, a failure to connect is known to have sent nothing
	reply, err := a.Client.Complete(ctx, api.BearerOrNone(access), req)
	a.Heed(err)
	codeWasJudged, cause := explainCompletion(err, req.AdditionalConfirmation != "")
	return s.Ledger.Settle(ctx, id, req.NewPassword, api.OutcomeOf(err), cause, func(account *vault.Account) {
		if err == nil && reply.RotationDays > 0 {
			account.SiteDays = reply.RotationDays
		}
		tokenRefused := api.Unauthorized(err) && !api.LacksScope(err)
		if tokenRefused && errors.Is(cause, api.ErrNeedsLogin) {
			api.RefuseToken(account, access)
		}
		api.Learn(account, err)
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
			details.EndReset(r, status, s.Ledger.Clock.Now())
		}
	})
}

func (s *Route) completion(r *vault.Reset, c Completion) (req sapiclient.CompleteRequest, err error) {
	if r == nil || r.Status == catalog.StatusDone {
		return req, ErrNoReset
	}
	if state := catalog.DescribeReset(r, s.Ledger.Clock.Now()); !state.Alive {
		return req, hint.New(state.Summary, state.Next)
	}
	if left, limited := attemptsLeft(r); limited && left == 0 && !c.Force {
		return req, ErrNoAttempts
	}
	if s.API.Net.Offline {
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
func prepareCompletion(ctx context.Context, a *api.Conn, req *sapiclient.CompleteRequest, own string) (access string, err error) {
	if err := waitForResets(ctx, a); err != nil {
		return "", err
	}
	// Besides the latest rules, this finds out a dead token before it costs an attempt.
	// Whether the reset is still there is for its own endpoint to say.
	policy, err := a.Policy(ctx, false)
	if err != nil && !errors.Is(err, api.ErrNoSAPI) {
		return "", err
	}
	if err := waitForResets(ctx, a); err != nil {
		return "", err
	}
	if access, err = a.Bearer(ctx); err != nil {
		return "", err
	}
	if req.NewPassword, err = a.NextPassword(own); err != nil {
		return "", err
	}
	return access, a.Ledger.Stage(a.ID, req.NewPassword, vault.RouteReset, func(account *vault.Account) error {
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
	const open = "the reset is still open; "
	switch reply := api.ReplyOf(err); {
	case err == nil, !sapiclient.Refused(err):
		return true, api.Explain(err)
	case reply.Code == sapiclient.CodeConfirmationRequired && confirmed:
		return true, hint.Also(errors.New("the site did not accept the additional confirmation"), ErrNeedsConfirmation)
	case reply.Code == sapiclient.CodeConfirmationRequired:
		return false, ErrNeedsConfirmation
	case api.LacksScope(err):
		return false, api.ErrScope
	case endedBy(err) == sapiclient.StatusUnknownID:
		return true, hint.With(fmt.Errorf("the reset has run out, or is unknown: %w", err), "this reset has ended; start a new one")
	case endedBy(err) != "":
		return true, hint.With(err, "this reset has ended and your password is unchanged; start a new one")
	case reply.Code == sapiclient.CodePending, reply.StatusCode == http.StatusConflict:
		return false, hint.With(fmt.Errorf("the site has not finished verifying you: %w", err), open+"try again once it has")
	case api.Unauthorized(err):
		return true, hint.Also(fmt.Errorf("the site refused the sign-in or the code: %w", err), api.ErrNeedsLogin)
	case strings.HasPrefix(reply.Code, "SECURITY_REQUIREMENT."):
		return false, hint.With(err, open+"any rules that the site gave are remembered for your next try")
	case reply.StatusCode == http.StatusTooManyRequests, sapiclient.NotSent(err):
		return false, hint.With(api.Explain(err), open+"try again later")
	}
	return true, hint.With(err, open+"check the code and try again")
}

// endedBy returns the status with which the refusal of a completion ends the
// reset, or "". A 404 that says nothing else means an unknown id.
func endedBy(err error) string {
	switch reply := api.ReplyOf(err); {
	case !sapiclient.Refused(err):
	case reply.Code == sapiclient.CodeRejected:
		return sapiclient.StatusRejected
	case reply.Code == sapiclient.CodeUnknownID, reply.StatusCode == http.StatusNotFound && !strings.HasPrefix(reply.Code, "OOB."):
		return sapiclient.StatusUnknownID
	}
	return ""
}

// Cancel forgets the account's reset. The draft has no way to tell the site.
func (s *Route) Cancel(id string) error {
	return s.Ledger.UpdateAccount(id, func(_ *vault.Contents, a *vault.Account) error {
		if a.Reset == nil {
			return ErrNoReset
		}
		a.Reset, a.API.Proposed = nil, ""
		return nil
	})
}
