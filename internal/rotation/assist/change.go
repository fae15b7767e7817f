package assist

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"keyturn/internal/forms"
)

// longestDelay is the most that keyturn waits for a change to take effect.
const longestDelay = 2 * time.Minute

var (
	// errUnchanged reports that the old password was proved to work still.
	errUnchanged = errors.New("the site kept the old password")
	errUnproved  = errors.New("the last sign-in with the saved password was not seen to work, and it is not tried again without your word")
)

// change takes the four steps. It returns nil only if the candidate has been proved.
func (j *job) change(ctx context.Context, launcher Launcher) error {
	if j.Unproved && !j.attended() {
		return errUnproved
	}
	if err := j.start(ctx, launcher); err != nil {
		return err
	}
	defer j.browser.Close()
	v, err := j.newVisit(ctx, j.Password, nil)
	if err != nil {
		return err
	}
	form, err := v.getToForm(ctx)
	if err != nil {
		return err
	}
	err = v.changeAndProve(ctx, form)
	if errors.Is(err, errNotSubmitted) || errors.Is(context.Cause(ctx), context.Canceled) {
		v.withdraw(ctx)
	}
	return err
}

// getToForm takes the first two steps.
func (v *visit) getToForm(ctx context.Context) (forms.Form, error) {
	if v.Unproved {
		const text = "The last sign-in with the saved password was not seen to work, and too many failures lock an account. Try it again?"
		answer, err := v.ask(ctx, Question{Topic: SignInAgain, Text: text}, nil)
		if err != nil {
			return forms.Form{}, err
		}
		v.distrusted = !answer.Yes
	}
	v.doing("signing in at " + v.Homes[0].Display())
	if err := v.openSaved(ctx); err != nil {
		return forms.Form{}, err
	}
	var err error
	if v.distrusted {
		err = v.leaveSignIn(ctx, "the saved password is not tried again")
	} else {
		err = v.getIn(ctx)
	}
	for {
		var form forms.Form
		if err == nil {
			v.begin(Reach, "looking for the form")
			form, err = v.reach(ctx)
		}
		var denial *deniedError
		if !errors.As(err, &denial) {
			return form, err
		}
		v.begin(SignIn, "")
		err = v.leaveSignIn(ctx, "the sign-in with the saved password did not work"+denial.said)
	}
}

// demandsOf gathers what the new password must meet. It must fit the sign-in field too.
func (v *visit) demandsOf(form forms.Form) demands {
	wants := demands{rules: v.Rules, style: v.Style}.withWords(v.scene.Help(form))
	for _, f := range slices.Concat(form.Shown(forms.NewPassword), v.signInFields) {
		wants = wants.withField(f)
	}
	for _, f := range form.Shown(forms.CurrentPassword) {
		wants = wants.withField(forms.Field{MaxLength: f.MaxLength})
	}
	return wants
}

// changeAndProve takes the last two steps, again for each password that the person offers after a refusal.
func (v *visit) changeAndProve(ctx context.Context, form forms.Form) error {
	v.begin(Fill, "reading the form")
	if form.Button.Ref == "" && !v.attended() {
		return &needError{noButton}
	}
	v.tookCurrent = len(form.Shown(forms.CurrentPassword)) > 0 || v.prompt != ""
	wants, own := v.demandsOf(form), v.Own
	for {
		next, err := wants.pick(own)
		if err != nil {
			return err
		}
		entries, lacks, err := v.stageAndFill(ctx, form, next)
		if err != nil {
			return err
		}
		if err := v.submit(ctx, form, entries, lacks); err != nil {
			return err
		}
		if v.candidate.state != objectedTo {
			return v.proveNew(ctx)
		}

		wants = wants.withWords(v.candidate.answer)
		another, err := v.afterObjection(ctx, wants)
		if err != nil || !another.Yes {
			return err
		}
		found := v.changeForms(v.changeWay)
		if len(found) != 1 {
			return errUnchanged
		}
		form, own = found[0], another.Password
	}
}

// pick returns the person's own password if it will do, or makes one.
func (d demands) pick(own string) (string, error) {
	if own == "" {
		return d.generate()
	}
	if err := d.check(own); err != nil {
		return "", fmt.Errorf("that password will not do: %w", err)
	}
	return own, nil
}

