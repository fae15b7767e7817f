package tui

import (
	"context"
	"errors"

	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
	"keyturn/internal/plain"
	"keyturn/internal/rotation/api"
	"keyturn/internal/survey"
	"keyturn/tui/internal/draw"
)

// startChange takes the best way that the account's site allows.
func (a *app) startChange(it catalog.Item) { a.asLogin(it, a.routeChange) }

func (a *app) routeChange(it catalog.Item) {
	route := func() {
		if it = a.item(it); it.Method() == catalog.Automatic && it.Password != "" && !a.Net.Offline {
			a.prepareAutomatic(it)
		} else {
			a.changeOnPages(it, a.showOutcome)
		}
	}
	if it.Method() != catalog.Unchecked {
		route()
		return
	}
	a.wait("Change", "Asking "+it.Name+" what it supports…", func(ctx context.Context, _ *meter) error {
		_, err := a.Survey.Discover(ctx, it.ID)
		return err
	}, func(err error) {
		if err != nil {
			a.fail(err)
		} else {
			route()
		}
	})
}

func (a *app) prepareAutomatic(it catalog.Item) {
	if err := a.SAPI.Obstacle(it); err != nil {
		a.showRefused(it, err)
		return
	}
	var recipe survey.Recipe
	a.wait("Automatic change", "Reading the password policy of "+it.Name+"…", func(ctx context.Context, _ *meter) (err error) {
		recipe, err = a.SAPI.ReadPolicy(ctx, it.ID)
		return err
	}, func(err error) {
		switch {
		case err == nil:
			a.confirmAutomatic(it, recipe)
		case errors.Is(err, api.ErrNoSAPI):
			a.changeOnPages(a.item(it), a.showOutcome)
		case !a.askApproval(it, err, func() { a.prepareAutomatic(it) }):
			a.showOutcome(it, ledger.Result{Outcome: ledger.Skipped, Err: err})
		}
	})
}

func (a *app) confirmAutomatic(it catalog.Item, recipe survey.Recipe) {
	change := func(own string) {
		a.await("Automatic change", "Changing the password at "+it.Name+"…", func(ctx context.Context, waiting api.Waiting) ledger.Result {
			return a.SAPI.Change(ctx, it.ID, own, waiting)
		}, func(r ledger.Result) { a.showOutcome(it, r) })
	}
	a.show("Automatic change", func(d *draw.Page) {
		d.Heading("Change the password of " + it.Label() + " now?").Gap()
		d.Field("Sent to", plain.Text(a.item(it).Site.APIBase)).Field("Rules", recipe.String()).Gap()
		d.Text("keyturn saves the new password before sending it, and keeps the old one until the site confirms.")
	}, func(d *dialog) []action {
		return []action{
			d.then("change it", func() { change("") }, keyGo, keyYes),
			on("type my own", func() { a.askPassword(recipe.String(), recipe.Check, func(own string) { a.close(d); change(own) }) }, keyEdit),
			d.then("use the browser instead", func() { a.changeOnPages(it, a.showOutcome) }, keyGuided),
		}
	})
}

// askPassword takes a password of the user's own, checked against the rules.
func (a *app) askPassword(rules string, check func(string) error, then func(string)) {
	first, again := newSecret("Password", ""), newSecret("Again", "")
	a.ask("Your own password", "use it", func(d *draw.Page) { d.Field("Rules", rules) }, func(f *form) {
		if f.err = check(first.value()); f.err == nil && first.value() != again.value() {
			f.err = errors.New("the two do not match")
		}
		if f.err == nil {
			a.close(f)
			then(first.value())
		}
	}, first, again)
}

// askApproval reports whether err asks for a host to be approved, and if so puts the question.
func (a *app) askApproval(it catalog.Item, err error, then func()) bool {
	needed, ok := errors.AsType[*survey.ApprovalError](err)
	if !ok {
		return false
	}
	a.confirm("Approve a host", func(d *draw.Page) {
		d.Heading("May " + needed.Names() + " receive the password of " + it.Label() + "?").Gap()
		d.Warn(draw.Sentence(needed.Error())).Gap()
		d.Text("Say yes only if you know that it runs this site's sign-in. Your answer is kept for this account, and you are asked again if the host changes.")
	}, "approve this host", func() {
		a.save(func(ctx context.Context) error { return a.Survey.Approve(ctx, it.ID, needed.Hosts) }, then)
	})
	return true
}
