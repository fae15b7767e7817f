package assist

import (
	"context"
	"slices"

	"keyturn/internal/forms"
)

// turnToPerson goes back to the first setback, and asks the person about it or to find the form.
func (v *visit) turnToPerson(ctx context.Context, s *search, setbacks []setback) (forms.Way, error) {
	const notFound = "the form for changing the password was not found"
	first, why := setbacks[0], notFound
	if len(setbacks) == 1 && !v.attended() {
		return forms.Way{}, &needError{why}
	}
	if !s.posted || len(setbacks) == 1 {
		if err := v.revisit(ctx, first.place); err != nil && !unreachable(err) {
			return forms.Way{}, err
		}
	}
	s.here, s.last = first.place, addressPath(first.place.address, first.way.Kind, worthListed)
	s.last.Way = first.way

	if len(setbacks) > 1 {
		redrawn := func() bool {
			_, doubtful := v.doubtHere(first.way)
			return doubtful || v.obstructed(first.way)
		}
		if err := v.await(ctx, drawLimit, redrawn); err != nil {
			return forms.Way{}, err
		}
	}

	// A yes to a request for the password may bring up a doubtful form in turn.
	for range 2 {
		doubted, found := v.doubtHere(first.way)
		if !found {
			break
		}
		approved, err := v.askAbout(ctx, doubted.form, doubted.doubt, questionFor(doubted))
		if err != nil {
			return forms.Way{}, err
		}
		if !approved {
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
		approved, err := v.askAbout(ctx, form, doubted.doubt, questionFor(doubted))
		if err != nil || approved {
			return way, err
		}
		rejected[form.Key()], why = true, v.describeDoubt(doubted.doubt)
	}
}
