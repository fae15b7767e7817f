package assist

import (
	"context"
	"errors"
	"slices"

	"keyturn/internal/browser"
	"keyturn/internal/forms"
	"keyturn/vault"
)

// submission is a change form that has been filled in.
type submission struct {
	form forms.Form
	// field is the first that holds the new password.
	field forms.Ref
	// before is the page just before the form was sent.
	before forms.Page
}

// waiting reports that the form is still there with the new password in it.
func (sub submission) waiting(s scene) bool {
	field, there := s.Field(sub.field)
	return there && !field.Empty
}

// answered reports that the page has reacted to the form.
func (sub submission) answered(s scene, si *signIn) bool {
	return !sub.waiting(s) || s.Since(sub.before) != "" || s.Blocked != "" || sub.next(s, si).action != proceed
}

// next decides what to do about the page that follows the change form's Save. proceed means nothing.
func (sub submission) next(s scene, si *signIn) move {
	switch {
	case s.Activity.DialogKind == "alert":
		return move{action: acknowledge}
	// 1. The one question that keyturn answers is the one that holds up its own form.
	case s.Activity.DialogKind == "confirm" && !s.Activity.Carried && forms.Message(s.Dialog).SafeToAccept():
		return move{action: acknowledge}
	case s.Dialog != "":
		return move{action: handOver, obstacle: forms.Dialog}
	case s.Refuses(sub.before), s.Announces(sub.before):
		return move{action: proceed}
	}
	// 2. A further form that was not there before: who we are, or the rest of the change.
	way := forms.Way{Kind: forms.ToPassword}
	old := newScene(sub.before).shown
	for _, form := range s.ofKind(forms.Code, forms.SignIn, forms.Change) {
		if slices.ContainsFunc(old, func(f forms.Form) bool { return f.Key() == form.Key() }) {
			continue
		}
		// A sign-in form here is more likely a site that has signed everyone out, and wants the new password.
		signedOut := !sub.waiting(s) && (form.SignsIn() || !s.Activity.Posted)
		switch {
		case form.Kind == forms.Code && form.PlainlySecondFactor() && s.ConfirmDoubt(form, si.names, way).None():
			return move{action: giveCode, form: form}
		case form.Kind == forms.SignIn && !signedOut && s.ConfirmDoubt(form, si.names, way).None():
			return move{action: enter, form: form}
		case form.Kind == forms.Change && len(sub.form.Shown(forms.NewPassword)) == 1 && form.OnlyRepeats() && s.ChangeDoubt(form, si.names, way).None():
			return move{action: enter, form: form}
		}
	}
	if yes, ok := s.Confirmation(sub.before); ok && si.mayChoose(s, yes) {
		return move{action: choose, control: yes}
	}
	return move{action: proceed}
}

// submit sends the filled change form, and waits for the site to be done with it.
func (v *visit) submit(ctx context.Context, form forms.Form, entries []browser.Entry, lacks string) error {
	entry, found := find(entries, func(e browser.Entry) bool { return e.Role == forms.NewPassword })
	if !found {
		return &needError{"the form has no field for the new password that can be filled in"}
	}
	sub := submission{form: form, field: entry.Field, before: v.scene.Page}
	if now, there := v.scene.formOf(sub.field); there {
		sub.form = now
	}
	gone := func() bool { return !sub.waiting(v.scene) }
	answered := func() bool { return sub.answered(v.scene, &v.signIn) }

	if lacks == "" && v.attended() && !v.person.SubmitAtOnce {
		if err := v.askToSubmit(ctx, sub.form, gone); err != nil {
			return err
		}
	}
	v.candidate.state = submitted
	if err := v.book.Reached(vault.ReachedSubmitted, ""); err != nil {
		return err
	}
	if !gone() {
		v.doing("submitting")
		if _, err := v.send(ctx, entries, lacks, answered); err != nil {
			return err
		}
	} else {
		v.note("filled in " + v.namesOf(entries) + ", and the form was sent from the window")
	}
	if err := v.awaitReply(ctx, answered); err != nil {
		return err
	}
	if err := v.finish(ctx, sub); err != nil {
		return err
	}
	return v.noteReply(ctx, sub)
}

func (v *visit) askToSubmit(ctx context.Context, form forms.Form, gone func() bool) error {
	v.doing("the form is filled in")
	text := "Submit the form?"
	if form.Button.Label != "" {
		text = "Press " + v.nameOf(form.Button) + "?"
	}
	answer, err := v.ask(ctx, Question{Topic: Submit, Text: text + " keyturn then signs in with the new password, to prove it."}, gone)
	switch {
	case errors.Is(err, errLapsed):
		return nil // the person has sent it in the window
	case err == nil && !answer.Yes:
		return errNotSubmitted
	}
	return err
}

