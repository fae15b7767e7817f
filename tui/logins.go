package tui

import (
	"context"

	"keyturn/internal/catalog"
	"keyturn/internal/plain"
	"keyturn/tui/internal/draw"
)

// asLogin settles which entries are one login with it, and gives change the
// entry to go through. If that has brought a newer password, nothing is left to do.
func (a *app) asLogin(it catalog.Item, change func(catalog.Item)) {
	a.askNamesakes([]string{it.ID}, func() {
		if now := a.item(it); now.Password == it.Password {
			change(a.view.Lead(now))
		} else {
			a.say(it.Label() + " now has the newer password of its login.")
		}
	})
}

// askNamesakes lets the user say which logins are one, before those in ids are changed.
func (a *app) askNamesakes(ids []string, then func()) {
	var open []catalog.Pair
	view := a.view
	a.save(func(context.Context) error {
		open = view.Pairs(ids...)
		return nil
	}, func() { a.askFirst(open, ids, then) })
}

func (a *app) askFirst(open []catalog.Pair, ids []string, then func()) {
	if len(open) == 0 {
		then()
		return
	}
	n := open[0]
	reply := func(same bool) func() {
		return func() {
			a.save(func(ctx context.Context) error { return a.Ledger.Answer(ctx, n, same) }, func() { a.askNamesakes(ids, then) })
		}
	}
	a.show("One login?", func(d *draw.Page) {
		d.Heading(n.Question()).Gap().Text(n.Reason()).Gap()
		if d.Note("Your answer is kept. The " + keySplit.String() + ` key splits a login again, and "keyturn edit ACCOUNT --same-as OTHER" joins two.`); len(open) > 1 {
			d.Note(plain.Count(len(open)-1, "more question") + " like this at most.")
		}
	}, func(d *dialog) []action {
		return []action{
			d.then("one login", reply(true), keyYes), d.then("separate", reply(false), keyNo), d.then("not sure: separate for now", then, keyLater),
		}
	})
}

// openEntries lists the entries behind a row, to split one off.
func (a *app) openEntries(it catalog.Item) {
	m := &menu{app: a, name: "Entries", intro: "These are one login, and share every change. Choose one to split it off:"}
	for _, e := range it.SortedEntries() {
		entry, _ := a.view.Item(e.ID)
		m.options = append(m.options, option{e.Name, plain.Text(e.Username), func() { a.confirmSplit(entry) }})
	}
	a.push(m)
}

func (a *app) confirmSplit(it catalog.Item) {
	a.confirm("Split off", func(d *draw.Page) {
		d.Heading("Is " + it.Label() + " a login of its own?").Gap().Text("It gets its own row, and is changed by itself.")
	}, "split it off", func() {
		a.save(func(ctx context.Context) error { return a.Ledger.Separate(ctx, it.ID) }, func() {
			if a.say(it.Name + " stands alone."); it.Previous() != "" {
				a.confirmRestore(a.item(it), it.Previous(), "Give "+it.Label()+" its earlier password back?")
			}
		})
	})
}

func (a *app) confirmRestore(it catalog.Item, password, question string) {
	a.confirm("Make it current", func(d *draw.Page) {
		d.Heading(question).Gap().Text("Do so if it is the one that works at the site. Nothing is sent, and the present one moves to history.")
	}, "make it current", func() {
		a.save(func(ctx context.Context) error { return a.Ledger.Restore(ctx, it.ID, password) }, a.saying("It is the current password again."))
	})
}