// proveNew signs in with the candidate, once the site says that it can.
func (v *visit) proveNew(ctx context.Context) error {
	said := v.hear(v.candidate.answer)
	delay := v.candidate.answer.Delay()
	if delay > longestDelay {
		return &needError{"the change takes a while to come into force, so the new password was not tried yet" + said}
	}
	if delay > 0 {
		if err := v.pause(ctx, delay, "waiting for the change to take effect, as the site asks"); err != nil {
			return err
		}
	}
	v.begin(Prove, "signing in with the new password, in a fresh window")
	err := v.prove(ctx, v.candidate.password)
	v.hear(v.candidate.answer)
	switch {
	case err == nil && v.signIn.state == admitted && len(v.signIn.challenges) > 0:
		return v.noteWorks(v.signIn.challenges)
	case err == nil:
		return nil
	case !denied(err):
		return fmt.Errorf("the new password could not be proved: %w%s", err, said)
	}

	failure := &newPasswordError{"the new password did not sign in" + said, err}
	if v.candidate.state == objectedTo {
		return &newPasswordError{"neither password signs in" + said, err}
	}
	if !v.mayTryOld(ctx, "The new password did not sign in. Try the old one, once? A second failure brings a lock nearer.") {
		return failure
	}
	switch err := v.proveOld(ctx, said); {
	case errors.Is(err, errUnchanged):
		return err
	case denied(err):
		failure.text = "neither password signs in: the site may have cut the new one short" + said
	}
	return failure
}

// newPasswordError reports, in its own words, that the candidate was turned away.
type newPasswordError struct {
	text   string
	denial error
}

func (e *newPasswordError) Error() string { return e.text }
func (e *newPasswordError) Unwrap() error { return e.denial }

// afterObjection follows a plain refusal of the candidate. No sign-in is spent
// on it unasked. A yes means that the old password still works, and that the
// person wants to try another; a no without an error, that the candidate signed in after all.
func (v *visit) afterObjection(ctx context.Context, wants demands) (another Answer, err error) {
	said := v.hear(v.candidate.answer)
	objection := errors.New("the site objected to the new password, which was not tried" + said)
	if v.distrusted {
		return Answer{}, objection
	}
	text := "The site objects to the new password. Try another (" + wants.rules.String() + ")? keyturn first checks that the old one still works."
	if another, err = v.ask(ctx, Question{Topic: Another, Text: text, Check: wants.check}, nil); err != nil {
		return Answer{}, err
	}
	if !another.Yes && !v.mayTryOld(ctx, "Check that the old password still works, so that the new one can be dropped?") {
		return Answer{}, objection
	}

	// The page's words are no reason to give up a password that the site may hold.
	err = v.proveOld(ctx, said)
	switch {
	case errors.Is(err, errUnchanged) && another.Yes:
		return another, nil
	case errors.Is(err, errUnchanged):
		return Answer{}, err
	case !denied(err):
		return Answer{}, fmt.Errorf("%w; the old one could not be tested: %w", objection, err)
	}
	answer, err := v.ask(ctx, Question{Topic: TryNew, Text: "The old password did not sign in, so the site may have taken the new one after all. Try that, once?"}, nil)
	if err != nil || !answer.Yes {
		return Answer{}, errors.Join(err, errors.New("the site objected to the new password, and the old one did not sign in"+said))
	}
	return Answer{}, v.proveNew(ctx)
}

func (v *visit) mayTryOld(ctx context.Context, question string) bool {
	if v.distrusted {
		return false
	}
	answer, err := v.ask(ctx, Question{Topic: TryOld, Text: question}, nil)
	return err == nil && answer.Yes
}

// proveOld returns an error that matches errUnchanged if the old password signs in.
func (v *visit) proveOld(ctx context.Context, said string) error {
	v.begin(Prove, "signing in with the old password, in a fresh window")
	if err := v.prove(ctx, v.Password); err != nil {
		return err
	}
	return errors.Join(fmt.Errorf("%w%s", errUnchanged, said), v.noteWorks(nil))
}
