package assist

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"keyturn/internal/forms"
)

var errNoEvidence = errors.New("after signing in, no page showed that it had worked")

// prove signs in with a password in a fresh window. It returns nil only if the
// change page then shows what it had just withheld from the same window: its
// form, or a way to sign out. A *deniedError says that the site turned it away.
func (j *job) prove(ctx context.Context, password string) error {
	v, err := j.visit(ctx, password, true)
	if err != nil {
		return err
	}
	defer v.window.Close()

	if err := v.open(ctx, v.changePage); err != nil {
		return err
	}
	there := func() bool { return lasting(v.page.URL) == v.changePage }
	// A script may draw the page first, and turn a stranger away afterwards.
	drawn := time.Now()
	if _, err := v.until(ctx, reactLimit, func() bool { return v.asksToSignIn() || v.failed() || !there() }); err != nil {
		return err
	}
	// No event says that a script never will, so the evidence must outlast what that took here.
	hold := reactLimit + min(time.Since(drawn), reactLimit)
	shut := v.failed() || !there() || v.asksToSignIn()
	formIsPublic := !shut && len(v.trail) > 0 || slices.ContainsFunc(v.page.Forms(), func(f forms.Form) bool { return f.Kind == forms.Change && (f.Visible || !shut) })
	signOutIsPublic := v.page.SignsOut()
	if _, asks := v.signInForm(); !asks {
		if err := v.openSaved(ctx); err != nil {
			return err
		}
	}
	if err := v.signIn(ctx); err != nil {
		return err
	}

	s := &search{tried: map[string]bool{}, replay: v.trail, leads: []lead{{key: v.changePage, address: v.changePage, worth: worthGiven}}}
	evident := func() bool {
		_, _, found := v.changeForm()
		asked := there() || s.address == v.changePage
		return !v.failed() && there() && found && !formIsPublic || asked && !signOutIsPublic && v.showsSignedIn() && !v.page.Since(forms.Page{}).Denies() ||
			formIsPublic && !signOutIsPublic && v.signedIn
	}
	if proved, err := v.explore(ctx, s, evident); err != nil || !proved {
		return cmp.Or(err, errNoEvidence)
	}
	if gone, err := v.until(ctx, hold, func() bool { return !evident() }); err != nil || gone {
		return cmp.Or(err, errNoEvidence)
	}
	// A silent page may only be busy, or waiting for the reply that turns a stranger away.
	if err := v.look(ctx); err != nil || !evident() {
		return cmp.Or(err, errNoEvidence)
	}
	return nil
}
