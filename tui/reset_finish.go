package tui

import (
	"context"
	"errors"
	"slices"

	"keyturn/internal/hint"
	"keyturn/internal/rotation"
	"keyturn/tui/internal/draw"
)

// finishReset asks for what is missing from given, and sends one attempt.
// problem is why the last one failed.
func (a *app) finishReset(it rotation.Item, given rotation.Completion, problem error) {
	if it = a.item(it); it.Reset == nil {
		a.fail(rotation.ErrNoReset)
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
	if errors.Is(problem, rotation.ErrNeedsConfirmation) {
		f.focus = max(0, slices.Index(inputs, confirmation))
	}
	f.intro = func(d *draw.Page) {
		d.Heading(it.Label())
		if r := a.item(it).Reset; r != nil {
			d.Field("Status", rotation.DescribeReset(r, a.now()).Summary).Field("Tries left", rotation.DescribeAttempts(r))
		}
		if a.Demo != nil {
			a.lettersFrom(d, it)
		}
	}
	f.submit = func(*form) {
		c := rotation.Completion{Code: code.value(), Confirmation: confirmation.value(), Password: own.value(), Force: errors.Is(problem, rotation.ErrNoAttempts)}
		a.close(f)
		a.await(f.name, "Setting the new password at "+it.Name+"…", func(ctx context.Context, waiting rotation.Waiting) rotation.Result {
			return a.Service.CompleteReset(ctx, it.ID, c, waiting)
		}, func(r rotation.Result) { a.afterCompletion(a.item(it), c, r) })
	}
	a.push(f)
}

func (a *app) afterCompletion(it rotation.Item, c rotation.Completion, r rotation.Result) {
	switch {
	case r.Outcome == rotation.Changed, r.Outcome == rotation.Unconfirmed:
		a.showOutcome(it, r)
	case !it.Resetting(a.now()):
		a.fail(r.Err)
	case errors.Is(r.Err, rotation.ErrNeedsLogin):
		a.signIn(it, func() { a.finishReset(it, c, nil) })
	case errors.Is(r.Err, rotation.ErrNoAttempts):
		a.finishReset(it, c, hint.With(r.Err, "start a new reset, or submit again to try regardless"))
	default:
		a.finishReset(it, c, r.Err)
	}
}
