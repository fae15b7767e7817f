package tui

import (
	"context"
	"fmt"
	"slices"

	"keyturn/internal/catalog"
	"keyturn/internal/plain"
	"keyturn/internal/rotation"
	"keyturn/internal/survey"
	"keyturn/tui/internal/draw"
)

// runOver resumes the saved run, or plans one over logins: those that are due, unless the user has chosen them.
func (a *app) runOver(logins []catalog.Item, chosen bool) {
	var ids []string
	for _, it := range logins {
		if chosen || it.Due() || it.Pending != nil {
			ids = append(ids, it.ID)
		}
	}
	switch {
	case len(a.view.Run) > 0:
		a.openRun()
	case len(ids) == 0:
		a.say("Nothing here is due. Select logins with " + keySelect.String() + " to change them anyway.")
	default:
		a.askNamesakes(ids, func() { a.makePlan(ids, chosen) })
	}
}

func (a *app) makePlan(ids []string, chosen bool) {
	var plan rotation.Plan
	a.wait("Rotation run", "Checking what each site supports…", func(ctx context.Context, m *meter) (err error) {
		plan, err = a.Runs.Plan(ctx, ids, chosen, m.progress)
		return err
	}, func(err error) {
		if err != nil {
			a.fail(err)
			return
		}
		a.confirmPlan(plan)
	})
}

func (a *app) confirmPlan(plan rotation.Plan) {
	unapproved := func() []catalog.Item {
		return slices.DeleteFunc(slices.Clone(plan.Automatic), func(it catalog.Item) bool { return survey.Approval(a.item(it)) == nil })
	}
	total := len(plan.Automatic) + len(plan.Guided)
	a.show("Rotation run", func(d *draw.Page) {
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
			if it, ok := a.view.Item(r.ID); ok {
				d.Item("  ", draw.Muted, it.SiteName+": "+r.Reason)
			}
		}
	}, func(d *dialog) []action {
		waiting := unapproved()
		return []action{
			d.then("start", func() {
				a.save(func(context.Context) error { return a.Runs.StartRun(plan) }, func() { clear(a.logins.selected); a.openRun() })
			}, keyGo, keyYes).when(total > 0),
			on("review a host", func() { a.askApproval(waiting[0], survey.Approval(a.item(waiting[0])), func() {}) }, keyDetails).when(len(waiting) > 0),
		}
	})
}