// awaitReply waits for the form to leave. Its request is waited for by every look, so the words follow soon or never.
func (v *visit) awaitReply(ctx context.Context, answered func() bool) error {
	left := func() bool { return answered() || v.scene.Activity.Carried || v.scene.Activity.Writes > 0 }
	if err := v.await(ctx, answerLimit/2, left); err != nil {
		return err
	}
	return v.await(ctx, 2*reactLimit, answered)
}

// finish sees to whatever a site asks between the form and the change itself.
func (v *visit) finish(ctx context.Context, sub submission) error {
	for range maxClearings {
		before := v.scene.Page
		var err error
		switch m := sub.next(v.scene, &v.signIn); {
		case m.action == acknowledge:
			if v.scene.Activity.DialogKind == "alert" {
				v.candidate.answer = forms.Message(v.scene.Dialog)
			}
			err = v.answerDialog(ctx, true)
		case m.action == handOver:
			err = v.awaitObstacle(ctx, m)
		case m.action == choose:
			err = v.choose(ctx, m.control)
		case m.action == giveCode:
			err = v.answerCode(ctx, m.form)
		case m.action == enter && m.form.Kind == forms.Change:
			err = v.repeatOnSecondPage(ctx, m.form)
		case m.action == enter && v.mayConfirm(m.form):
			err = v.confirm(ctx, m.form)
		case m.action == enter:
			err = v.confirmOnTheWay(ctx, m.form, forms.Way{})
		default:
			return nil
		}
		if denied(err) {
			return &needError{"the site did not take the current password" + v.hear(v.scene.Since(before))}
		}
		if err != nil {
			return err
		}
		if err := v.await(ctx, reactLimit, func() bool { return sub.answered(v.scene, &v.signIn) }); err != nil {
			return err
		}
	}
	return nil
}

// repeatOnSecondPage fills in a form that asks for the new password once more.
func (v *visit) repeatOnSecondPage(ctx context.Context, form forms.Form) error {
	refusal, err := v.admit(ctx, originsOf(form)...)
	if err != nil {
		return err
	}
	if refusal != "" || v.confirmed[form.Key()] {
		return &needError{"the site asks for the new password again"}
	}
	v.confirmed[form.Key()] = true
	entries, lacks := v.plan(form, v.candidate.password)
	if err := v.check(ctx, entries); err != nil {
		return err
	}
	if entries, err = v.fillAll(ctx, entries); err != nil {
		return err
	}
	second := submission{form: form, field: entries[len(entries)-1].Field, before: v.scene.Page}
	answered := func() bool { return second.answered(v.scene, &v.signIn) }
	if _, err := v.send(ctx, entries, lacks, answered); err != nil {
		return err
	}
	return v.awaitReply(ctx, answered)
}

// noteReply records what the site made of the form. It fails where a sign-in with the new password would be wasted.
func (v *visit) noteReply(ctx context.Context, sub submission) error {
	if v.candidate.answer == "" {
		v.candidate.answer = v.scene.Since(sub.before)
	}
	v.shownSignedIn.add(v.scene.Page)
	said := v.hear(v.candidate.answer)
	reached := vault.ReachedSubmitted
	if v.scene.Refuses(sub.before) || (v.candidate.answer.Objects() && sub.waiting(v.scene)) {
		v.candidate.state, reached = objectedTo, vault.ReachedRefused
	}
	if err := v.book.Reached(reached, v.progress.Said); err != nil || reached == vault.ReachedRefused {
		return err
	}

	var why string
	activity := v.scene.Activity
	switch {
	case v.scene.Blocked != "" && !activity.Carried:
		name, _ := hostName(v.scene.Blocked)
		return errors.New("the page tried to send the password to " + name + ", or in a web address, and was stopped")
	case v.candidate.answer.AwaitsLink():
		why = "the change waits for a link that the site has mailed" + said
	case v.scene.obstacle == forms.SecondFactor && !v.scene.Announces(sub.before) && activity.Posted:
		why = "the site asks for a second factor before it makes the change"
	case sub.waiting(v.scene) && !activity.Carried && activity.Writes == 0:
		why = "the site has not answered the form" + said
	default:
		return nil
	}
	answer, err := v.ask(ctx, Question{Topic: Verify, Text: sentence(why) + "See to that first. Try the new password now?"}, nil)
	if err == nil && !answer.Yes {
		return &needError{why}
	}
	return err
}
