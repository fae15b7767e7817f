package assist

import (
	"context"
	"slices"
	"time"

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
	v.landingPage = stripSessionParams(landing.address)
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
		doubted := !v.scene.ChangeDoubt(f, v.names, way).None() && !v.approvedForms[f.Key()]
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
			if s.posted {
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
		start := time.Now()
		if err := v.follow(ctx, s, next); err != nil && !unreachable(err) {
			return nil, err
		}
		v.slowestStep = max(v.slowestStep, time.Since(start))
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
		wanted, limit = worthStrong, v.extended(drawLimit/2)
	case s.last.worth < forms.ScoreSettings:
		return nil
	case s.routed:
		// A script draws a route in parts, and the first may not be the one that was asked for.
		wanted, limit = max(s.last.Score+1, forms.ScoreSecurity), v.extended(drawLimit/2)
	}
	return v.await(ctx, limit, func() bool {
		promising := slices.ContainsFunc(v.scene.ChangeLeads(v.names), func(l forms.Lead) bool {
			fresh := s.previous == nil || !s.previous.has(l.Control)
			return l.Score >= wanted && (fresh || l.Score >= worthStrong) && !s.tried[triedKey(path{Lead: l, from: s.here})]
		})
		return promising || found() || len(v.scene.ofKind(forms.SignIn)) > 0
	})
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
	readsWithheld := v.scene.Activity.Withheld > 0 && s.last.Permit == forms.Trial
	needed := slices.DeleteFunc(slices.Clone(s.here.trail), func(l forms.Lead) bool { return l.Permit != forms.Trial })
	strayPresses := s.trials > len(needed)
	if (!readsWithheld && !strayPresses) || s.posted {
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
