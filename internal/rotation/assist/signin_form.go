package assist

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"keyturn/internal/browser"
	"keyturn/internal/forms"
)

// enter fills in and sends a sign-in form or its first step, and waits for the answer.
func (v *visit) enter(ctx context.Context, form forms.Form) error {
	refusal, err := v.admit(ctx, originsOf(form)...)
	if err != nil || refusal != "" {
		return err
	}
	if v.signIn.state == signedOut {
		v.learnSignInPage()
	}
	entries, lacks := v.signInEntries(form)
	if form.NeedsCode() && lacks == "" {
		entries, lacks, err = v.addCode(ctx, form, entries)
	}
	if err != nil {
		return err
	}
	if lacks != "" && !v.attended() {
		return &needError{lacks}
	}

	err = v.fillSignIn(ctx, form, entries)
	if errors.Is(err, browser.Gone) && v.signIn.state != passwordFilled {
		return v.look(ctx) // a script drew the form again, and nothing has been sent
	}
	if err != nil {
		return err
	}
	return v.sendSignIn(ctx, form, entries, lacks)
}

// signInEntries returns what goes where in a sign-in form, and why the person must finish it.
func (v *visit) signInEntries(form forms.Form) (entries []browser.Entry, lacks string) {
	lacks = v.lacks(form)
	for _, f := range form.Shown(forms.Username) {
		// The first of two steps is sent even if the page has filled it in.
		stands := !f.Empty && form.Kind == forms.SignIn && (f.ReadOnly || v.signIn.names.IsUser(f.Value))
		switch {
		case v.Username == "" && f.Empty:
			lacks = "the login has no saved username"
		case v.Username != "" && !f.Disabled && !stands:
			entries = append(entries, v.entry(f, forms.Username, v.Username))
		}
	}
	if form.Kind == forms.SignIn {
		field := form.Shown(forms.CurrentPassword)[0]
		v.signInFields = append(v.signInFields, field)
		entries = append(entries, v.entry(field, forms.CurrentPassword, v.password))
	}
	if len(entries) == 0 {
		lacks = cmp.Or(lacks, "the sign-in form cannot be filled in")
	}
	return entries, lacks
}

// fillSignIn writes the entries. Anything sent towards a sign-in is an attempt, and is on disk first.
func (v *visit) fillSignIn(ctx context.Context, form forms.Form, entries []browser.Entry) error {
	if err := v.check(ctx, entries); err != nil {
		return err
	}
	wasUnproved := v.Unproved
	if err := v.setUnproved(true); err != nil {
		return err
	}
	for _, e := range entries {
		err := v.write(ctx, e)
		if refusedByBrowser(err) && v.signIn.state != passwordFilled {
			return cmp.Or(v.setUnproved(wasUnproved), err)
		}
		if e.Role == forms.CurrentPassword {
			v.signIn.state = passwordFilled
		}
		if err != nil {
			return err
		}
	}
	v.signIn.sent, v.signIn.before = form, v.scene.Page
	return v.look(ctx)
}

// sendSignIn sends a filled sign-in form, and moves the state on by what the browser saw leave.
func (v *visit) sendSignIn(ctx context.Context, form forms.Form, entries []browser.Entry, lacks string) error {
	watched := slices.Concat(form.Shown(forms.CurrentPassword), form.Shown(forms.Username))[0].Ref
	if _, there := v.scene.Field(watched); there {
		v.signIn.before = v.scene.Page
	}
	before := v.scene
	answered := func() bool { return answersSignIn(v.scene, before, form, watched) }
	pressed, err := v.send(ctx, entries, lacks, answered)
	if err != nil {
		return err
	}
	if err := v.awaitAnswer(ctx, answered); err != nil {
		return err
	}
	if form.Kind == forms.Identify {
		return v.landUsername(ctx)
	}

	v.excuseCaptcha(before, form)
	activity := v.scene.Activity
	pressed = pressed || slices.Contains(activity.Touched, form.Button.Ref)
	_, formIsBack := v.signIn.formAgain(v.scene)
	switch {
	case v.scene.Blocked != "" && formIsBack:
		return v.retryIfApproved(ctx)
	// A page may hash the password, so a request that follows the form's own button counts too.
	case activity.Carried, pressed && activity.Writes > 0:
		v.signIn.state = passwordSent
		return v.judgeCodeBeside(form)
	case v.proof != nil:
		return errNotSent
	case v.signIn.showsPersonIn(v.scene):
		v.signIn.state = byPerson
		return nil
	}
	return &needError{"the sign-in form was not sent" + v.hear(v.scene.Since(before.Page))}
}

// answersSignIn reports a page that has moved on from a sign-in form, or has something to say to it.
func answersSignIn(s, before scene, form forms.Form, watched forms.Ref) bool {
	now, there := s.formOf(watched)
	if !there || s.Blocked != "" || s.Complains(before.Page) {
		return true
	}
	newObstacle := s.obstacle != "" && s.obstacle != before.obstacle
	return newObstacle || now.Kind != form.Kind || (now.NeedsCode() && !form.NeedsCode())
}

// awaitAnswer waits for a form to leave, and then for a script to draw the reply.
func (v *visit) awaitAnswer(ctx context.Context, answered func() bool) error {
	left := func() bool { return answered() || v.scene.Activity.Writes > 0 }
	if met, err := v.until(ctx, answerLimit, left); err != nil || !met {
		return err
	}
	if err := v.await(ctx, drawLimit, answered); err != nil {
		return err
	}
	return v.awaitDrawn(ctx)
}

// landUsername judges the answer to the first of two steps.
func (v *visit) landUsername(ctx context.Context) error {
	v.signIn.state = usernameSent
	refused := func() bool { return v.scene.Complains(v.signIn.before) && len(v.scene.ofKind(forms.SignIn)) == 0 }
	if err := v.await(ctx, drawLimit, func() bool { return refused() || v.signIn.next(v.scene).action != seek }); err != nil {
		return err
	}
	if refused() && v.signIn.next(v.scene).action == seek {
		v.hear(v.scene.Since(v.signIn.before))
		return nil
	}
	// The site took the username, and no password has been tried.
	return v.setUnproved(false)
}
