package assist

import (
	"context"
	"slices"

	"keyturn/internal/browser"
	"keyturn/internal/forms"
)

// setback is something on the way that only the person can judge. It is put to them once all else has been tried.
type setback struct {
	place place
	way   forms.Way
}

// reach ends on a page with one change form that is the user's own, and whose hosts are approved.
func (v *visit) reach(ctx context.Context) (forms.Form, error) {
	origin := browser.Origin(v.scene.URL)
	s := newSearch(v.scene.URL, v.Pages, nil)
	if v.near(origin) {
		s = newSearch(v.scene.URL, v.Pages, guesses(origin, v.signInPage))
		s.paths = append(s.paths, addressPath(origin+"/", forms.UnknownWay, worthHome))
	}
	landing := s.here
	setbacks, err := v.explore(ctx, s)
	if err != nil {
		return forms.Form{}, err
	}
	way := s.last.Way
	if len(v.changeForms(way)) == 0 {
		if way, err = v.turnToPerson(ctx, s, append(setbacks, setback{place: landing})); err != nil {
			return forms.Form{}, err
		}
	}
	return v.settleOnForm(ctx, s, way)
}

// changeForms returns the page's change forms that may be filled.
func (v *visit) changeForms(way forms.Way) []forms.Form {
	return forms.Best(slices.DeleteFunc(v.scene.ofKind(forms.Change), func(f forms.Form) bool {
		doubted := !v.scene.ChangeDoubt(f, v.names, way).None() && !v.vouched[f.Key()]
		return doubted || barred(v.refused, f)
	}))
}

// explore follows the best paths until one leads to the form, or none is left.
func (v *visit) explore(ctx context.Context, s *search) (setbacks []setback, err error) {
	found := func() bool { return len(v.changeForms(s.last.Way)) > 0 }
	for {
		if err := v.clearWay(ctx, s); err != nil || found() {
			return setbacks, err
		}
		if err := v.awaitLeads(ctx, s, found); err != nil || found() {
			return setbacks, err
		}
		// What was drawn meanwhile may stand in the way.
		if err := v.clearWay(ctx, s); err != nil || found() {
			return setbacks, err
		}
		if _, doubtful := v.doubtHere(s.last.Way); doubtful || v.obstructed(s.last.Way) {
			setbacks = append(setbacks, setback{s.here, s.last.Way})
			// The answer to a form cannot be gone back to.
			if v.scene.Activity.Posted {
				return setbacks[len(setbacks)-1:], nil
			}
			s.wander = min(s.wander, s.steps+stepsAfterDoubt)
		}
		v.shownSignedIn.add(v.scene.Page)
		s.observe(v.scene, &v.signIn, v.near)
		next, ok := s.best(v.scene)
		if !ok {
			return setbacks, nil
		}
		if err := v.follow(ctx, s, next); err != nil && !unreachable(err) {
			return nil, err
		}
	}
}

// awaitLeads gives a script time to draw what the last path promised: the longer, the more it promised.
func (v *visit) awaitLeads(ctx context.Context, s *search, found func() bool) error {
	wanted, limit := forms.ScoreUnknown+1, reactLimit
	switch {
	case v.scene.Failed(), len(v.scene.ofKind(forms.Change, forms.SignIn)) > 0:
		return nil
	case s.steps == 0 && len(v.Pages) > 0:
		return nil
	case s.steps == 0:
		limit = 2 * reactLimit
	case s.last.Way.Kind == forms.ToPassword:
		wanted, limit = worthStrong, drawLimit/2
	case s.last.worth < forms.ScoreSettings:
		return nil
	case s.routed:
		// A script draws a route in parts, and the first may not be the one that was asked for.
		wanted, limit = max(s.last.Score+1, forms.ScoreSecurity), drawLimit/2
	}
	return v.await(ctx, limit, func() bool {
		promising := slices.ContainsFunc(v.scene.ChangeLeads(v.names), func(l forms.Lead) bool {
			fresh := s.previous == nil || !s.previous.has(l.Control)
			return l.Score >= wanted && (fresh || l.Score >= worthStrong) && !s.tried[triedKey(path{Lead: l, from: s.here})]
		})
		return promising || found() || len(v.scene.ofKind(forms.SignIn)) > 0
	})
}

