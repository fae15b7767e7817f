package assist

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"keyturn/internal/browser"
	"keyturn/internal/forms"
)

// deniedError reports a sign-in that the site did not let through.
type deniedError struct{ said string }

func (e *deniedError) Error() string { return "the sign-in did not work" + e.said }

// maxMoves bounds a sign-in, whatever the site keeps putting in its way.
const maxMoves = 40

// getIn signs in from the page that is open, by the moves of next.go. No error
// means only that it was not turned away.
func (v *visit) getIn(ctx context.Context) error {
	search := v.newSignInSearch()
	for range maxMoves {
		if v.signIn.state <= usernameSent {
			v.signIn.public.add(v.scene.Page)
		}
		done, err := v.make(ctx, v.signIn.next(v.scene), search)
		if err != nil {
			return err
		}
		if done || v.signIn.state == byPerson {
			return nil
		}
	}
	return &needError{"the sign-in does not come to an end"}
}

// make carries out a move, and reports whether it ends the sign-in.
func (v *visit) make(ctx context.Context, m move, search *signInSearch) (done bool, err error) {
	switch m.action {
	case seek, doubtForm:
		return false, v.seekSignIn(ctx, m, search)
	case enter:
		return false, v.enter(ctx, m.form)
	case choose:
		return false, v.choose(ctx, m.control)
	case acknowledge:
		v.hear(forms.Message(v.scene.Dialog))
		return false, v.answerDialog(ctx, true)
	case giveCode:
		return false, v.answerCodeChallenge(ctx, m.form)
	case handOver:
		return false, v.leaveObstacle(ctx, m)
	case reportBlocked:
		return false, v.retryIfApproved(ctx)
	case deny:
		return true, v.noteTurnedAway()
	case accept:
		v.noteMeddling()
		return true, v.noteAdmitted()
	case proceed:
	}
	// A script may show nothing for a while, between the form and the user's pages.
	decided := func() bool { return v.signIn.next(v.scene).action != proceed }
	if err := v.await(ctx, drawLimit, func() bool { return decided() || v.signIn.showsMore(v.scene) }); err != nil || decided() {
		return false, err
	}
	v.noteMeddling()
	v.signIn.state = passwordSent
	return true, nil
}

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
	if err := v.attempt(true); err != nil {
		return err
	}
	for _, e := range entries {
		err := v.write(ctx, e)
		if refusedByBrowser(err) && v.signIn.state != passwordFilled {
			return cmp.Or(v.attempt(wasUnproved), err)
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
	v.noteSent(entries, form)
	if err := v.awaitAnswer(ctx, answered); err != nil {
		return err
	}
	if form.Kind == forms.Identify {
		return v.landUsername(ctx)
	}

	v.excuseCaptcha(before, form)
	activity := v.scene.Activity
	pressed = pressed || slices.Contains(activity.Touched, form.Button.Ref)
	switch {
	case activity.Carried, pressed && activity.Writes > 0, v.scene.Blocked != "":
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
	return v.attempt(false)
}

// leaveObstacle hands an obstacle to the person, until the page calls for another move.
func (v *visit) leaveObstacle(ctx context.Context, m move) error {
	if m.obstacle == forms.Shunned {
		return errShunned
	}
	isChallenge := m.obstacle == forms.SecondFactor || m.obstacle == forms.Question || m.obstacle == otherSecret
	if isChallenge && v.signIn.state.awaitsAnswer() {
		if err := v.noteChallenge(challenge(string(m.obstacle) + "|" + v.scene.Subject())); err != nil {
			return err
		}
	}
	why, what := v.describeObstacle(m)
	return v.handOverSignIn(ctx, why, what, m)
}

// handOverSignIn waits for the person to get the sign-in past the move that it is stuck at.
func (v *visit) handOverSignIn(ctx context.Context, why, what string, stuck move) error {
	movedOn := func() bool {
		m := v.signIn.next(v.scene)
		idle := m.action == seek || m.action == doubtForm
		return !idle && (m.action != stuck.action || m.obstacle != stuck.obstacle)
	}
	personIn := func() bool {
		return v.proof == nil && v.signIn.state <= usernameSent && v.near(v.scene.URL) && v.signIn.showsPersonIn(v.scene)
	}
	if err := v.handOver(ctx, why, what, func() bool { return personIn() || movedOn() }); err != nil {
		return err
	}
	if personIn() {
		v.signIn.state = byPerson
	}
	v.excuseAll()
	return nil
}

// leaveSignIn leaves the whole sign-in to the person, and sends the saved password no more.
func (v *visit) leaveSignIn(ctx context.Context, why string) error {
	v.signIn.public.add(v.scene.Page)
	v.distrusted = true
	personIn := func() bool { return v.near(v.scene.URL) && v.signIn.showsPersonIn(v.scene) }
	if !v.attended() {
		return &needError{why}
	}
	// What a refusal showed may be all that marks the user's pages.
	for _, c := range v.scene.Controls {
		if c.SignsOut() {
			delete(v.signIn.public, c.Key())
		}
	}
	start := v.scene.Page
	if err := v.handOver(ctx, why, "Sign in yourself in the browser window.", func() bool { return v.scene.Differs(start) && personIn() }); err != nil {
		return err
	}
	v.signIn.state = byPerson
	return nil
}

// retryIfApproved explains a request that the browser stopped. If the person
// then approves its host, the sign-in starts again.
func (v *visit) retryIfApproved(ctx context.Context) error {
	origin := v.scene.Blocked
	if v.allows(origin) {
		return browser.InAddress
	}
	refusal, err := v.admit(ctx, origin)
	if err != nil {
		return err
	}
	if refusal != "" || !v.attended() {
		name, _ := hostName(origin)
		return errors.New("the page tried to send the password to " + name + ", and was stopped")
	}
	v.signIn.state = signedOut
	return v.openSaved(ctx)
}
