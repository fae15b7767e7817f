package tui

import (
	"context"
	"fmt"
	"slices"

	"keyturn/internal/catalog"
	"keyturn/internal/plain"
	"keyturn/internal/rotation"
	"keyturn/internal/survey"
	"keyturn/tui/internal/dialog"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/key"
	"keyturn/tui/internal/task"
)

// runner plans a rotation run, and opens its screen.
type runner struct {
	common
	runs *rotation.Runner
	// onlyRun is Options.OnlyRun.
	onlyRun  bool
	selected selection

	access   *access
	changer  *changer
	checker  *checker
	enroller *enroller
	exporter *exporter
}

// runOver resumes the saved run, or plans one over logins: those that are due, unless the user has chosen them.
func (rn *runner) runOver(logins []catalog.Item, chosen bool) {
	var ids []string
	for _, it := range logins {
		if chosen || it.Due() || it.Pending != nil {
			ids = append(ids, it.ID)
		}
	}
	switch {
	case len(rn.state.view.Run) > 0:
		rn.openRun()
	case len(ids) == 0:
		rn.ui.Say("Nothing here is due. Select logins with " + keySelect.String() + " to change them anyway.")
	default:
		rn.changer.askNamesakes(ids, func() { rn.makePlan(ids, chosen) })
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
		rn.confirmPlan(plan)
	})
}

func (rn *runner) confirmPlan(plan rotation.Plan) {
	unapproved := func() []catalog.Item {
		return slices.DeleteFunc(slices.Clone(plan.Automatic), func(it catalog.Item) bool { return survey.Approval(rn.state.item(it)) == nil })
	}
	total := len(plan.Automatic) + len(plan.Guided)
	dialog.Show(rn.ui, "Rotation run", func(d *draw.Page) {
		d.Heading("Change " + plain.Count(total, "password") + "?")
		group := func(items []catalog.Item, name, meaning string) {
			if len(items) > 0 {
				d.Gap().Text(draw.Accent.Render(fmt.Sprintf("%d %s", len(items), name))+": "+meaning).Item("  ", draw.Muted, names(items, 9))
			}
		}
		group(plan.Automatic, "automatic", "keyturn changes them as soon as you start")
		group(plan.Guided, "in the browser", "you step through them, at your own pace")
		if waiting := unapproved(); len(waiting) > 0 {
			d.Gap().Warn("Skipped unless you approve the host of their API: " + names(waiting, 4))
		}
		if len(plan.Left) > 0 {
			d.Gap().Text(fmt.Sprintf("%d left out", len(plan.Left)))
		}
		for _, r := range plan.Left[:min(len(plan.Left), 50)] {
			if it, ok := rn.state.view.Item(r.ID); ok {
				d.Item("  ", draw.Muted, it.SiteName+": "+r.Reason)
			}
		}
	}, func(d *dialog.Dialog) []key.Action {
		waiting := unapproved()
		return []key.Action{
			d.Then("start", func() {
				rn.tasks.Save(func(context.Context) error { return rn.runs.StartRun(plan) }, func() {
					clear(rn.selected)
					rn.openRun()
				})
			}, key.Enter, key.Yes).When(total > 0),
			key.On("review a host", func() {
				rn.access.askApproval(waiting[0], survey.Approval(rn.state.item(waiting[0])), nothing)
			}, keyDetails).When(len(waiting) > 0),
		}
	})
}
