package tui

import (
	"context"
	"errors"
	"slices"

	"keyturn/internal/catalog"
	"keyturn/internal/hint"
	"keyturn/internal/ledger"
	"keyturn/internal/rotation/api"
	"keyturn/internal/rotation/reset"
	"keyturn/tui/internal/draw"
)

// finishReset asks for what is missing from given, and sends one attempt.
// problem is why the last one failed.
func (a *app) finishReset(it catalog.Item, given reset.Completion, problem error) {
	if it = a.item(it); it.Reset == nil {
		a.fail(reset.ErrNoReset)
		return
	}
	code, confirmation := newInput("Code", given.Code, "As the site sent it"), newInput("Confirmation", "", "The second code that the site asked for")
	own := newSecret("New password", "Empty for a generated one")
	own.set(given.Password)
	inputs := []*input{code, confirmation, own}
	if !it.Reset.NeedsConfirmation {
		inputs = slices.Delete(inputs, 1, 2)
	}
	if it.Reset.Challenge != "" {
		inputs = inputs[1:]
	}
	f := &form{app: a, name: "Finish the reset", verb: "set the password", inputs: inputs, err: problem}
	if errors.Is(problem, reset.ErrNeedsConfirmation) {
		f.focus = max(0, slices.Index(inputs, confirmation))
	}
	f.intro = func(d *draw.Page) {
		d.Heading(it.Label())
		if r := a.item(it).Reset; r != nil {
			d.Field("Status", catalog.DescribeReset(r, a.now()).Summary).Field("Tries left", reset.DescribeAttempts(r))
		}
		if a.Demo != nil {
			a.lettersFrom(d, it, it.Reset.Started)
		}
	}
	f.submit = func(*form) {
		c := reset.Completion{Code: code.value(), Confirmation: confirmation.value(), Password: own.value(), Force: errors.Is(problem, reset.ErrNoAttempts)}
		a.close(f)
		a.await(f.name, "Setting the new password at "+it.Name+"…", func(ctx context.Context, waiting api.Waiting) ledger.Result {
			return a.Resets.Complete(ctx, it.ID, c, waiting)
		}, func(r ledger.Result) { a.afterCompletion(a.item(it), c, r) })
	}
	a.push(f)
}

func (a *app) afterCompletion(it catalog.Item, c reset.Completion, r ledger.Result) {
	switch {
	case r.Outcome == ledger.Changed, r.Outcome == ledger.Unconfirmed:
		a.showOutcome(it, r)
	case !it.Resetting(a.now()):
		a.fail(r.Err)
	case errors.Is(r.Err, api.ErrNeedsLogin):
		a.signIn(it, func() { a.finishReset(it, c, nil) })
	case errors.Is(r.Err, reset.ErrNoAttempts):
		a.finishReset(it, c, hint.With(r.Err, "start a new reset, or submit again to try regardless"))
	default:
		a.finishReset(it, c, r.Err)
	}
}
