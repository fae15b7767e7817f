package cli

import (
	"cmp"
	"errors"
	"maps"
	"slices"

	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
	"keyturn/internal/plain"
	"keyturn/internal/rotation"
	"keyturn/internal/rotation/assist"
	"keyturn/internal/survey"
)

// carryOut makes the changes of a plan: first those that need nobody, and then
// those that need the person at the terminal.
func (r *rotating) carryOut(plan rotation.Plan) error {
	r.endsRun = true
	if !r.yes {
		v, err := r.service.Ledger.View()
		if err != nil {
			return err
		}
		plan = plan.Arrange(v, r.assists)
		if err := r.confirmPlan(plan); err != nil {
			return err
		}
	}
	if err := r.automatic(plan.Automatic); err != nil {
		return err
	}
	for _, it := range plan.Asking {
		if err := r.askThenChange(it); err != nil {
			return err
		}
	}
	if err := r.onPages(plan); err != nil {
		return err
	}
	if r.twins {
		return r.catchUp()
	}
	return nil
}

func (r *rotating) confirmPlan(plan rotation.Plan) error {
	for _, it := range slices.Concat(plan.Automatic, plan.Asking) {
		r.note("automatic  " + it.Label() + r.wait(it))
	}
	for _, it := range plan.Guided {
		if r.assists(it) {
			r.note("assisted   " + it.Label())
		} else {
			r.note("manual     " + it.Label())
		}
	}
	return r.confirm("Change "+plain.Count(plan.Changes(), "password")+"?", "--yes")
}

// askThenChange gives an automatic change its turn, with the questions that it needs.
func (r *rotating) askThenChange(it catalog.Item) error {
	lead, goOn, err := r.beginTurn(it)
	if err != nil || !goOn {
		return err
	}
	return r.automatic([]catalog.Item{lead})
}

// beginTurn asks whether a login is one with others, and returns the entry
// through which to change it. goOn is false if that has left nothing to do.
func (r *rotating) beginTurn(it catalog.Item) (lead catalog.Item, goOn bool, err error) {
	if r.yes || r.pairsAsked {
		return it, true, nil
	}
	if err := r.ctx.Err(); err != nil {
		return it, false, err
	}
	before, err := r.leadOf(it)
	if err != nil || r.hadTurn(before) {
		return before, false, err
	}
	if err := r.askPairs(r.service, it.ID); err != nil {
		return before, false, err
	}
	lead, err = r.leadOf(it)
	switch {
	case err != nil || r.hadTurn(lead):
		return lead, false, err
	case lead.Password != it.Password:
		r.results[it.ID] = ledger.Result{ID: it.ID, Outcome: ledger.Skipped, Reason: "it now has the newer password of its login"}
		return lead, false, nil
	case r.due && before.Due() && !lead.Due():
		r.results[it.ID] = ledger.Result{ID: it.ID, Outcome: ledger.Skipped, Reason: rotation.NoLongerDue}
		return lead, false, nil
	}
	return lead, true, nil
}

// leadOf returns the entry through which the login of it would be changed now.
func (r *rotating) leadOf(it catalog.Item) (catalog.Item, error) {
	v, err := r.service.Ledger.View()
	if err != nil {
		return it, err
	}
	now, ok := v.Item(it.ID)
	if !ok {
		return it, nil // the change reports that it has been deleted
	}
	return v.Lead(now), nil
}

// hadTurn reports a login that has been dealt with through any of its entries.
// One whose API turned out to have gone still has its turn on the site's pages.
func (r *rotating) hadTurn(it catalog.Item) bool {
	result, ok := resultIn(r.results, it)
	return ok && result.Outcome != ledger.Manual
}

// onPages makes the assisted and manual changes, as far as the flags and the terminal allow.
func (r *rotating) onPages(plan rotation.Plan) error {
	items := slices.Clone(plan.Guided)
	for _, it := range slices.Concat(plan.Automatic, plan.Asking) {
		if r.results[it.ID].Outcome == ledger.Manual { // its API has gone
			items = append(items, it)
		}
	}
	v, err := r.service.Ledger.View()
	if err != nil {
		return err
	}
	// An answer may have joined one to a login that has had its turn.
	items = slices.DeleteFunc(items, func(it catalog.Item) bool {
		now, ok := v.Item(it.ID)
		return ok && r.hadTurn(now)
	})
	inApp := !r.yes && r.App != nil
	switch {
	case len(items) == 0:
	case inApp && r.ctx.Err() == nil:
		return r.inApp(items)
	case !inApp && r.assist:
		return r.assisted(items)
	}
	return nil
}

// catchUp gives each new password to the entries that an earlier change left behind.
func (r *rotating) catchUp() error {
	for id, result := range maps.Clone(r.results) {
		if result.Outcome != ledger.Changed {
			continue
		}
		updated, err := r.service.Ledger.CatchUp(r.ctx, id)
		if err != nil {
			return err
		}
		for _, entry := range updated {
			r.results[entry] = ledger.Result{ID: entry, Outcome: ledger.Changed, Reason: "given its login's new password"}
		}
	}
	return nil
}

// automatic makes changes by API. It first applies --trust, and asks a person about any other host.
func (r *rotating) automatic(items []catalog.Item) error {
	for _, it := range items {
		if survey.Approval(it) == nil {
			continue
		}
		if err := r.approve(r.service, it.ID, r.trusted, !r.yes); err != nil {
			return err
		}
	}
	waits := &countdown{cli: r.cli}
	defer waits.stop()
	if r.ownPassword && len(items) == 1 {
		own, err := r.ownSecret()
		if err == nil {
			r.results[items[0].ID] = r.service.SAPI.Change(r.ctx, items[0].ID, own, waits.of(items[0].Name))
		}
		return err
	}
	labels := map[string]string{}
	for _, it := range items {
		labels[it.ID] = it.Label()
	}
	r.service.Runs.ChangeAll(r.ctx, items, func(e rotation.Event) {
		switch {
		case e.Outcome != "":
			r.results[e.ID] = e.Result
		case !e.WaitUntil.IsZero():
			waits.of(labels[e.ID])(e.WaitUntil)
		case r.Terminal != nil:
			waits.stop()
			r.note("Changing " + labels[e.ID] + "…")
		}
	})
	return nil
}

// inApp hands the changes on sites' pages to the app.
func (r *rotating) inApp(items []catalog.Item) error {
	if v, err := r.service.Ledger.View(); err == nil && len(v.Run) > 0 {
		if err := r.confirm("An unfinished run is saved. Replace it with this one?", "--yes"); errors.Is(err, errDeclined) {
			return nil
		} else if err != nil {
			return err
		}
	}
	if err := r.service.Runs.StartRun(rotation.Plan{Guided: items}); err != nil {
		return err
	}
	launch := Launch{Service: r.service, OnlyRun: true}
	if r.assist {
		launch.Assisted = &assist.Consent{Trusted: r.trusted, Codes: r.codes, Report: r.noteFromApp}
	}
	appErr := r.launch(launch)
	v, err := r.service.Ledger.View()
	if err != nil {
		return err
	}
	finished := true
	for _, step := range rotation.Steps(v) {
		finished = finished && step.Outcome != ""
		if step.Outcome != "" {
			r.results[step.ID] = ledger.Result{ID: step.ID, Outcome: step.Outcome, Reason: step.Reason}
		}
	}
	if !finished && len(items) > 1 {
		r.note(`The run is saved: press R in "keyturn" to resume it.`)
		return appErr
	}
	return cmp.Or(appErr, r.service.Runs.EndRun())
}
