package tui

import (
	"context"
	"errors"

	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
	"keyturn/internal/plain"
	"keyturn/internal/rotation/assist"
	"keyturn/tui/internal/dialog"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/key"
)

// changeOnPages changes a password on the site's own pages: assisted where that can be, else manually.
func (c *changer) changeOnPages(it catalog.Item, done finish) {
	if c.state.assists(it) {
		c.offerAssisted(it, done)
	} else {
		c.startGuided(it, done)
	}
}

func (c *changer) offerAssisted(it catalog.Item, done finish) {
	start, guide := func() { c.startAssisted(it, done) }, func() { c.startGuided(it, done) }
	if c.state.mayDrive() {
		start()
	} else {
		c.settings.askAssist(start, guide)
	}
}

func (c *changer) startAssisted(it catalog.Item, done finish) {
	screen, consent := &assisted{of: it, name: "Assisted change"}, c.state.launchConsent
	var result assist.Result
	c.assistant.drive(screen, func(ctx context.Context, person assist.Person) assistReport {
		result = c.assist.Change(ctx, it.ID, "", person)
		if consent != nil && consent.Report != nil {
			consent.Report(result)
		}
		return assistReport{it.ID, result.Staged, result.Acts, result.Recording}
	}, func(stopped error) {
		now, manually := c.state.item(it), errors.Is(stopped, assist.ErrGuided)
		switch {
		case result.Outcome == ledger.Changed:
			done(now, result.Result)
		case now.Pending != nil && manually:
			c.resumeGuided(now, done)
		case now.Pending != nil:
			c.resolve(now, done)
		case manually:
			c.startGuided(now, done)
		case screen.putOff && result.Outcome == ledger.Skipped:
			c.ui.Say("Nothing changed: " + label(now) + " keeps its password.")
		default:
			c.showNotAssisted(now, result.Result, done)
		}
	})
}

// showNotAssisted follows an assisted change that has left the password as it was.
func (c *changer) showNotAssisted(it catalog.Item, r ledger.Result, done finish) {
	report := c.assistant.last
	dialog.Show(c.ui, "Not changed", func(d *draw.Page) {
		d.Heading("The password of " + label(it) + " has not changed.").Gap()
		if r.Outcome == ledger.Skipped {
			d.Text(draw.Sentence(plain.Text(r.Reason))) // the user's own doing is no error
		} else {
			d.Problem(errors.New(r.Reason))
		}
		report.show(d)
	}, func(d *dialog.Dialog) []key.Action {
		mayRetry := c.state.assists(it) || c.state.refusals.Has(it)
		return []key.Action{
			d.Then("change it manually", func() { c.startGuided(it, done) }, key.Enter, keyGuided),
			d.Then("try again", func() { c.startAssisted(it, done) }, keyAssist).When(mayRetry),
			d.Then("correct it", func() { c.editor.openEdit(it) }, keyEdit).When(it.FailedSignIn()),
			c.assistant.saveAction(it, report),
			key.On("leave it", d.Close, key.Back, key.Leave),
		}
	})
}
