package tui

import (
	"context"

	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
	"keyturn/internal/plain"
	"keyturn/internal/rotation/api"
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

// resolve shows both passwords of an unconfirmed change, and asks which works.
func (c *changer) resolve(it catalog.Item, done finish) {
	next, revealed := it.Pending.Password, false
	var noProof error
	page, _ := survey.PageOf(it, survey.ChangePage) // with no address, there is no page to offer
	site := c.desk.newVisit(page)
	dialog.Show(c.ui, "Unconfirmed change", func(d *draw.Page) {
		d.Heading("Does the new password work for " + it.Label() + "?")
		d.Note(draw.Sentence(plain.Text(it.Doubt())) + " Both are saved, so nothing is lost.").Gap()
		d.Secret(draw.Accent.Render(keyCopy.String()+"  ")+draw.Label("Copy the old"), it.Password, revealed)
		d.Secret(draw.Accent.Render(keyCopyNew.String()+"  ")+draw.Label("Copy the new"), next, revealed).Gap()
		if api.CanProve(c.state.item(it)) {
			d.Text("Press " + keyVerify.String() + " to ask the site; that may also finish the change. Or sign in with the new password, and say what happened.")
		} else {
			d.Text("Sign in with the new password, and say what happened. The other one moves to history.")
		}
		if site.news != "" {
			site.show(d.Gap(), "")
		}
		d.Gap().Problem(noProof)
	}, func(d *dialog.Dialog) []key.Action {
		prove := func() {
			task.Await(c.tasks, "Unconfirmed change", "Asking "+it.Name+"…", func(ctx context.Context, m *task.Meter) ledger.Result {
				return c.sapi.Prove(ctx, it.ID, m.Waiting)
			}, func(r ledger.Result) {
				noProof = nil
				switch {
				case r.Err == nil:
					d.Close()
					done(it, r)
				case needsApproval(r.Err):
					c.access.askApproval(it, r.Err, nothing)
				default:
					noProof = r.Err
				}
			})
		}
		return []key.Action{
			key.On("ask the site", prove, keyVerify).When(api.CanProve(c.state.item(it))),
			key.On("yes", func() { c.answer(d, it, next, true, done) }, key.Yes),
			key.On("no, the old one does", func() { c.answer(d, it, next, false, done) }, key.No),
			d.Then("go on with the change", func() { c.resumeGuided(it, done) }, keyGuided).When(it.Pending.Route == vault.RouteGuided),
			key.On("copy old", func() { c.desk.copy("old password", it.Password) }, keyCopy).Quiet(),
			key.On("copy new", func() { c.desk.copy("new password", next) }, keyCopyNew).Quiet(),
			key.Toggle(&revealed),
			key.On("open site", func() { c.desk.open(site) }, keyOpen).When(site.URL != ""),
			key.On("later", d.Close, keyLater, key.Back, key.Leave),
		}
	})
}
