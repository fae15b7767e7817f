package assist

import (
	"context"
	"slices"

	"keyturn/internal/forms"
)

// This file deals with what a site puts between a signed-in window and the change form.

// maxClearings bounds the things cleared away from one page.
const maxClearings = 6

// onTheWay decides what to do about a page on the way to the change form. proceed means nothing.
func (si *signIn) onTheWay(s scene, way forms.Way) move {
	hasForm := len(s.ofKind(forms.Change)) > 0
	switch {
	case s.Activity.DialogKind == "alert":
		return move{action: acknowledge}
	case s.obstacle == forms.Dialog, s.obstacle == forms.Shunned, s.obstacle == forms.Locked && !hasForm:
		return move{action: handOver, obstacle: s.obstacle}
	}
	// 1. A cover is declined, unless it is the settings themselves.
	if answer, ok := si.declining(s); ok && si.isInTheWay(s) {
		return move{action: choose, control: answer}
	}
	if hasForm {
		return move{action: proceed}
	}
	// 2. An offer is put off.
	if later, ok := s.Postponement(); ok && si.mayChoose(s, later) {
		return move{action: choose, control: later}
	}
	// 3. Until the sign-in is known to have worked, a sign-in form means that it has not.
	if si.state.awaitsAnswer() {
		if _, again := si.formAgain(s); again {
			return move{action: deny}
		}
		if si.showsOwnPages(s) {
			return move{action: accept}
		}
	}
	// 4. A request to confirm who we are is answered on a recognised way, if nothing better is on offer.
	prompt, found := si.promptOn(s, way)
	if !found {
		return move{action: proceed}
	}
	doubt := s.ConfirmDoubt(prompt, si.names, way)
	switch {
	case !doubt.None() && !si.approvedForms[prompt.Key()]:
		return move{action: doubtForm, form: prompt, doubt: doubt}
	case prompt.Kind == forms.Code:
		return move{action: giveCode, form: prompt}
	}
	return move{action: enter, form: prompt}
}

// isInTheWay reports a cover that hides the change form, or that hides the page and is not the settings.
func (si *signIn) isInTheWay(s scene) bool {
	if changes := s.ofKind(forms.Change); len(changes) > 0 {
		return !slices.ContainsFunc(changes, func(f forms.Form) bool { return !f.Behind() })
	}
	cover, _ := s.Cover()
	if !s.Covered() || cover.AboutCookies() {
		return s.Covered()
	}
	return !slices.ContainsFunc(s.ChangeLeads(si.names), func(l forms.Lead) bool {
		inCover := slices.ContainsFunc(cover.Controls, func(c forms.Control) bool { return c.Ref == l.Ref })
		return inCover && (l.Tab || l.Region != "" || l.Way.Kind != forms.UnknownWay)
	})
}

// promptOn returns the page's one request for the password or a code.
func (si *signIn) promptOn(s scene, way forms.Way) (forms.Form, bool) {
	prompts := forms.Best(s.ofKind(forms.SignIn))
	if len(prompts) == 0 && way.Kind != forms.UnknownWay {
		prompts = slices.DeleteFunc(s.ofKind(forms.Identify), func(f forms.Form) bool { return !s.SignInDoubt(f, si.names, false).None() })
	}
	// On any other way, a code field is more likely for setting a second factor up.
	if len(prompts) == 0 && way.Kind == forms.ToPassword {
		prompts = slices.DeleteFunc(s.ofKind(forms.Code), func(f forms.Form) bool { return !f.PlainlySecondFactor() })
	}
	if len(prompts) != 1 || barred(si.refused, prompts[0]) {
		return forms.Form{}, false
	}
	linksToPassword := slices.ContainsFunc(s.ChangeLeads(si.names), func(l forms.Lead) bool {
		return l.Way.Kind == forms.ToPassword && l.Visible && !l.Behind && l.Region == "" && l.Href != way.Href
	})
	return prompts[0], !linksToPassword || prompts[0].SignsIn()
}

