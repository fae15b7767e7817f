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
	"keyturn/tui/internal/form"
	"keyturn/tui/internal/task"
)

// finishReset asks for what is missing from given, and sends one attempt.
// problem is why the last one failed.
func (rs *resetter) finishReset(it catalog.Item, given reset.Completion, problem error) {
	it = rs.state.item(it)
	if it.Reset == nil {
		rs.ui.Fail(reset.ErrNoReset)
		return
	}
	code := form.NewInput("Code", given.Code, "As the site sent it")
	confirmation := form.NewInput("Confirmation", "", "The second code that the site asked for")
	own := form.NewSecret("New password", "Empty for a generated one")
	own.Set(given.Password)
	inputs := []*form.Input{code, confirmation, own}
	if !it.Reset.NeedsConfirmation {
		inputs = slices.Delete(inputs, 1, 2)
	}
	if it.Reset.Challenge != "" {
		inputs = inputs[1:]
	}
	const title = "Finish the reset"
	intro := func(d *draw.Page) {
		d.Heading(it.Label())
		if r := rs.state.item(it).Reset; r != nil {
			d.Field("Status", catalog.DescribeReset(r, rs.state.now()).Summary).Field("Tries left", reset.DescribeAttempts(r))
		}
		if rs.demo != nil {
			lettersFrom(rs.demo, d, it, it.Reset.Started)
		}
	}
	submit := func(f *form.Form) {
		c := reset.Completion{
			Code:         code.Value(),
			Confirmation: confirmation.Value(),
			Password:     own.Value(),
			Force:        errors.Is(problem, reset.ErrNoAttempts),
		}
		f.Close()
		task.Await(rs.tasks, title, "Setting the new password at "+it.Name+"…", func(ctx context.Context, m *task.Meter) ledger.Result {
			return rs.resets.Complete(ctx, it.ID, c, m.Waiting)
		}, func(r ledger.Result) { rs.afterCompletion(rs.state.item(it), c, r) })
	}
	f := form.Ask(rs.ui, title, "set the password", intro, submit, inputs...)
	f.Err = problem
	if errors.Is(problem, reset.ErrNeedsConfirmation) {
		f.Focus = max(0, slices.Index(inputs, confirmation))
	}
}

func (rs *resetter) afterCompletion(it catalog.Item, c reset.Completion, r ledger.Result) {
	switch {
	case r.Outcome == ledger.Changed, r.Outcome == ledger.Unconfirmed:
		rs.changer.showOutcome(it, r)
	case !it.Resetting(rs.state.now()):
		rs.ui.Fail(r.Err)
	case errors.Is(r.Err, api.ErrNeedsLogin):
		rs.access.signIn(it, "finish the reset", func() { rs.finishReset(it, c, nil) })
	case errors.Is(r.Err, reset.ErrNoAttempts):
		rs.finishReset(it, c, hint.With(r.Err, "start a new reset, or submit again to try regardless"))
	default:
		rs.finishReset(it, c, r.Err)
	}
}
