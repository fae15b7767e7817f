package assist

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"keyturn/internal/forms"
	"keyturn/internal/password"
	"keyturn/internal/site"
	"keyturn/vault"
)

// login is what the route is told of an account.
type login struct {
	Address, Username, Password string
	// Homes holds the origins under which the login is saved, that of Address first.
	Homes []site.Origin
	// Pages holds the known addresses of the change page, the best first.
	Pages []string
	// Kept is set if the first of Pages is the account's own.
	Kept bool
	// Approved names the other hosts that may have the password.
	Approved []string
	// Unproved is set while a sign-in with Password has not been seen to work.
	Unproved bool
	// Challenges names the second factors that were met on a sign-in that worked.
	Challenges []string
	// CodeExpires is the end of the period of the last TOTP code that was sent.
	CodeExpires time.Time
	Rules       password.Rules
	Style       password.Style
	// Own is the new password, if the user has chosen it.
	Own string
}

// book saves what must outlast a crash. Each method returns once it is on disk.
type book interface {
	// Attempt sets login.Unproved.
	Attempt(open bool) error
	Approve(host string) error
	// Found keeps the address of the change page.
	Found(address string) error
	// Stage saves next beside the password, in place of refused if that is given.
	Stage(next, refused string) error
	// Reached records how far the staged password has got, and the site's answer.
	Reached(reached vault.Reached, answer string) error
	// SignedIn records that the saved password was seen to work, and the second factors on the way.
	SignedIn(challenges []string) error
	// TurnedAway records that the site refused the saved password.
	TurnedAway() error
	// CodeSent sets login.CodeExpires.
	CodeSent(expires time.Time) error
}

// job is one assisted change.
type job struct {
	login
	book     book
	person   Person
	browser  Browser
	progress Progress

	// refused says why an origin may not have the password, and unapproved names the last that an approval would admit.
	refused    map[string]string
	unapproved string
	// distrusted is set when the saved password is not to be sent again.
	distrusted bool

	signInPage, changePage string
	// strayed is set if the form was not where the first of Pages leads.
	strayed bool
	// trail holds the controls that brought up the form after its page had loaded.
	trail []string

	// candidates holds the passwords staged so far. exposed is set once the last may have reached the page.
	candidates []string
	exposed    bool
	// answer is what the page said to the form.
	answer forms.Message
}

// errUnchanged reports that the old password was proved to work still.
var errUnchanged = errors.New("the site kept the old password")

// run returns nil if the last candidate has been proved.
func (j *job) run(ctx context.Context, launcher Launcher) (err error) {
	if j.Unproved && !j.attended() {
		return errUnproved
	}
	j.begin(SignIn, "starting the browser")
	if j.browser, err = launcher.Start(ctx); err != nil {
		return err
	}
	defer j.browser.Close()
	v, err := j.visit(ctx, j.Password, false)
	if err != nil {
		return err
	}
	form, err := v.getToForm(ctx)
	if errors.Is(err, errApproved) && j.attended() {
		v.entered = false
		form, err = v.getToForm(ctx)
	}
	if err != nil {
		return err
	}
	if !j.Kept || j.strayed {
		if err := j.book.Found(j.changePage); err != nil {
			return err
		}
	}
	return v.change(ctx, form)
}

var errUnproved = errors.New("the last sign-in with the saved password was not seen to work, and it is not tried again without your word")

// getToForm takes the first two steps.
func (v *visit) getToForm(ctx context.Context) (forms.Form, error) {
	if v.Unproved {
		answer, err := v.ask(ctx, Question{Topic: SignInAgain, Text: "The last sign-in with the saved password was not seen to work, and too many failures lock an account. Try it again?"}, nil)
		if err != nil {
			return forms.Form{}, err
		}
		v.distrusted = !answer.Yes
	}
	v.doing("signing in at " + v.Homes[0].Display())
	err := v.openSaved(ctx)
	if err == nil && v.distrusted {
		v.alwaysSignsOut = v.page.SignsOut()
		err = v.leaveSignIn(ctx, "the saved password is not tried again")
	} else if err == nil {
		err = v.signIn(ctx)
	}
	for {
		var form forms.Form
		if err == nil {
			v.begin(Reach, "looking for the form")
			form, err = v.reach(ctx)
		}
		var denied *deniedError
		if !errors.As(err, &denied) {
			return form, err
		}
		v.begin(SignIn, "")
		err = v.leaveSignIn(ctx, "the sign-in with the saved password did not work"+denied.said)
	}
}

