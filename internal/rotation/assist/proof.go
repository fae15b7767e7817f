package assist

import (
	"errors"
	"slices"

	"keyturn/internal/forms"
)

// This file says what counts as proof that a password works. It does no I/O.
// All four rules must hold, in a window that began signed out.

// gate is what a stranger got at one address.
type gate struct {
	address string
	// shut is set if the stranger was sent elsewhere, refused, or asked to sign in.
	shut bool
	// byServer is set if the server itself did that, so that no script's timing matters.
	byServer bool
	// sentTo is where the stranger ended up.
	sentTo string
	// showsForm is set if the stranger was shown a change form.
	showsForm bool
}

// isPublic reports a gate at which the change form, if it is there, was not withheld.
func (g gate) isPublic() bool { return !g.shut || g.showsForm }

// reference is what the sign-in with the old password met. A test of a saved password has only challenges.
type reference struct {
	// challenges holds those that prove nothing against a password.
	challenges []challenge
	// anyAppCode accepts an authenticator's code where there is no earlier sign-in to compare with.
	anyAppCode bool
	// shown holds the controls of the signed-in window. It is nil if there was none.
	shown sightings
	// prompt is the key of the form that asked for the password again, before the change form.
	prompt string
}

// The reasons why a sign-in proves nothing.
var (
	errNotSent      = errors.New("the password was not seen to be sent")
	errNewChallenge = errors.New("the site asked for something more that no working password is known to bring up, and may do so for a wrong one")
	errMeddled      = errors.New("something else was pressed in the window, which may be what signed in")
	errNoEvidence   = errors.New("after signing in, no page showed that it had worked")
)

// judgeWayIn applies the first three rules to a sign-in that the site did not turn away.
func (r reference) judgeWayIn(si *signIn) error {
	// 1. We filled in the password, and it was sent: a request held it, or followed
	// the form's own button. A field that went away is not that.
	if si.state != passwordSent && si.state != admitted {
		return errNotSent
	}
	// 2. The way in asked for nothing that the way in with the old password had not.
	if slices.ContainsFunc(si.challenges, func(c challenge) bool { return !r.expects(c) }) {
		return errNewChallenge
	}
	// 3. The person did nothing but pass a CAPTCHA or such a second factor.
	if si.meddled {
		return errMeddled
	}
	return nil
}

func (r reference) expects(c challenge) bool {
	return slices.Contains(r.challenges, c) || (r.anyAppCode && c.byApp())
}

// proves applies the fourth rule to the page that the window gets when it asks for the gate's address again:
// no sign-in form is on show, and the site shows what it withheld from the stranger.
func (r reference) proves(si *signIn, g gate, s scene) bool {
	if s.Failed() || s.Dialog != "" || s.Since(si.before).BlamesPassword() {
		return false
	}
	// 4a. A request to confirm the password is withheld from strangers too, if the landing page was the user's own.
	if prompts := s.ofKind(forms.SignIn, forms.Identify); len(prompts) > 0 {
		if si.state == admitted && g.shut && r.isPrompt(si, s, prompts[0]) {
			return true
		}
		if _, again := si.formAgain(s); again || s.asksToSignIn(si.names) {
			return false
		}
	}
	there := samePage(s.URL, g.address)
	// 4b. The change form itself.
	if g.shut && !g.showsForm && len(s.ofKind(forms.Change)) > 0 && (there || !samePage(s.URL, g.sentTo)) {
		return true
	}
	// 4c. With no signed-in window to compare with: the very address that was shut is open.
	if r.shown == nil {
		return g.shut && there && r.showsPrivate(si, s)
	}
	// 4d. The form cannot be the evidence if anyone may open it, or if it has gone with the change, as the
	// one for an expired password does. Then the evidence is a way into the account that the stranger lacked.
	formHasGone := !there && !samePage(s.URL, g.sentTo)
	return (g.isPublic() || formHasGone) && r.showsPrivate(si, s)
}

// isPrompt reports the request for the password that stands before the change form, and not the sign-in over again.
func (r reference) isPrompt(si *signIn, s scene, form forms.Form) bool {
	if form.Key() == si.sent.Key() && !si.showsOwnPages(s) {
		return false
	}
	if r.shown != nil {
		return form.Key() == r.prompt
	}
	return !form.SignsIn() && s.ConfirmDoubt(form, si.names, forms.Way{Kind: forms.ToPassword}).None()
}

// showsPrivate reports a way into the account that this window was not shown as a stranger,
// and that the signed-in one was. A way to sign out is not enough.
func (r reference) showsPrivate(si *signIn, s scene) bool {
	return slices.ContainsFunc(s.Personal(si.names), func(c forms.Control) bool {
		_, known := r.shown[c.Key()]
		return !si.public.has(c) && (known || r.shown == nil)
	})
}

// gateOf describes what a stranger got at address. loads counts the documents that it took.
func gateOf(address string, s scene, n forms.Names, loads int) gate {
	asks := s.asksToSignIn(n) || len(s.ofKind(forms.SignIn)) > 0
	g := gate{address: address, sentTo: s.URL}
	g.shut = s.Failed() || asks || !samePage(s.URL, address)
	g.showsForm = len(s.ofKind(forms.Change)) > 0 || (s.hidesChange && !g.shut)

	redirected := s.ServedURL != "" && !sameDocument(s.ServedURL, address)
	servedForm := asks && s.ServedPassword && samePage(s.URL, address) && !s.hidesChange
	g.byServer = loads == 1 && (s.Failed() || redirected || servedForm)
	return g
}
