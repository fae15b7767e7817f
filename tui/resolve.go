package tui

import (
	"context"
	"errors"

	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
	"keyturn/internal/plain"
	"keyturn/internal/rotation/api"
	"keyturn/internal/rotation/assist"
	"keyturn/internal/survey"
	"keyturn/tui/internal/dialog"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/frame"
	"keyturn/tui/internal/key"
	"keyturn/tui/internal/task"
	"keyturn/vault"
)

// finish receives the outcome of a change.
type finish func(catalog.Item, ledger.Result)

func (c *changer) openResolve(it catalog.Item) { c.resolve(c.state.view.Lead(it), c.showOutcome) }

// answer saves the user's word on a staged password, and leaves from only if that worked.
func (c *changer) answer(from frame.Screen, it catalog.Item, next string, accepted bool, done finish) {
	var r ledger.Result
	c.undoer.saveAnswer(c.ledger, it, func(ctx context.Context) error {
		r = c.ledger.Resolve(ctx, it.ID, next, accepted)
		return r.Err
	}, func() {
		c.ui.Close(from)
		c.answering = true
		done(it, r)
		c.answering = false
	})
}

// resolving is the question which password of an unconfirmed change works.
type resolving struct {
	*changer
	of   catalog.Item
	next string
	site *visit
	done finish

	revealed bool
	// noProof says why the last check settled nothing.
	noProof error
}

// resolve says how far an unconfirmed change got, and offers what fits.
func (c *changer) resolve(it catalog.Item, done finish) { c.resolveAfter(it, nil, done) }

// resolveAfter is resolve once a check has failed with noProof.
func (c *changer) resolveAfter(it catalog.Item, noProof error, done finish) {
	page, _ := survey.PageOf(it, survey.ChangePage) // with no address, there is no page to offer
	r := &resolving{changer: c, of: it, next: it.Pending.Password, site: c.desk.newVisit(page), done: done, noProof: noProof}
	dialog.Show(c.ui, "Unconfirmed change", r.view, r.keys)
}

func (r *resolving) canAskSite() bool { return api.CanProve(r.state.item(r.of)) }
func (r *resolving) canSignIn() bool  { return r.state.canSignIn(r.of) }

func (r *resolving) view(d *draw.Page) {
	it := r.of
	if it.NeverSubmitted() {
		d.Heading("The new password for " + it.Label() + " was not submitted.")
	} else {
		d.Heading("Does the new password work for " + it.Label() + "?")
	}
	d.Note(draw.Sentence(plain.Text(it.Doubt())) + " Both are saved, so nothing is lost.").Gap()
	if it.Submitted() {
		d.Field("How far", it.HowFar()).Gap()
	}
	d.Secret(draw.Accent.Render(keyCopy.String()+"  ")+draw.Label("Copy the old"), it.Password, r.revealed)
	d.Secret(draw.Accent.Render(keyCopyNew.String()+"  ")+draw.Label("Copy the new"), r.next, r.revealed).Gap()
	d.Text(r.advice())
	if r.site.news != "" {
		r.site.show(d.Gap(), "")
	}
	if r.noProof != nil && r.noProof.Error() != it.Pending.Reason {
		d.Gap().Problem(r.noProof)
	}
	r.assistant.reportOn(it, r.next).show(d)
}

func (r *resolving) advice() string {
	switch {
	case r.of.NeverSubmitted():
		return "keyturn only filled it in, so the site most likely has the old one. But a page can send a field without a submit."
	case r.canAskSite():
		return "Press " + keyVerify.String() + " to ask the site; that may also finish the change. Or sign in with the new password, and say what happened."
	case r.canSignIn() && r.of.Objected():
		return "The site most likely has the old one. keyturn can check, by signing in in a browser window. Or sign in yourself, and say what happened."
	case r.canSignIn():
		return "keyturn can check, by signing in with the new password in a browser window. Or sign in yourself, and say what happened."
	}
	return "Sign in with the new password, and say what happened. The other one moves to history."
}

func (r *resolving) keys(d *dialog.Dialog) []key.Action {
	it := r.of
	return append(r.answers(d),
		d.Then("go on with the change", func() { r.resumeGuided(it, r.done) }, keyGuided).When(it.Pending.Route == vault.RouteGuided),
		key.On("copy old", func() { r.desk.copy("old password", it.Password) }, keyCopy).Quiet(),
		key.On("copy new", func() { r.desk.copy("new password", r.next) }, keyCopyNew).Quiet(),
		key.Toggle(&r.revealed),
		key.On("open site", func() { r.desk.open(r.site) }, keyOpen).When(r.site.URL != ""),
		r.assistant.saveAction(it, r.assistant.reportOn(it, r.next)),
		key.On("later", d.Close, keyLater, key.Back, key.Leave))
}

// answers returns the ways to settle the change, the one that fits best first.
func (r *resolving) answers(d *dialog.Dialog) []key.Action {
	keepOld := func() { r.answer(d, r.of, r.next, false, r.done) }
	takeNew := func() { r.answer(d, r.of, r.next, true, r.done) }
	check := func(keys ...*key.Key) key.Action {
		return d.Then("check for me", func() { r.checkChange(r.of, r.done) }, keys...).When(r.canSignIn())
	}
	yes, no := key.On("yes", takeNew, key.Yes), key.On("no, the old one does", keepOld, key.No)
	switch {
	case r.of.NeverSubmitted():
		return []key.Action{
			key.On("keep the old one", keepOld, key.Enter, key.No),
			check(keyVerify),
			key.On("I submitted it", func() { r.confirmSubmitted(takeNew) }, key.Yes),
		}
	case r.canAskSite():
		return []key.Action{key.On("ask the site", func() { r.askSite(d) }, keyVerify), check(keyAssist), yes, no}
	}
	return []key.Action{check(key.Enter, keyVerify), yes, no}
}

// confirmSubmitted keeps one stray key from replacing a working password, in linked managers too.
func (r *resolving) confirmSubmitted(takeNew func()) {
	dialog.Confirm(r.ui, "Unconfirmed change", func(d *draw.Page) {
		d.Heading("Have you signed in with the new password?").Gap()
		d.Text("keyturn never submitted it. If the site does not have it, it would replace the password that works, in linked managers too.")
	}, "yes, it works", takeNew)
}

func (r *resolving) askSite(d *dialog.Dialog) {
	it := r.of
	task.Await(r.tasks, "Unconfirmed change", "Asking "+it.Name+"…", func(ctx context.Context, m *task.Meter) ledger.Result {
		return r.sapi.Prove(ctx, it.ID, m.Waiting)
	}, func(result ledger.Result) {
		r.noProof = nil
		switch {
		case result.Err == nil:
			d.Close()
			r.done(it, result)
		case needsApproval(result.Err):
			r.access.askApproval(it, result.Err, nothing)
		default:
			r.noProof = result.Err
		}
	})
}

// checkChange settles an unconfirmed change by signing in, and asks the user if that shows nothing.
func (c *changer) checkChange(it catalog.Item, done finish) {
	screen := &assisted{of: it, name: "Unconfirmed change", testing: "Finding out which password works"}
	var result assist.Result
	c.assistant.drive(screen, func(ctx context.Context, person assist.Person) assistReport {
		result = c.assist.Resolve(ctx, it.ID, person)
		return assistReport{it.ID, it.Pending.Password, result.Acts, result.Recording}
	}, func(stopped error) {
		switch now := c.state.item(it); {
		case now.Pending == nil:
			done(now, result.Result)
		case stopped != nil:
			c.resolve(now, done)
		default:
			c.resolveAfter(now, errors.New(result.Reason), done)
		}
	})
}