// follow goes along a path, from wherever the window is.
func (v *visit) follow(ctx context.Context, s *search, p path) error {
	lead, here := v.leadByKey(p.Key())
	if !here && p.Href == "" {
		if err := v.revisit(ctx, p.from); err != nil {
			s.tried[triedKey(p)] = true
			return err
		}
		s.here = p.from
		lead, here = v.leadByKey(p.Key())
	}
	before := v.scene
	s.leave(before, p)
	switch {
	case here:
		v.doing("following " + v.nameOf(lead.Control))
		if err := v.followHere(ctx, lead); err != nil {
			return err
		}
	case p.Href != "":
		v.doing("opening " + v.quote(stripSessionParams(p.Href), 70))
		s.here.trail, p.from.trail = nil, nil
		if err := v.load(ctx, p.Href, p.Permit); err != nil {
			return err
		}
	default:
		return nil // it went with a menu that no longer opens
	}
	s.arrive(v.scene, before, p)

	// A question that our own press raised is never answered. Loading the page again makes it go.
	if v.scene.Activity.DialogKind == "confirm" || v.scene.Activity.DialogKind == "prompt" {
		return v.answerDialog(ctx, false)
	}
	if s.raisedQuestion(v.scene) && !v.offersPassword() {
		s.here, s.raisedCover = place{address: v.scene.URL}, false
		return v.reopen(ctx, v.scene.URL)
	}
	return nil
}

// offersPassword reports a dialog whose few buttons include the way to the password, as a small menu has.
func (v *visit) offersPassword() bool {
	return slices.ContainsFunc(v.scene.ChangeLeads(v.names), func(l forms.Lead) bool {
		return l.Layer != 0 && !l.Behind && l.Visible && l.Way.Kind != forms.UnknownWay
	})
}

// followHere presses a lead of the page at hand. A press that does nothing is
// made again, since a page that is still loading may ignore it.
func (v *visit) followHere(ctx context.Context, lead forms.Lead) error {
	reacted, err := v.press(ctx, lead)
	if err != nil {
		return err
	}
	// Some pages read by POST. Words for the password or for signing in are reason enough to let them.
	starved := lead.Permit == forms.Trial && v.scene.Activity.Withheld > 0 && lead.Score >= forms.ScoreSecurity-4
	switch {
	case lead.Href != "" && starved:
		return v.reopen(ctx, lead.Href)
	case reacted:
		return nil
	case lead.Href != "":
		return v.load(ctx, lead.Href, lead.Permit)
	case lead.Permit == forms.Understood && !lead.Toggle:
		_, err = v.press(ctx, lead)
	}
	return err
}

func (v *visit) leadByKey(key string) (forms.Lead, bool) {
	return find(v.scene.ChangeLeads(v.names), func(l forms.Lead) bool { return l.Key() == key })
}

// revisit gets a page back as it was.
func (v *visit) revisit(ctx context.Context, to place) error {
	if err := v.reopen(ctx, to.address); err != nil {
		return err
	}
	return v.retrace(ctx, to.trail, func() bool { return false })
}

// retrace presses a trail again, from as far along as it can, until arrived.
func (v *visit) retrace(ctx context.Context, trail []forms.Lead, arrived func() bool) error {
	for {
		if err := v.uncover(ctx); err != nil || len(trail) == 0 {
			return err
		}
		var next forms.Lead
		at := -1
		err := v.await(ctx, drawLimit/2, func() bool {
			for i, step := range trail {
				// A link to this very page is no lead, but has been followed.
				if lead, ok := v.leadByKey(step.Key()); ok && (at < 0 || lead.Visible) {
					next, at = lead, i
				}
			}
			return at >= 0 || arrived() || trail[len(trail)-1].Href == v.scene.URL
		})
		if err != nil || at < 0 || arrived() {
			return err
		}
		next.Permit = trail[at].Permit
		if err := v.followHere(ctx, next); err != nil {
			return err
		}
		trail = trail[at+1:]
	}
}

// turnToPerson goes back to the first setback, and asks the person about it or to find the form.
func (v *visit) turnToPerson(ctx context.Context, s *search, setbacks []setback) (forms.Way, error) {
	const notFound = "the form for changing the password was not found"
	first, why := setbacks[0], notFound
	if len(setbacks) == 1 && !v.attended() {
		return forms.Way{}, &needError{why}
	}
	if !v.scene.Activity.Posted || len(setbacks) == 1 {
		if err := v.revisit(ctx, first.place); err != nil && !unreachable(err) {
			return forms.Way{}, err
		}
	}
	s.here, s.last = first.place, addressPath(first.place.address, first.way.Kind, worthListed)
	s.last.Way = first.way

	// A yes to a request for the password may bring up a doubtful form in turn.
	for range 2 {
		doubted, found := v.doubtHere(first.way)
		if !found {
			break
		}
		vouched, err := v.askAbout(ctx, doubted.form, doubted.doubt, questionFor(doubted))
		if err != nil {
			return forms.Way{}, err
		}
		if !vouched {
			why = v.describeDoubt(doubted.doubt)
			break
		}
		if err := v.clearWay(ctx, s); err != nil || len(v.changeForms(first.way)) > 0 {
			return first.way, err
		}
	}
	if why == notFound && v.obstructed(first.way) {
		why, _ = v.describeObstacle(move{obstacle: v.scene.obstacle})
	}
	return v.awaitPersonsForm(ctx, s, why)
}

