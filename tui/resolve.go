package tui

import (
	"context"

	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
	"keyturn/internal/plain"
	"keyturn/internal/rotation/api"
	"keyturn/internal/survey"
	"keyturn/tui/internal/draw"
	"keyturn/vault"
)

// finish receives the outcome of a change.
type finish func(catalog.Item, ledger.Result)

func (a *app) openResolve(it catalog.Item) { a.resolve(a.view.Lead(it), a.showOutcome) }

// answer saves the user's word on a staged password, and leaves from only if that worked.
func (a *app) answer(from screen, it catalog.Item, next string, accepted bool, done finish) {
	var r ledger.Result
	a.save(func(ctx context.Context) error {
		r = a.Ledger.Resolve(ctx, it.ID, next, accepted)
		return r.Err
	}, func() {
		a.close(from)
		done(it, r)
	})
}

// resolve shows both passwords of an unconfirmed change, and asks which works.
func (a *app) resolve(it catalog.Item, done finish) {
	next, revealed := it.Pending.Password, false
	var noProof error
	page, _ := survey.PageOf(it, survey.ChangePage) // with no address, there is no page to offer
	site := a.newVisit(page)
	a.show("Unconfirmed change", func(d *draw.Page) {
		d.Heading("Does the new password work for " + it.Label() + "?")
		d.Note(draw.Sentence(plain.Text(it.Doubt())) + " Both are saved, so nothing is lost.").Gap()
		d.Secret(draw.Accent.Render(keyCopy.String()+"  ")+draw.Label("Copy the old"), it.Password, revealed)
		d.Secret(draw.Accent.Render(keyCopyNew.String()+"  ")+draw.Label("Copy the new"), next, revealed).Gap()
		if api.CanProve(a.item(it)) {
			d.Text("Press " + keyAskSite.String() + " to ask the site; that may also finish the change. Or sign in with the new password, and say what happened.")
		} else {
			d.Text("Sign in with the new password, and say what happened. The other one moves to history.")
		}
		if site.news != "" {
			site.show(d.Gap(), "")
		}
		d.Gap().Problem(noProof)
	}, func(d *dialog) []action {
		prove := func() {
			a.await("Unconfirmed change", "Asking "+it.Name+"…", func(ctx context.Context, waiting api.Waiting) ledger.Result {
				return a.SAPI.Prove(ctx, it.ID, waiting)
			}, func(r ledger.Result) {
				if noProof = r.Err; r.Err == nil {
					a.close(d)
					done(it, r)
				} else if a.askApproval(it, r.Err, func() {}) {
					noProof = nil
				}
			})
		}
		return []action{
			on("ask the site", prove, keyAskSite).when(api.CanProve(a.item(it))),
			on("yes", func() { a.answer(d, it, next, true, done) }, keyYes),
			on("no, the old one does", func() { a.answer(d, it, next, false, done) }, keyNo),
			d.then("go on with the change", func() { a.resumeGuided(it, done) }, keyGuided).when(it.Pending.Route == vault.RouteGuided),
			on("copy old", func() { a.copy("old password", it.Password) }, keyCopy).quiet(), on("copy new", func() { a.copy("new password", next) }, keyCopyNew).quiet(),
			revealKey(&revealed), on("open site", func() { a.open(site) }, keyOpen).when(site.URL != ""),
			d.then("later", func() {}, keyLater, keyBack, keyLeave),
		}
	})
}
