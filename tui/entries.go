package tui

import (
	"context"
	"strings"

	"keyturn/internal/catalog"
	"keyturn/internal/plain"
	"keyturn/tui/internal/dialog"
	"keyturn/tui/internal/draw"
)

// openEntries lists the entries behind a row, to split one off.
func (ed *editor) openEntries(it catalog.Item) {
	m := &dialog.Menu{Name: "Entries", Intro: "These are one login, and share every change. Choose one to split it off:"}
	for _, e := range it.SortedEntries() {
		entry, _ := ed.state.view.Item(e.ID)
		m.Add(e.Name, plain.Text(e.Username), func() { ed.confirmSplit(entry) })
	}
	m.Open(ed.ui)
}

func (ed *editor) confirmSplit(it catalog.Item) {
	dialog.Confirm(ed.ui, "Split off", func(d *draw.Page) {
		d.Heading("Is " + it.Label() + " a login of its own?").Gap().Text("It gets its own row, and is changed by itself.")
	}, "split it off", func() {
		ed.tasks.Save(func(ctx context.Context) error { return ed.ledger.Separate(ctx, it.ID) }, func() {
			ed.ui.Say(it.Name + " stands alone.")
			if it.Previous() != "" {
				ed.confirmRestore(ed.state.item(it), it.Previous(), "Give "+it.Label()+" its earlier password back?")
			}
		})
	})
}

func (ed *editor) confirmRestore(it catalog.Item, password, question string) {
	dialog.Confirm(ed.ui, "Make it current", func(d *draw.Page) {
		d.Heading(question).Gap().Text("Do so if it is the one that works at the site. Nothing is sent, and the present one moves to history.")
		if where := it.Destinations(); len(where) > 0 {
			d.Gap().Text("It is also written to " + strings.Join(where, " and ") + ".")
		}
	}, "make it current", func() {
		restore := func(ctx context.Context) error { return ed.ledger.Restore(ctx, it.ID, password) }
		ed.undoer.saveAnswer(ed.ledger, it, restore, ed.ui.Saying("It is the current password again."+undoHint))
	})
}
