package tui

import (
	"context"
	"fmt"

	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
	"keyturn/internal/plain"
	"keyturn/internal/rotation"
	"keyturn/internal/rotation/assist"
	"keyturn/tui/internal/dialog"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/key"
	"keyturn/tui/internal/task"
)

// runner plans a rotation run, and opens its screen.
type runner struct {
	common
	runs   *rotation.Runner
	assist *assist.Route
	// onlyRun is Options.OnlyRun.
	onlyRun  bool
	selected selection

	changer  *changer
	checker  *checker
	enroller *enroller
	exporter *exporter
	linker   *linker
	pairer   *pairer
	undoer   *undoer
	// rewindList puts the list's cursor on what is now most urgent.
	rewindList func()
}

// runOver resumes the saved run, or plans one over logins: those that are due, unless the user has chosen them.
func (rn *runner) runOver(logins []catalog.Item, chosen bool) {
	var ids []string
	for _, it := range logins {
		if chosen || it.NeedsChange() {
			ids = append(ids, it.ID)
		}
	}
	switch {
	case len(rn.state.view.Run) > 0:
		rn.openRun()
	case len(ids) == 0:
		rn.ui.Say("Nothing here is due. Select logins with " + keySelect.String() + " to change them anyway.")
	default:
		rn.makePlan(ids, chosen)
	}
}

func (rn *runner) makePlan(ids []string, chosen bool) {
	var plan rotation.Plan
	rn.tasks.Wait("Rotation run", "Checking what each site supports…", func(ctx context.Context, m *task.Meter) (err error) {
		plan, err = rn.runs.Plan(ctx, ids, chosen, m.Progress)
		return err
	}, func(err error) {
		if err != nil {
			rn.ui.Fail(err)
			return
		}
		rn.pairer.find(func(v *catalog.View) []catalog.Pair { return v.Pairs(ids...) }, func(pairs []catalog.Pair) {
			replan := func() { rn.makePlan(ids, chosen) }
			rn.confirmPlan(plan.Arrange(rn.state.view, rn.state.assists), len(pairs) > 0, replan)
		})
	})
}

// confirmPlan is the one question before a run. Answers about pairs change what is due, so they lead to replan.
func (rn *runner) confirmPlan(plan rotation.Plan, hasPairs bool, replan func()) {
	if plan.Changes() == 0 && len(plan.Left) == 0 {
		rn.ui.Say("Nothing here is due any more.")
		return
	}
	var assisted, manual []catalog.Item
	for _, it := range plan.Guided {
		if rn.state.assists(it) {
			assisted = append(assisted, it)
		} else {
			manual = append(manual, it)
		}
	}
	dialog.Show(rn.ui, "Rotation run", func(d *draw.Page) {
		d.Heading("Change " + plain.Count(plan.Changes(), "password") + "?").Gap()
		group := func(items []catalog.Item, name, meaning string) {
			if len(items) > 0 {
				d.Text(draw.Accent.Render(fmt.Sprintf("%d %s", len(items), name)) + ": " + meaning)
				d.Item("  ", draw.Muted, names(items, 4))
			}
		}
		group(plan.Automatic, "automatic", "done first, as soon as you start")
		group(plan.Asking, "automatic", "each after a question to you")
		group(assisted, "assisted", "keyturn fills in the forms, and you submit")
		group(manual, "manual", "keyturn opens the page, and you paste")
		if len(plan.Asking)+len(plan.Guided) > 1 {
			d.Gap().Note("You can leave at any time, and " + keyRun.String() + " resumes.")
		}
		if hasPairs {
			d.Gap().Choice(keyPairs, "Some of these may be one login, saved twice. Each is asked about at its turn, or see them all now.")
		}
		rn.showLeftOut(d.Gap(), plan.Left)
	}, func(d *dialog.Dialog) []key.Action {
		return []key.Action{
			d.Then("start", func() { rn.start(plan) }, key.Enter, key.Yes).When(plan.Changes() > 0),
			d.Then("see the pairs", func() { rn.pairer.openAll(replan) }, keyPairs).When(hasPairs),
		}
	})
}

func (rn *runner) showLeftOut(d *draw.Page, left []ledger.Result) {
	if len(left) > 0 {
		d.Text(fmt.Sprintf("%d left out", len(left)))
	}
	for _, r := range left[:min(len(left), listed)] {
		if it, ok := rn.state.view.Item(r.ID); ok {
			d.Item("  ", draw.Muted, it.SiteName+": "+plain.Text(r.Reason))
		}
	}
	more(d, len(left))
}

func (rn *runner) start(plan rotation.Plan) {
	rn.tasks.Save(func(context.Context) error { return rn.runs.StartRun(plan) }, func() {
		clear(rn.selected)
		rn.openRun()
	})
}

// openRun starts or resumes the saved run.
func (rn *runner) openRun() {
	rn.changeUnattended()
	r := &run{
		common: rn.common, runs: rn.runs, onlyRun: rn.onlyRun,
		changer: rn.changer, checker: rn.checker, enroller: rn.enroller, exporter: rn.exporter,
		linker: rn.linker, pairer: rn.pairer, undoer: rn.undoer,
		rewindList: rn.rewindList, releaseBrowser: rn.keepBrowser(),
	}
	r.advance()
	rn.ui.Push(r)
}

// keepBrowser has assisted changes share one browser, until release or the end of the app.
func (rn *runner) keepBrowser() (release func()) {
	ctx, release := context.WithCancel(rn.tasks.Context())
	closeBrowser := rn.assist.Keep()
	rn.tasks.Spawn(ctx, func(ctx context.Context) error {
		<-ctx.Done()
		closeBrowser()
		return nil
	}, func(error) {})
	return release
}

// changeUnattended makes the run's changes that need nobody. They go on if the user leaves the run's screen.
func (rn *runner) changeUnattended() {
	var todo []catalog.Item
	for _, step := range rotation.Steps(rn.state.view) {
		if step.Automatic && step.Outcome == "" {
			todo = append(todo, step.Item)
		}
	}
	if rn.state.live != nil || len(todo) == 0 {
		return
	}
	rn.state.live = map[string]rotation.Event{}
	report := func(e rotation.Event) {
		rn.tasks.Post(func() {
			rn.state.live[e.ID] = e
			rn.state.events++
		})
	}
	rn.tasks.Spawn(rn.tasks.Context(), func(ctx context.Context) error {
		rn.runs.ChangeAll(ctx, todo, report)
		return nil
	}, func(error) {
		rn.state.live = nil
		rn.state.events++
		for _, s := range rn.ui.Screens() {
			if r, ok := s.(*run); ok && r.at == "" && !r.ended {
				r.advance() // a login whose API has gone now needs the user
			}
		}
	})
}