// leaveSignIn leaves the sign-in to the person, and sends the saved password no more.
func (v *visit) leaveSignIn(ctx context.Context, why string) error {
	v.distrusted, v.entered, v.start = true, false, v.page.Document+v.page.URL
	err := v.handOver(ctx, why, "Sign in yourself in the browser window.", v.personIsIn)
	v.signedIn = err == nil
	return err
}

// change takes the last two steps, again for each password that the person offers after a refusal.
func (v *visit) change(ctx context.Context, form forms.Form) error {
	v.begin(Fill, "reading the form")
	if err := v.vet(ctx, form); err != nil {
		return err
	}
	wants := demands{rules: v.Rules, style: v.Style}.withWords(v.page.Help(form))
	for _, f := range form.Shown(forms.NewPassword) {
		wants = wants.withField(f)
	}
	pristine := v.page
	for next, refused := v.Own, ""; ; {
		var err error
		if next == "" {
			next, err = wants.generate()
		} else if err = wants.check(next); err != nil {
			err = fmt.Errorf("that password will not do: %w", err)
		}
		if err == nil {
			err = v.fill(ctx, form, next, refused)
		}
		if err != nil {
			return err
		}
		if v.answer == "" {
			v.answer = v.page.Since(pristine)
		}
		said := v.hear(v.answer)
		v.begin(Prove, "signing in with the new password, in a fresh window")
		err = v.prove(ctx, next)
		if v.hear(v.answer); err == nil {
			return nil
		} else if !errors.As(err, new(*deniedError)) {
			return fmt.Errorf("the new password could not be proved: %w%s", err, said)
		}

		_, _, there := v.changeForm()
		if !there || !v.answer.Objects() || v.distrusted {
			return v.tryOld(ctx, said)
		}
		wants = wants.withWords(v.answer)
		answer, err := v.ask(ctx, Question{Topic: Another, Text: "The new password did not sign in. Try another (" + wants.rules.String() + ")? keyturn first checks that the old one still works.", Check: wants.check}, nil)
		if err != nil {
			return err
		} else if !answer.Yes {
			return v.tryOld(ctx, said)
		}
		// The page's words are no reason to give up a password that the site may hold in part.
		unchanged := v.proveOld(ctx, said)
		if form, _, there = v.changeForm(); !there || !errors.Is(unchanged, errUnchanged) {
			return unchanged
		}
		next, refused = answer.Password, next
	}
}

// vet puts the doubts about a form to the person, before anything is staged.
func (v *visit) vet(ctx context.Context, form forms.Form) error {
	switch {
	case form.Button.Ref == "" && !v.attended():
		return &needError{noButton}
	case form.Unsure:
		v.person.SubmitAtOnce = false
		return v.doubt(ctx, "it is not clear which field takes which password", "Fill them in, to check before submitting?")
	case form.NamesAnother(v.Username):
		return v.doubt(ctx, "the form names another user than the saved one", "Is it this account's own?")
	}
	return nil
}

// tryOld follows a new password that does not work: the site has either kept the old one, or saved something else.
func (v *visit) tryOld(ctx context.Context, said string) error {
	failure := errors.New("the new password did not sign in" + said)
	if v.distrusted {
		return failure
	}
	answer, err := v.ask(ctx, Question{Topic: TryOld, Text: "The new password did not sign in. Try the old one, once? A second failure brings a lock nearer."}, nil)
	if err != nil || !answer.Yes {
		return failure
	}
	return v.proveOld(ctx, said)
}

// proveOld returns an error that matches errUnchanged if the old password signs in.
func (v *visit) proveOld(ctx context.Context, said string) error {
	v.doing("signing in with the old password, in a fresh window")
	switch err := v.prove(ctx, v.Password); {
	case err == nil:
		return errors.Join(fmt.Errorf("%w%s", errUnchanged, said), v.attempt(false))
	case errors.As(err, new(*deniedError)):
		return errors.New("neither password signs in: the site may have cut the new one short" + said)
	}
	return errors.New("the new password did not sign in" + said)
}

// sentence makes a reason the first of two sentences.
func sentence(why string) string { return strings.ToUpper(why[:1]) + why[1:] + ". " }
