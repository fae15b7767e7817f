package assist

import (
	"context"
	"slices"

	"keyturn/internal/forms"
)

// follow goes along a path, from wherever the window is.
func (v *visit) follow(ctx context.Context, s *search, p path) error {
	lead, here := v.leadByKey(p.Key())
	if !here && p.Href == "" {
		if err := v.revisit(ctx, p.from); err != nil {
			s.tried[triedKey(p)] = true
			return err
		}
		s.here, s.posted, s.trials = p.from, false, 0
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
		err := v.reopen(ctx, v.scene.URL)
		s.loaded(v.scene)
		return err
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
	before := v.scene
	reacted, err := v.press(ctx, lead)
	if err != nil {
		return err
	}
	// A link whose menu merely closed has led nowhere.
	if lead.Href != "" && !lead.Framed && !v.scene.addsTo(before) {
		reacted = false
	}
	// Some pages read by POST. Words for the password or for signing in are reason enough to let them.
	readsWithheld := lead.Permit == forms.Trial && v.scene.Activity.Withheld > 0 && lead.Score >= forms.ScoreSignIn
	switch {
	case lead.Href != "" && readsWithheld:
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
		err := v.await(ctx, v.extended(drawLimit/2), func() bool {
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
