package assist

import (
	"cmp"
	"context"
	"strings"
	"time"

	"keyturn/internal/forms"
)

// These bound waits that end as soon as the page shows what is waited for.
// Requests in flight are waited for besides, by every look.
const (
	// reactLimit is for a script to react to a press.
	reactLimit = time.Second
	// drawLimit is for a script to draw a page.
	drawLimit = 6 * time.Second
	// answerLimit is for the answer to a form.
	answerLimit = 20 * time.Second
)

// visit is one window, and one sign-in.
type visit struct {
	*job
	window Window
	scene  scene
	signIn signIn
	// password is the one to sign in with.
	password string
	// proof is set in a window that tests the password. Nobody else may sign in there.
	proof *reference
	// excused holds what the person has touched because keyturn asked them to.
	excused map[forms.Ref]bool
	// confirmed holds the keys of the forms that have been given the password again.
	confirmed map[string]bool
}

func (j *job) newVisit(ctx context.Context, password string, proof *reference) (*visit, error) {
	window, err := j.browser.Open(ctx)
	if err != nil {
		return nil, err
	}
	return &visit{
		job: j, window: j.recorder.watch(window), password: password, proof: proof,
		signIn:  signIn{names: j.names, public: sightings{}, pressed: map[string]bool{}, approvedForms: j.approvedForms, refused: j.refused},
		excused: map[forms.Ref]bool{}, confirmed: map[string]bool{},
	}, nil
}

func (v *visit) look(ctx context.Context) error {
	page, err := v.window.Look(ctx)
	if err == nil {
		v.scene = newScene(page)
	}
	return err
}

// until reports whether the page comes to meet a condition within limit.
func (v *visit) until(ctx context.Context, limit time.Duration, met func() bool) (bool, error) {
	end := time.Now().Add(limit)
	for !met() {
		left := time.Until(end)
		if left <= 0 {
			return false, nil
		}
		// A change that has been noticed is read, however late that is.
		changed, err := v.window.Wait(ctx, left)
		if err != nil || !changed {
			return false, err
		}
		if err := v.look(ctx); err != nil {
			return false, err
		}
	}
	return true, nil
}

// await is until, for a caller that goes on either way.
func (v *visit) await(ctx context.Context, limit time.Duration, met func() bool) error {
	_, err := v.until(ctx, limit, met)
	return err
}

// extended lengthens a limit on a site that has been slow: where one part of a page came late, so may the next.
func (j *job) extended(limit time.Duration) time.Duration {
	const usualStep = 2 * time.Second
	return limit + min(3*max(0, j.slowestStep-usualStep), answerLimit)
}

// pause lets time pass, with a countdown. It ends early only if the window closes.
func (v *visit) pause(ctx context.Context, length time.Duration, why string) error {
	v.tell(func(p *Progress) { p.Doing, p.Until = why, time.Now().Add(length) })
	defer v.tell(func(p *Progress) { p.Until = time.Time{} })
	return v.await(ctx, length, func() bool { return false })
}

// open loads an address, and gives a script the time to draw it.
func (v *visit) open(ctx context.Context, address string) error {
	return v.load(ctx, address, forms.Understood)
}

// load is open, with nothing but reads let through if the address is only on trial.
func (v *visit) load(ctx context.Context, address string, permit forms.Permit) error {
	navigate := v.window.Go
	if permit == forms.Trial {
		navigate = v.window.TryAddress
	}
	act := "opened " + v.quote(stripSessionParams(address), 70)
	if v.proof != nil && v.signIn.state == signedOut {
		act += ", signed out"
	}
	v.note(act)
	if err := navigate(ctx, address); err != nil {
		return err
	}
	if err := v.look(ctx); err != nil {
		return err
	}
	return v.awaitDrawn(ctx)
}

// reopen loads an address afresh, where a script's route would only be switched to.
func (v *visit) reopen(ctx context.Context, address string) error {
	if strings.Contains(address, "#") {
		if err := v.window.Go(ctx, "about:blank"); err != nil {
			return err
		}
	}
	return v.open(ctx, address)
}

func (v *visit) awaitDrawn(ctx context.Context) error {
	limit := drawLimit
	if !v.scene.Blank() {
		limit /= 2
	}
	return v.await(ctx, limit, func() bool { return v.scene.drawn() })
}

// press presses a lead as its permit allows, and reports whether the page reacted.
func (v *visit) press(ctx context.Context, lead forms.Lead) (reacted bool, err error) {
	if lead.Permit == forms.Trial {
		return v.click(ctx, lead.Control, v.window.Try)
	}
	return v.click(ctx, lead.Control, v.window.Press)
}

// choose gives an answer that one of the rules in package forms has picked.
func (v *visit) choose(ctx context.Context, answer forms.Control) error {
	v.signIn.pressed[answerKey(v.scene, answer)] = true
	// A dialog may be drawn before its buttons listen, so a press that does nothing at all is made again.
	const mostPresses = 3
	for range mostPresses {
		reacted, err := v.click(ctx, answer, v.window.Choose)
		if err != nil {
			return err
		}
		if reacted || v.scene.Activity.Writes > 0 {
			break
		}
	}
	// It may also take a moment to fade.
	return v.await(ctx, reactLimit, func() bool { return !v.scene.Shows(answer.Ref) })
}

func (v *visit) click(ctx context.Context, c forms.Control, how func(context.Context, forms.Ref) error) (reacted bool, err error) {
	before := v.scene.Page
	v.note("pressed " + v.nameOf(c))
	if err := how(ctx, c.Ref); err != nil && !refusedByBrowser(err) {
		return false, err
	}
	if err := v.look(ctx); err != nil {
		return false, err
	}
	reacted, err = v.until(ctx, reactLimit, func() bool { return v.scene.Differs(before) })
	if err != nil || !reacted {
		return false, err
	}
	return true, v.awaitDrawn(ctx)
}

// answerDialog closes an alert, or answers a question of the browser's own.
func (v *visit) answerDialog(ctx context.Context, accept bool) error {
	answer := "cancelled"
	if accept {
		answer = "said OK to"
	}
	v.note(answer + ` "` + v.quote(v.scene.Dialog, 60) + `"`)
	if err := v.window.AnswerDialog(ctx, accept); err != nil && !refusedByBrowser(err) {
		return err
	}
	return v.look(ctx)
}

// nameOf returns what to call a control before the person.
func (j *job) nameOf(c forms.Control) string {
	if c.Label == "" {
		return cmp.Or(j.quote(stripSessionParams(c.Href), 70), "a button with no name")
	}
	return `"` + j.quote(c.Label, 50) + `"`
}
