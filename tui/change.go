package tui

import (
	"context"
	"errors"

	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
	"keyturn/internal/plain"
	"keyturn/internal/practice"
	"keyturn/internal/rotation/api"
	"keyturn/internal/rotation/assist"
	"keyturn/internal/rotation/guided"
	"keyturn/internal/survey"
	"keyturn/tui/internal/dialog"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/form"
	"keyturn/tui/internal/frame"
	"keyturn/tui/internal/key"
	"keyturn/tui/internal/task"
)

// changer takes one login through a change: automatic, assisted or manual.
type changer struct {
	common
	ledger *ledger.Ledger
	survey *survey.Survey
	sapi   *api.Route
	assist *assist.Route
	guided *guided.Route
	demo   practice.Sites

	access    *access
	assistant *assistant
	checker   *checker
	desk      *desk
	editor    *editor
	enroller  *enroller
	exporter  *exporter
	resetter  *resetter
	settings  *settings
	pairer    *pairer
	undoer    *undoer

	// answering is set while a finish is being given the outcome of the user's own answer, which can be undone.
	answering bool
}

// asLogin settles which entries are one login with it, and gives change the entry to go through.
func (c *changer) asLogin(it catalog.Item, change func(catalog.Item)) {
	c.pairer.settle(it, change, nothing)
}

// startChange takes the best way that the login's site allows.
func (c *changer) startChange(it catalog.Item) {
	c.asLogin(it, func(it catalog.Item) { c.routeChange(it, c.showOutcome) })
}

func (c *changer) routeChange(it catalog.Item, done finish) {
	route := func() {
		it = c.state.item(it)
		if it.Method() == catalog.Automatic && it.Password != "" && !c.state.offline {
			c.prepareAutomatic(it, done)
		} else {
			c.changeOnPages(it, done)
		}
	}
	if it.Method() != catalog.Unchecked {
		route()
		return
	}
	c.tasks.Wait("Change", "Asking "+it.Name+" what it supports…", func(ctx context.Context, _ *task.Meter) error {
		_, err := c.survey.Discover(ctx, it.ID)
		return err
	}, func(err error) {
		if err != nil {
			c.ui.Fail(err)
		} else {
			route()
		}
	})
}

func (c *changer) prepareAutomatic(it catalog.Item, done finish) {
	if err := c.sapi.Obstacle(it); err != nil {
		done(it, ledger.Failed(it.ID, ledger.Skipped, err))
		return
	}
	var recipe survey.Recipe
	c.tasks.Wait("Automatic change", "Reading the password policy of "+it.Name+"…", func(ctx context.Context, _ *task.Meter) (err error) {
		recipe, err = c.sapi.ReadPolicy(ctx, it.ID)
		return err
	}, func(err error) {
		switch {
		case err == nil:
			c.confirmAutomatic(it, recipe, done)
		case errors.Is(err, api.ErrNoSAPI):
			c.changeOnPages(c.state.item(it), done)
		case needsApproval(err):
			c.access.askApproval(it, err, func() { c.prepareAutomatic(it, done) })
		default:
			done(it, ledger.Failed(it.ID, ledger.Skipped, err))
		}
	})
}

func (c *changer) confirmAutomatic(it catalog.Item, recipe survey.Recipe, done finish) {
	change := func(own string) {
		task.Await(c.tasks, "Automatic change", "Changing the password at "+it.Name+"…", func(ctx context.Context, m *task.Meter) ledger.Result {
			return c.sapi.Change(ctx, it.ID, own, m.Waiting)
		}, func(r ledger.Result) { done(it, r) })
	}
	dialog.Show(c.ui, "Automatic change", func(d *draw.Page) {
		d.Heading("Change the password of " + it.Label() + " now?").Gap()
		d.Field("Sent to", plain.Text(c.state.item(it).Site.APIBase)).Field("Rules", recipe.String()).Gap()
		d.Text("keyturn saves the new password before sending it, and keeps the old one until the site confirms.")
	}, func(d *dialog.Dialog) []key.Action {
		return []key.Action{
			d.Then("change it", func() { change("") }, key.Enter, key.Yes),
			key.On("type my own", func() {
				askPassword(c.ui, recipe.String(), recipe.Check, func(own string) {
					d.Close()
					change(own)
				})
			}, keyOwn),
			d.Then("use the browser instead", func() { c.changeOnPages(it, done) }, keyGuided),
		}
	})
}

// askPassword takes a password of the user's own, checked against the rules.
func askPassword(ui *frame.Frame, rules string, check func(string) error, then func(string)) *form.Form {
	first := form.NewSecret("Password", "")
	again := form.NewSecret("Again", "")
	return form.Ask(ui, "Your own password", "use it", func(d *draw.Page) { d.Field("Rules", rules) }, func(f *form.Form) {
		f.Err = check(first.Value())
		if f.Err != nil {
			return
		}
		if first.Value() != again.Value() {
			f.Err = errMismatch
			return
		}
		f.Close()
		then(first.Value())
	}, first, again)
}

var errMismatch = errors.New("the two do not match")
