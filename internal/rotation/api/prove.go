package api

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"time"

	"keyturn/internal/catalog"
	"keyturn/internal/hint"
	"keyturn/internal/ledger"
	"keyturn/sapiclient"
	"keyturn/vault"
)

// CanProve reports whether the site can be asked which password it holds.
func CanProve(it catalog.Item) bool {
	if it.Pending == nil {
		return false
	}
	sentThroughThisEntry := it.Pending.Route == vault.RouteSAPI && it.Pending.Via == ""
	return sentThroughThisEntry && !it.API.Refused
}

// Prove asks the site to settle an unconfirmed change, trying a saved password
// at most twice. No refusal proves anything, so the outcome is Changed or Unconfirmed.
func (s *Route) Prove(ctx context.Context, id string, waiting Waiting) ledger.Result {
	release, err := s.Ledger.Claim(id)
	if err != nil {
		return ledger.Failed(id, ledger.Unconfirmed, err)
	}
	defer release()
	it, err := s.Ledger.Item(id)
	switch {
	case err != nil:
		return ledger.Failed(id, ledger.Skipped, err)
	case it.Pending == nil:
		return ledger.Failed(id, ledger.Skipped, ledger.ErrNothingPending)
	case !CanProve(it):
		return ledger.Failed(id, ledger.Unconfirmed, hint.New("the site cannot be asked about this change", tryBoth))
	}
	a, err := s.Connect(ctx, id, waiting)
	if err != nil {
		return ledger.Failed(id, ledger.Unconfirmed, err)
	}
	defer a.Close()
	account, err := a.Account()
	if err != nil {
		return ledger.Failed(id, ledger.Unconfirmed, err)
	}
	if err := a.prove(ctx, account); err != nil {
		return ledger.Failed(id, ledger.Unconfirmed, hint.With(fmt.Errorf("the site gave no proof: %w", err), tryBoth))
	}
	return s.Ledger.Settle(ctx, id, account.Pending.Password, ledger.Changed, nil, nil)
}

const tryBoth = "try signing in with the new password, then say which one works"

// prove returns nil once the site is known to hold the pending password.
func (a *Conn) prove(ctx context.Context, account *vault.Account) error {
	next := account.Pending.Password
	if err := a.WaitUntil(ctx, account.API.NotBefore); err != nil {
		return err
	}
	access, err := a.Bearer(ctx)
	if err != nil {
		return err
	}
	// This carries no password. It shows whether the API is still there, and
	// whether the policy is closed today, whatever it was when last read.
	_, policyErr := a.findPolicy(ctx)
	a.Heed(policyErr)
	switch {
	case sapiclient.Unsupported(policyErr):
		return a.recordGone(policyErr)
	case errors.Is(policyErr, errTokenDead):
		return policyErr
	case access != "":
		if access, err = a.Bearer(ctx); err != nil { // asking may have renewed it
			return err
		}
		return a.resend(ctx, access, account.Password, account.Password, next)
	}
	if err := basicProblem(account, a.origin); err != nil {
		return err
	}
	if account.API.PolicyTakesBasic && asksForBasic(policyErr) {
		if err := a.proveByPolicy(ctx, account.Username, next); !Unauthorized(err) {
			return err
		}
		return a.resend(ctx, "", account.Password, account.Password, next)
	}
	// The same change succeeds if the first never arrived.
	if err := a.resend(ctx, "", account.Password, account.Password, next); !errors.Is(err, errPasswordRefused) {
		return err
	}
	return a.proveByReuse(ctx, next)
}

// proveByPolicy reads, with the new password, a policy that has just been refused without it.
func (a *Conn) proveByPolicy(ctx context.Context, username, next string) error {
	if err := a.WaitUntil(ctx, time.Time{}); err != nil {
		return err
	}
	_, err := a.Client.Policy(ctx, sapiclient.Basic(username, next))
	a.Heed(err)
	if sapiclient.Unsupported(err) {
		return a.recordGone(err)
	}
	if Unauthorized(err) {
		// A refused password is not tried there again.
		return cmp.Or(a.Ledger.Amend(a.ID, func(account *vault.Account) { account.API.PolicyTakesBasic = false }), err)
	}
	return Explain(err)
}

// proveByReuse changes the new password to itself. Being told about reuse means
// that the credentials passed only if the same request fails with a made-up
// password, since a site may look at the body first.
func (a *Conn) proveByReuse(ctx context.Context, next string) error {
	err := a.resend(ctx, "", next, next, next)
	toldOfReuse := sapiclient.Refused(err) && ReplyOf(err).Code == sapiclient.CodePasswordReused
	if !toldOfReuse || errors.Is(err, ErrNeedsLogin) {
		return err
	}
	madeUp := rand.Text()
	err = a.resend(ctx, "", madeUp, next, next)
	switch {
	case err == nil, errors.Is(err, errPasswordRefused):
		return nil
	case ReplyOf(err).Code == sapiclient.CodePasswordReused:
		return errors.New("it answers the same whatever the password")
	default:
		return err
	}
}

// resend sends a change from current to next, with the token access or else
// with basic as the password. Its error matches what blame makes of the reply.
func (a *Conn) resend(ctx context.Context, access, basic, current, next string) error {
	account, err := a.Account()
	if err != nil {
		return err
	}
	if err := a.WaitUntil(ctx, account.API.NotBefore); err != nil {
		return err
	}
	if err := a.Ledger.Amend(a.ID, func(account *vault.Account) { a.startCooldown(account, nil) }); err != nil {
		return err
	}
	_, err = a.sendChange(ctx, credentials(access, account.Username, basic), account.Username, current, next)
	if err == nil {
		return nil
	}
	blamed := blame(err, access)
	err = Explain(err)
	if errors.Is(blamed, errPasswordRefused) {
		err = hint.Also(err, blamed)
	} else if blamed != nil {
		err = hint.Also(blamed, err)
	}
	return errors.Join(err, a.Ledger.Amend(a.ID, func(account *vault.Account) {
		a.startCooldown(account, err)
		a.withhold(account, blamed, access)
	}))
}
