package assist

import (
	"context"
	"errors"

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
		done, err := v.carryOut(ctx, v.signIn.next(v.scene), search)
		if err != nil {
			return err
		}
		if done || v.signIn.state == byPerson {
			return nil
		}
	}
	return &needError{"the sign-in does not come to an end"}
}

// carryOut makes a move, and reports whether it ends the sign-in.
func (v *visit) carryOut(ctx context.Context, m move, search *signInSearch) (done bool, err error) {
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
	start := v.scene
	if err := v.handOver(ctx, why, what, func() bool { return personIn() || movedOn() }); err != nil {
		return err
	}
	if personIn() {
		v.signIn.state = byPerson
	}
	// Straight after the password, any other button may be another way in.
	if v.signIn.state == passwordSent {
		v.excuseCaptcha(start, forms.Form{})
	} else {
		v.excuseAll()
	}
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
