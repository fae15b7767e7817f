package assist

import (
	"cmp"
	"errors"
	"slices"

	"keyturn/internal/forms"
)

// This file moves a sign-in from state to state, and keeps the vault's record of the saved password in step.

// setUnproved records that the saved password is about to be tried, or with false that the try has not failed.
// It does nothing in a window that tests another password.
func (v *visit) setUnproved(unproved bool) error {
	if v.password != v.Password || v.Unproved == unproved {
		return nil
	}
	v.Unproved = unproved
	return v.book.Attempt(unproved)
}

// noteChallenge records a request for more than the password. That is no failure of the password.
func (v *visit) noteChallenge(c challenge) error {
	v.noteMeddling()
	v.signIn.state = challenged
	v.signIn.meet(c)
	if err := v.setUnproved(false); err != nil {
		return err
	}
	// The person is spared a code that could prove nothing.
	if v.proof != nil && !v.proof.expects(c) {
		return errNewChallenge
	}
	return nil
}

// noteAdmitted records that the site has let the password in. In a proof, that is for proof.go to say.
func (v *visit) noteAdmitted() error {
	if !v.signIn.state.awaitsAnswer() {
		return nil
	}
	v.signIn.state = admitted
	if v.proof != nil {
		return nil
	}
	// A mailed code may be what let us in.
	if slices.ContainsFunc(v.signIn.challenges, func(c challenge) bool { return !c.byApp() }) {
		return v.setUnproved(false)
	}
	return v.noteWorks(v.signIn.challenges)
}

// noteWorks records that the saved password signs in, past the challenges.
func (j *job) noteWorks(challenges []challenge) error {
	known := slices.Clone(j.Challenges)
	for _, c := range challenges {
		if !slices.Contains(known, string(c)) {
			known = append(known, string(c))
		}
	}
	const mostKept = 8
	j.Unproved, j.Challenges = false, known[max(0, len(known)-mostKept):]
	return j.book.SignedIn(j.Challenges)
}

// noteTurnedAway returns the error for a sign-in that the site refused.
func (v *visit) noteTurnedAway() error {
	v.signIn.state = turnedAway
	said := v.scene.Since(v.signIn.before)
	if err := v.setUnproved(true); err != nil {
		return err
	}
	// A CAPTCHA that was not there before may be the whole reason.
	if v.scene.obstacle == forms.Captcha && v.signIn.before.Obstacle() != forms.Captcha && v.proof != nil && !said.BlamesPassword() {
		return errors.New("the site answered with a CAPTCHA" + v.hear(said))
	}
	denial := &deniedError{v.hear(said)}
	if v.password != v.Password {
		return denial
	}
	return cmp.Or[error](v.book.TurnedAway(), denial)
}

// excuseAll excuses what the person has touched to pass a challenge. What they touched before it has been noted.
func (v *visit) excuseAll() {
	for _, ref := range v.scene.Activity.Touched {
		v.excused[ref] = true
	}
}

// excuseCaptcha excuses what it takes to pass a CAPTCHA and finish a filled form, none of which
// signs anyone in by itself: other fields, a box to tick, the CAPTCHA's frame and the form's own button.
func (v *visit) excuseCaptcha(s scene, form forms.Form) {
	for _, f := range s.Fields {
		// A password that was typed over is not ours, unless ours was seen to leave.
		v.excused[f.Ref] = f.Type != "password" || v.scene.Activity.Carried
	}
	for _, c := range s.Controls {
		inOtherFrame := c.Framed && c.Layer != form.Button.Layer
		v.excused[c.Ref] = c.Toggle || inOtherFrame || c.Ref == form.Button.Ref || c.OfCaptcha()
	}
}

// noteMeddling notes anything else that the person has touched since the password was filled in.
func (v *visit) noteMeddling() {
	if slices.ContainsFunc(v.scene.Activity.Touched, func(ref forms.Ref) bool { return !v.excused[ref] }) {
		v.signIn.meddled = true
	}
}