// clearWay makes the moves of onTheWay, until the page calls for none.
func (v *visit) clearWay(ctx context.Context, s *search) error {
	for range maxClearings {
		before := v.scene
		m := v.signIn.onTheWay(before, s.last.Way)
		var err error
		switch m.action {
		case acknowledge:
			err = v.answerDialog(ctx, true)
		case handOver:
			err = v.awaitObstacle(ctx, m)
		case choose:
			// What our own press brought up is a place to look in, and none of its buttons is ours to answer.
			if s.raisedCover && len(before.ofKind(forms.Change)) == 0 {
				return nil
			}
			err = v.choose(ctx, m.control)
		case deny:
			return v.noteTurnedAway()
		case accept:
			err = v.noteAdmitted()
		case enter:
			err = v.confirmOnTheWay(ctx, m.form, s.last.Way)
		case giveCode:
			err = v.answerCode(ctx, m.form)
		default:
			return nil
		}
		if err != nil {
			return err
		}
		if v.scene.Document == before.Document {
			continue
		}
		s.loaded(v.scene)
		// An offer took the place of the page that was asked for.
		if m.action == choose && s.last.worth > 0 && !s.tried["again "+s.last.Key()] {
			s.tried["again "+s.last.Key()] = true
			delete(s.tried, triedKey(s.last))
		}
	}
	return nil
}

// uncover declines what covers the page, and puts off an offer.
func (v *visit) uncover(ctx context.Context) error {
	for range maxClearings {
		var err error
		switch m := v.signIn.onTheWay(v.scene, forms.Way{}); m.action {
		case choose:
			err = v.choose(ctx, m.control)
		case acknowledge:
			err = v.answerDialog(ctx, true)
		default:
			return nil
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (v *visit) awaitObstacle(ctx context.Context, m move) error {
	if m.obstacle == forms.Shunned {
		return errShunned
	}
	why, what := v.describeObstacle(m)
	return v.handOver(ctx, why, what, func() bool { return v.scene.obstacle != m.obstacle })
}

// doubtHere returns a doubtful change form on the page, or a doubtful request for the password on the way to one.
func (v *visit) doubtHere(way forms.Way) (move, bool) {
	for _, form := range forms.Best(v.scene.ofKind(forms.Change)) {
		if doubt := v.scene.ChangeDoubt(form, v.names, way); !doubt.None() {
			return move{action: doubtForm, form: form, doubt: doubt}, true
		}
	}
	m := v.signIn.onTheWay(v.scene, way)
	return m, m.action == doubtForm && way.Kind == forms.ToPassword
}

// obstructed reports a page on a recognised way that is about nothing but an obstacle.
func (v *visit) obstructed(way forms.Way) bool {
	if way.Kind == forms.UnknownWay || v.scene.obstacle == "" || !v.scene.Notice() {
		return false
	}
	return way.Kind == forms.ToPassword || !v.signIn.showsOwnPages(v.scene)
}

// confirmOnTheWay answers a request for the password before the change form.
func (v *visit) confirmOnTheWay(ctx context.Context, prompt forms.Form, way forms.Way) error {
	if v.mayConfirm(prompt) {
		if way.Kind == forms.ToPassword || v.prompt == "" {
			v.prompt = prompt.Key()
		}
		return v.confirm(ctx, prompt)
	}
	field := prompt.Fields[0].Ref
	gone := func() bool { _, there := v.scene.formOf(field); return !there }
	return v.handOver(ctx, "the site asks for the password again", "Give it yourself in the browser window.", gone)
}

// mayConfirm reports whether the password may be given again. It must be known to
// have worked: to try a wrong password twice is how accounts get locked.
func (v *visit) mayConfirm(prompt forms.Form) bool {
	const mostConfirmations = 3
	return v.signIn.state == admitted && !v.confirmed[prompt.Key()] && len(v.confirmed) < mostConfirmations
}

// confirm gives the password, or the username before it, once more.
func (v *visit) confirm(ctx context.Context, prompt forms.Form) error {
	v.confirmed[prompt.Key()] = true
	v.doing("confirming the password, as the site asks")
	if err := v.enter(ctx, prompt); err != nil {
		return err
	}
	sent := v.signIn.state == passwordSent
	again := slices.ContainsFunc(v.scene.ofKind(forms.SignIn), func(f forms.Form) bool { return f.Key() == prompt.Key() })
	if sent && again {
		return v.noteTurnedAway()
	}
	v.signIn.state = admitted
	return v.setUnproved(false)
}
