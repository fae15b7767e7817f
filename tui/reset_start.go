package tui

import (
	"cmp"
	"context"
	"errors"

	"keyturn/internal/rotation"
	"keyturn/tui/internal/draw"
)

// startReset begins the walk-through, asking first if a reset is under way.
func (a *app) startReset(it rotation.Item) {
	if !it.Resetting(a.now()) {
		a.offerReset(it, rotation.ResetRequest{})
		return
	}
	a.confirm("Reset", func(d *draw.Page) {
		d.Heading("A reset of " + it.Label() + " is already under way. Start another?").Gap()
		d.Warn("Once the new one has started, the code of the first is of no use here, even if its letter is in the post.")
	}, "start another", func() { a.offerReset(it, rotation.ResetRequest{Replace: true}) })
}

func (a *app) offerReset(it rotation.Item, req rotation.ResetRequest) {
	var offer rotation.ResetOffer
	a.wait("Reset", "Asking "+it.Name+" how it resets passwords…", func(ctx context.Context, _ *meter) (err error) {
		offer, err = a.Service.OfferReset(ctx, it.ID)
		return err
	}, func(err error) {
		if err != nil {
			a.resetFailed(it, err, func() { a.offerReset(it, req) })
			return
		}
		m := &menu{app: a, name: "Reset · " + it.Name, intro: "How should the site verify that you are " + it.Label() + "?"}
		for _, c := range offer.Channels {
			m.options = append(m.options, option{c.Name, cmp.Or(c.Timeline, "no timeline given"), func() { a.briefReset(it, offer, req, c) }})
		}
		m.options = append(m.options, option{"let the site choose", "", func() { a.briefReset(it, offer, req, rotation.Channel{}) }})
		a.push(m)
	})
}

// resetFailed mends what the user can mend on the spot, and then retries.
func (a *app) resetFailed(it rotation.Item, err error, retry func()) {
	switch {
	case a.askApproval(it, err, retry):
	case errors.Is(err, rotation.ErrNeedsLogin):
		a.signIn(it, retry)
	default:
		a.tell("Reset", func(d *draw.Page) { d.Heading("No reset was saved for " + it.Label() + ".").Gap().Problem(err) })
	}
}

// briefReset shows what a channel involves before anything is sent.
func (a *app) briefReset(it rotation.Item, offer rotation.ResetOffer, req rotation.ResetRequest, c rotation.Channel) {
	req.Channel = c.Name
	instructions := a.newVisit(rotation.Page{URL: c.Instructions})
	a.show("Reset · "+it.Name, func(d *draw.Page) {
		d.Heading("Start a reset " + byChannel(c.Name) + "?").Gap()
		d.Field("Takes", c.Timeline).Field("Notes", c.Notes).Field("Language", a.Service.Locale)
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

func (a *app) sendReset(it rotation.Item, offer rotation.ResetOffer, req rotation.ResetRequest) {
	a.await("Reset", "Starting the reset at "+it.Name+"…", func(ctx context.Context, waiting rotation.Waiting) rotation.Result {
		return rotation.Result{Err: a.Service.StartReset(ctx, it.ID, offer, req, waiting)}
	}, func(r rotation.Result) {
		if r.Err != nil {
			a.resetFailed(it, r.Err, func() { a.sendReset(it, offer, req) })
			return
		}
		a.showReset(it)
		a.say(rotation.DescribeStart(a.item(it).Reset, req.Channel))
	})
}

// byChannel words a channel for a sentence. A site may name channels of its own.
func byChannel(name string) string {
	known := map[string]string{
		"": "in the way that the site chooses", "email": "by email", "sms": "by text message", "postal": "by post",
		"admin": "through the site's staff",
	}
	return cmp.Or(known[name], `through the site's "`+name+`" channel`)
}
