package assist

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"keyturn/internal/browser"
	"keyturn/internal/forms"
)

// This file gathers the evidence that proof.go judges.

// reference returns what this window's sign-in, with the old password, lets a proof meet.
func (v *visit) reference() *reference {
	r := &reference{shown: v.shownSignedIn, prompt: v.prompt}
	if v.signIn.state != admitted {
		return r // the old password never signed in, so a code proves nothing
	}
	for _, c := range v.signIn.challenges {
		// A mailed code may have let a stale password in. The change form's own check of it rules that out.
		if c.byApp() || v.tookCurrent {
			r.challenges = append(r.challenges, c)
		}
	}
	return r
}

// prove signs in with a password in a fresh window, and goes to the change
// form there. A *deniedError says that the site turned the password away.
func (v *visit) prove(ctx context.Context, password string) error {
	cookies, err := v.deviceCookies(ctx)
	if err != nil {
		return err
	}
	fresh, g, err := v.openAsStranger(ctx, password, v.reference(), v.changePlace.address, cookies)
	if err != nil {
		return err
	}
	defer fresh.window.Close()
	trail := v.changePlace.trail
	// A form that anyone may open says nothing, so the page that follows a sign-in is compared instead.
	if g.isPublic() && v.near(v.landingPage) {
		if g, err = fresh.knock(ctx, v.landingPage); err != nil {
			return err
		}
		g.showsForm, trail = true, nil
	}
	if err := fresh.signInForProof(ctx); err != nil {
		return err
	}
	return fresh.passGate(ctx, g, trail)
}

// strangersGate is a gate, with how long a script took to shut it.
type strangersGate struct {
	gate
	took time.Duration
}

// openAsStranger opens a fresh window with the cookies, and asks for an address there.
func (j *job) openAsStranger(ctx context.Context, password string, r *reference, address string, cookies []browser.Cookie) (*visit, strangersGate, error) {
	v, err := j.newVisit(ctx, password, r)
	if err != nil {
		return nil, strangersGate{}, err
	}
	if len(cookies) > 0 {
		err = v.window.SetCookies(ctx, cookies)
	}
	var g strangersGate
	if err == nil {
		g, err = v.knock(ctx, address)
	}
	if err != nil {
		v.window.Close()
		return nil, g, err
	}
	return v, g, nil
}

// knock asks for an address in a window that is signed out.
func (v *visit) knock(ctx context.Context, address string) (strangersGate, error) {
	loadsBefore := v.scene.Activity.Loads
	if err := v.reopen(ctx, address); err != nil {
		return strangersGate{}, err
	}
	// Some pages draw first, and turn a stranger away later.
	drawn := time.Now()
	var g gate
	showedForm := false
	limit := reactLimit
	if len(v.scene.SignInLeads()) == 0 && len(v.scene.ofKind(forms.Change)) == 0 {
		limit = drawLimit // a page for strangers would offer a way to sign in
	}
	err := v.await(ctx, limit, func() bool {
		v.signIn.public.add(v.scene.Page)
		g = gateOf(address, v.scene, v.names, v.scene.Activity.Loads-loadsBefore)
		showedForm = showedForm || g.showsForm
		return g.shut
	})
	g.showsForm = showedForm
	took := time.Since(drawn)
	if !g.shut {
		took = reactLimit
	}
	return strangersGate{g, took}, err
}

// signInForProof signs in from the page that the stranger got, or else from the saved address.
func (v *visit) signInForProof(ctx context.Context) error {
	if m := v.signIn.next(v.scene); m.action == seek || m.action == doubtForm {
		if err := v.openSaved(ctx); err != nil {
			return err
		}
	}
	if err := v.getIn(ctx); err != nil {
		return err
	}
	return v.proof.judgeWayIn(&v.signIn)
}

