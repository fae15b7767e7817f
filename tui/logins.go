package tui

import (
	"context"

	"keyturn/internal/catalog"
	"keyturn/internal/plain"
	"keyturn/tui/internal/dialog"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/key"
)

// asLogin settles which entries are one login with it, and gives change the
// entry to go through. If that has brought a newer password, nothing is left to do.
func (c *changer) asLogin(it catalog.Item, change func(catalog.Item)) {
	c.askNamesakes([]string{it.ID}, func() {
		if now := c.state.item(it); now.Password == it.Password {
			change(c.state.view.Lead(now))
		} else {
			c.ui.Say(it.Label() + " now has the newer password of its login.")
		}
	})
}

// askNamesakes lets the user say which logins are one, before those in ids are changed.
func (c *changer) askNamesakes(ids []string, then func()) {
	var open []catalog.Pair
	view := c.state.view
	c.tasks.Save(func(context.Context) error {
		open = view.Pairs(ids...)
		return nil
	}, func() { c.askFirst(open, ids, then) })
}

func (c *changer) askFirst(open []catalog.Pair, ids []string, then func()) {
	if len(open) == 0 {
		then()
		return
	}
	n := open[0]
	reply := func(same bool) func() {
		return func() {
			c.tasks.Save(func(ctx context.Context) error { return c.ledger.Answer(ctx, n, same) }, func() { c.askNamesakes(ids, then) })
		}
	}
	dialog.Show(c.ui, "One login?", func(d *draw.Page) {
		d.Heading(n.Question()).Gap().Text(n.Reason()).Gap()
		d.Note("Your answer is kept. The " + keySplit.String() + ` key splits a login again, and "keyturn edit ACCOUNT --same-as OTHER" joins two.`)
		if len(open) > 1 {
			d.Note(plain.Count(len(open)-1, "more question") + " like this at most.")
		}
	}, func(d *dialog.Dialog) []key.Action {
		return []key.Action{
			d.Then("one login", reply(true), key.Yes),
			d.Then("separate", reply(false), key.No),
			d.Then("not sure: separate for now", then, keyLater),
		}
	})
}
