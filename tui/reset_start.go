package tui

import (
	"cmp"
	"context"
	"errors"

	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
	"keyturn/internal/rotation/api"
	"keyturn/internal/rotation/reset"
	"keyturn/internal/survey"
	"keyturn/tui/internal/draw"
)

// startReset begins the walk-through, asking first if a reset is under way.
func (a *app) startReset(it catalog.Item) {
	if !it.Resetting(a.now()) {
		a.offerReset(it, reset.Request{})
		return
	}
	a.confirm("Reset", func(d *draw.Page) {
		d.Heading("A reset of " + it.Label() + " is already under way. Start another?").Gap()
		d.Warn("Once the new one has started, the code of the first is of no use here, even if its letter is in the post.")
	}, "start another", func() { a.offerReset(it, reset.Request{Replace: true}) })
}

func (a *app) offerReset(it catalog.Item, req reset.Request) {
	var offer reset.Offer
	a.wait("Reset", "Asking "+it.Name+" how it resets passwords…", func(ctx context.Context, _ *meter) (err error) {
		offer, err = a.Resets.Offer(ctx, it.ID)
		return err
	}, func(err error) {
		if err != nil {
			a.resetFailed(it, err, func() { a.offerReset(it, req) })
			return
		}
		m := &menu{app: a, name: "Reset · " + it.Name, intro: "How should the site verify that you are " + it.Label() + "?"}
		for _, c := range offer.Channels {
			m.options = append(m.options, option{catalog.ByChannel(c.Name), cmp.Or(c.Timeline, "no timeline given"), func() { a.briefReset(it, offer, req, c) }})
		}
		m.options = append(m.options, option{"let the site choose", "", func() { a.briefReset(it, offer, req, reset.Channel{}) }})
		a.push(m)
	})
}

// resetFailed mends what the user can mend on the spot, and then retries.
func (a *app) resetFailed(it catalog.Item, err error, retry func()) {
	switch {
	case a.askApproval(it, err, retry):
	case errors.Is(err, api.ErrNeedsLogin):
		a.signIn(it, retry)
	default:
		a.tell("Reset", func(d *draw.Page) { d.Heading("No reset was saved for " + it.Label() + ".").Gap().Problem(err) })
	}
}

// briefReset shows what a channel involves before anything is sent.
func (a *app) briefReset(it catalog.Item, offer reset.Offer, req reset.Request, c reset.Channel) {
	req.Channel = c.Name
	instructions := a.newVisit(survey.Page{URL: c.Instructions})
	a.show("Reset · "+it.Name, func(d *draw.Page) {
		d.Heading("Start a reset " + catalog.ByChannel(c.Name) + "?").Gap()
		d.Field("Takes", c.Timeline).Field("Notes", c.Notes).Field("Language", a.Locale)
		if req.Propose {
			d.Field("Challenge", "keyturn makes it and keeps it in the vault")
		} else {
			d.Field("Challenge", "the site sends you a code")
		}
		if c.Instructions != "" {
			instructions.show(d.Gap().Text("Read the site's instructions first:"), "  ")
		}
		d.Gap().Warn(c.Problem).Gap().Note("You can close keyturn while you wait: the reset is kept in the vault.")
	}, func(d *dialog) []action {
		return []action{
			d.then("start", func() { a.sendReset(it, offer, req) }, keyGo, keyYes),
			on("open instructions", func() { a.open(instructions) }, keyOpen).when(c.Instructions != ""),
			on("other kind of challenge", func() { req.Propose = !req.Propose }, keyNext),
		}
	})
}

func (a *app) sendReset(it catalog.Item, offer reset.Offer, req reset.Request) {
	a.await("Reset", "Starting the reset at "+it.Name+"…", func(ctx context.Context, waiting api.Waiting) ledger.Result {
		return ledger.Result{Err: a.Resets.Start(ctx, it.ID, offer, req, waiting)}
	}, func(r ledger.Result) {
		if r.Err != nil {
			a.resetFailed(it, r.Err, func() { a.sendReset(it, offer, req) })
			return
		}
		a.showReset(it)
		a.say(reset.DescribeStart(a.item(it).Reset, req.Channel))
	})
}