// passGate asks for the gate's address again, and returns nil if the page is proof.
func (v *visit) passGate(ctx context.Context, g strangersGate, trail []forms.Lead) error {
	proved := func() bool { return v.near(v.scene.URL) && v.proof.proves(&v.signIn, g.gate, v.scene) }
	turnedBack := func() bool { _, again := v.signIn.formAgain(v.scene); return again && !proved() }
	decided := func() bool { return proved() || turnedBack() || v.scene.Failed() }

	// An offer may take the page's place, once.
	for try := range 2 {
		there := samePage(v.scene.URL, g.address) && !v.scene.Activity.Posted
		if !there {
			if err := v.open(ctx, g.address); err != nil {
				return err
			}
		}
		document := v.scene.Document
		if err := v.retrace(ctx, trail, decided); err != nil {
			return err
		}
		if decided() || v.scene.Document == document || try > 0 {
			break
		}
	}
	if err := v.await(ctx, v.extended(drawLimit), decided); err != nil {
		return err
	}
	if proved() && !g.byServer {
		// Only a script turned the stranger away, so the evidence must outlast the time that it took.
		if err := v.await(ctx, reactLimit+g.took, func() bool { return !proved() }); err != nil {
			return err
		}
		if err := v.look(ctx); err != nil {
			return err
		}
	}
	switch {
	case proved():
		return nil
	case turnedBack() && v.signIn.state != admitted:
		return v.noteTurnedAway()
	}
	return errNoEvidence
}

// verify returns nil if a password signs in, and a *deniedError if the site turns it away.
// There is no signed-in window to compare with, so it looks for a page that a stranger is refused.
func (j *job) verify(ctx context.Context, launcher Launcher, password string) error {
	j.secrets = append(j.secrets, password)
	j.recorder.test = true
	if err := j.start(ctx, launcher); err != nil {
		return err
	}
	defer j.browser.Close()
	r := &reference{anyAppCode: true}
	for _, c := range j.Challenges {
		r.challenges = append(r.challenges, challenge(c))
	}
	v, err := j.newVisit(ctx, password, r)
	if err != nil {
		return err
	}
	j.doing("signing in at " + j.Homes[0].Display())
	if err := v.openSaved(ctx); err != nil {
		return err
	}
	if err := v.getIn(ctx); err != nil {
		return err
	}
	if err := r.judgeWayIn(&v.signIn); err != nil {
		return err
	}

	j.begin(Prove, "looking for a page that a stranger is refused")
	err = v.passAnyGate(ctx)
	if err == nil && password == j.Password {
		return j.noteWorks(v.signIn.challenges)
	}
	// Pages that only the user gets were seen, so the try has not failed.
	if !denied(err) && v.signIn.state == admitted {
		return cmp.Or(v.setUnproved(false), err)
	}
	return err
}

// passAnyGate tries a few of the user's own pages, each first in a second window that is signed out.
func (v *visit) passAnyGate(ctx context.Context) error {
	const mostLeads = 3
	addresses := slices.Clone(v.Pages[:min(1, len(v.Pages))])
	if !v.scene.Activity.Posted {
		addresses = append(addresses, v.scene.URL)
	}
	leads := slices.DeleteFunc(v.scene.ChangeLeads(v.names), func(l forms.Lead) bool { return l.Href == "" || l.Permit != forms.Understood })
	for _, lead := range leads[:min(mostLeads, len(leads))] {
		addresses = append(addresses, lead.Href)
	}
	addresses = append(addresses, browser.Origin(v.scene.URL)+"/")

	stranger, err := v.newVisit(ctx, "", v.proof)
	if err != nil {
		return err
	}
	defer stranger.window.Close()
	stranger.signIn.public = v.signIn.public
	for _, address := range slices.DeleteFunc(addresses, func(a string) bool { return !v.near(a) }) {
		g, err := stranger.knock(ctx, stripSessionParams(address))
		if unreachable(err) || (err == nil && !g.shut) {
			continue
		}
		if err == nil {
			err = v.passGate(ctx, g, nil)
		}
		if !errors.Is(err, errNoEvidence) {
			return err
		}
	}
	return errNoEvidence
}
