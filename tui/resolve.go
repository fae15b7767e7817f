package tui

import (
	"context"

	"keyturn/internal/plain"
	"keyturn/internal/rotation"
	"keyturn/tui/internal/draw"
	"keyturn/vault"
)

// finish receives the outcome of a change.
type finish func(rotation.Item, rotation.Result)

func (a *app) openResolve(it rotation.Item) { a.resolve(it, a.showOutcome) }

// answer saves the user's word on a staged password, and leaves from only if that worked.
func (a *app) answer(from screen, it rotation.Item, next string, accepted bool, done finish) {
	var r rotation.Result
	a.save(func(ctx context.Context) error {
		r = a.Service.Resolve(ctx, it.ID, next, accepted)
		return r.Err
	}, func() {
		a.close(from)
		done(it, r)
	})
}

// resolve shows both passwords of an unconfirmed change, and asks which works.
func (a *app) resolve(it rotation.Item, done finish) {
	next, revealed := it.Pending.Password, false
	var noProof error
	page, _ := it.Page(rotation.ChangePage) // with no address, there is no page to offer
	site := a.newVisit(page)
	a.show("Unconfirmed change", func(d *draw.Page) {
		d.Heading("Which password does " + it.Label() + " have now?")
		d.Note(draw.Sentence(plain.Text(it.Doubt())) + " Both are saved, so nothing is lost.").Gap()
		d.Secret("  "+draw.Accent.Render("c  ")+draw.Label("Old"), it.Password, revealed)
		d.Secret("  "+draw.Accent.Render("n  ")+draw.Label("New"), next, revealed).Gap()
		if a.item(it).CanProve() {
			d.Text("Press a to ask the site; that may also finish the change. Or sign in with the new password, and say what happened.")
		} else {
			d.Text("Sign in with the new password, and say what happened. The other one moves to history.")
		}
		if site.news != "" {
			site.show(d.Gap(), "")
		}
		d.Gap().Problem(noProof)
	}, func(d *dialog) []action {
		prove := func() {
			a.await("Unconfirmed change", "Asking "+it.Name+"…", func(ctx context.Context, waiting rotation.Waiting) rotation.Result {
				return a.Service.Prove(ctx, it.ID, waiting)
			}, func(r rotation.Result) {
				if noProof = r.Err; r.Err == nil {
					a.close(d)
					done(it, r)
				} else if a.askApproval(it, r.Err, func() {}) {
					noProof = nil
				}
			})
		}
		return []action{
			on("ask the site", prove, "a").when(a.item(it).CanProve()),
			on("new one works", func() { a.answer(d, it, next, true, done) }, "y"),
			on("old one works", func() { a.answer(d, it, next, false, done) }, "x"),
			d.then("go on with the change", func() { a.resumeGuided(it, done) }, "g").when(it.Pending.Route == vault.RouteGuided),
			on("copy old", func() { a.copy("old password", it.Password) }, "c"), on("copy new", func() { a.copy("new password", next) }, "n"),
			revealKey(&revealed, "r"), on("open site", func() { a.open(site) }, "o").when(site.URL != ""),
			d.then("later", func() {}, "esc", "q"),
		}
	})
}