// awaitPersonsForm waits for the person to go to the form, and asks about it if it is doubtful.
func (v *visit) awaitPersonsForm(ctx context.Context, s *search, why string) (forms.Way, error) {
	way := forms.Way{Kind: forms.ToPassword}
	rejected := map[string]bool{}
	for _, form := range v.scene.ofKind(forms.Change) {
		rejected[form.Key()] = true
	}
	unseen := func(f forms.Form) bool { return !rejected[f.Key()] && !barred(v.refused, f) }
	for {
		arrived := func() bool { return slices.ContainsFunc(v.scene.ofKind(forms.Change), unseen) }
		if err := v.handOver(ctx, why, "Go to the form in the browser window, and keyturn will fill it in.", arrived); err != nil {
			return way, err
		}
		s.here = place{address: v.scene.URL}
		if len(v.changeForms(way)) > 0 {
			return way, nil
		}
		form, _ := find(v.scene.ofKind(forms.Change), unseen)
		doubted := move{form: form, doubt: v.scene.ChangeDoubt(form, v.names, way)}
		vouched, err := v.askAbout(ctx, form, doubted.doubt, questionFor(doubted))
		if err != nil || vouched {
			return way, err
		}
		rejected[form.Key()], why = true, v.describeDoubt(doubted.doubt)
	}
}

// settleOnForm narrows the page's change forms to one whose hosts are approved, and notes where it is.
func (v *visit) settleOnForm(ctx context.Context, s *search, way forms.Way) (forms.Form, error) {
	if err := v.reloadAfterTrials(ctx, s, way); err != nil {
		return forms.Form{}, err
	}
	for {
		if len(v.changeForms(way)) > 1 {
			const why, what = "the page has more than one form for changing a password", "Click in the right one in the browser window."
			if err := v.handOver(ctx, why, what, func() bool { return len(v.changeForms(way)) == 1 }); err != nil {
				return forms.Form{}, err
			}
		}
		found := v.changeForms(way)
		if len(found) == 0 {
			return forms.Form{}, &needError{"the form for changing the password went away"}
		}
		refusal, err := v.admit(ctx, originsOf(found[0])...)
		if err != nil {
			return forms.Form{}, err
		}
		if refusal == "" {
			return found[0], v.noteFound(s, found[0], way)
		}
		if way, err = v.awaitPersonsForm(ctx, s, refusal); err != nil {
			return forms.Form{}, err
		}
	}
}

// reloadAfterTrials gets the form afresh if trials may have altered it, since it is saved whole.
// It may have failed to load the user's settings, or a stray press may have picked a value in it.
func (v *visit) reloadAfterTrials(ctx context.Context, s *search, way forms.Way) error {
	starved := v.scene.Activity.Withheld > 0 && s.last.Permit == forms.Trial
	needed := slices.DeleteFunc(slices.Clone(s.here.trail), func(l forms.Lead) bool { return l.Permit != forms.Trial })
	strayed := s.trials > len(needed)
	if (!starved && !strayed) || v.scene.Activity.Posted {
		return nil
	}
	// The last step is now known to lead to the form.
	if last := len(s.here.trail) - 1; last >= 0 {
		s.here.trail = slices.Clone(s.here.trail)
		s.here.trail[last].Permit = forms.Understood
	}
	if err := v.revisit(ctx, s.here); err != nil {
		return err
	}
	return v.await(ctx, drawLimit, func() bool { return len(v.changeForms(way)) > 0 })
}

func (v *visit) noteFound(s *search, form forms.Form, way forms.Way) error {
	v.shownSignedIn.add(v.scene.Page)
	v.changePlace, v.changeWay = place{stripSessionParams(s.here.address), s.here.trail}, way
	// A form that asks who we are may be open to anyone.
	if _, public := form.AsksUsername(); !public {
		if err := v.noteAdmitted(); err != nil {
			return err
		}
	}
	keptLeadsHere := v.Kept && (!s.tried[stripSessionParams(v.Pages[0])] || s.last.Href == v.Pages[0] || samePage(v.Pages[0], s.here.address))
	if keptLeadsHere {
		return nil
	}
	return v.book.Found(v.changePlace.address)
}
