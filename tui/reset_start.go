package tui

import (
	"cmp"
	"context"
	"errors"

	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
	"keyturn/internal/practice"
	"keyturn/internal/rotation/api"
	"keyturn/internal/rotation/reset"
	"keyturn/internal/survey"
	"keyturn/tui/internal/dialog"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/key"
	"keyturn/tui/internal/task"
)

// resetter starts and finishes out-of-band resets.
type resetter struct {
	common
	resets *reset.Route
	locale string
	demo   practice.Sites

	access  *access
	changer *changer
	desk    *desk
	// showReset goes to the login's reset on the Resets tab.
	showReset func(catalog.Item)
}

// startReset begins the walk-through, asking first if a reset is under way.
func (rs *resetter) startReset(it catalog.Item) {
	if !it.Resetting(rs.state.now()) {
		rs.offerReset(it, reset.Request{})
		return
	}
	dialog.Confirm(rs.ui, "Reset", func(d *draw.Page) {
		d.Heading("A reset of " + it.Label() + " is already under way. Start another?").Gap()
		d.Warn("Once the new one has started, the code of the first is of no use here, even if its letter is in the post.")
	}, "start another", func() { rs.offerReset(it, reset.Request{Replace: true}) })
}

func (rs *resetter) offerReset(it catalog.Item, req reset.Request) {
	var offer reset.Offer
	rs.tasks.Wait("Reset", "Asking "+it.Name+" how it resets passwords…", func(ctx context.Context, _ *task.Meter) (err error) {
		offer, err = rs.resets.Offer(ctx, it.ID)
		return err
	}, func(err error) {
		if err != nil {
			rs.resetFailed(it, err, func() { rs.offerReset(it, req) })
			return
		}
		m := &dialog.Menu{Name: "Reset · " + it.Name, Intro: "How should the site verify that you are " + it.Label() + "?"}
		for _, c := range offer.Channels {
			m.Add(catalog.ByChannel(c.Name), cmp.Or(c.Timeline, "no timeline given"), func() { rs.briefReset(it, offer, req, c) })
		}
		m.Add("let the site choose", "", func() { rs.briefReset(it, offer, req, reset.Channel{}) })
		m.Open(rs.ui)
	})
}

// resetFailed mends what the user can mend on the spot, and then retries.
func (rs *resetter) resetFailed(it catalog.Item, err error, retry func()) {
	switch {
	case needsApproval(err):
		rs.access.askApproval(it, err, retry)
	case errors.Is(err, api.ErrNeedsLogin):
		rs.access.signIn(it, "start a reset", retry)
	default:
		dialog.Tell(rs.ui, "Reset", func(d *draw.Page) { d.Heading("No reset was saved for " + it.Label() + ".").Gap().Problem(err) })
	}
}

// briefReset shows what a channel involves before anything is sent.
func (rs *resetter) briefReset(it catalog.Item, offer reset.Offer, req reset.Request, c reset.Channel) {
	req.Channel = c.Name
	instructions := rs.desk.newVisit(survey.Page{URL: c.Instructions})
	dialog.Show(rs.ui, "Reset · "+it.Name, func(d *draw.Page) {
		d.Heading("Start a reset " + catalog.ByChannel(c.Name) + "?").Gap()
		d.Field("Takes", c.Timeline).Field("Notes", c.Notes).Field("Language", rs.locale)
		if req.Propose {
			d.Field("Challenge", "keyturn makes it and keeps it in the vault")
		} else {
			d.Field("Challenge", "the site sends you a code")
		}
		if c.Instructions != "" {
			instructions.show(d.Gap().Text("Read the site's instructions first:"), "  ")
		}
		d.Gap().Warn(c.Problem).Gap().Note("You can close keyturn while you wait: the reset is kept in the vault.")
	}, func(d *dialog.Dialog) []key.Action {
		return []key.Action{
			d.Then("start", func() { rs.sendReset(it, offer, req) }, key.Enter, key.Yes),
			key.On("open instructions", func() { rs.desk.open(instructions) }, keyOpen).When(c.Instructions != ""),
			key.On("other kind of challenge", func() { req.Propose = !req.Propose }, key.Next),
		}
	})
}

func (rs *resetter) sendReset(it catalog.Item, offer reset.Offer, req reset.Request) {
	task.Await(rs.tasks, "Reset", "Starting the reset at "+it.Name+"…", func(ctx context.Context, m *task.Meter) ledger.Result {
		return ledger.Result{Err: rs.resets.Start(ctx, it.ID, offer, req, m.Waiting)}
	}, func(r ledger.Result) {
		if r.Err != nil {
			rs.resetFailed(it, r.Err, func() { rs.sendReset(it, offer, req) })
			return
		}
		rs.showReset(it)
		rs.ui.Say(reset.DescribeStart(rs.state.item(it).Reset, req.Channel))
	})
}
