package tui

import (
	"slices"

	"keyturn/internal/catalog"
	"keyturn/tui/internal/list"
)

// pick is a cursor that stays on its login while a list changes under it.
type pick struct {
	rows []catalog.Item
	of   *catalog.View
	list.List
}

func (p *pick) follow(view *catalog.View, load func() []catalog.Item) {
	if p.of == view {
		return
	}
	rows := load()
	if len(p.rows) > 0 {
		// An answered prompt sinks down the list, and leaves the cursor on the next one.
		was := p.rows[p.Cursor]
		if i := slices.IndexFunc(rows, func(it catalog.Item) bool { return it.ID == was.ID && it.Passkey == was.Passkey }); i >= 0 {
			p.Cursor = i
		}
	}
	p.rows, p.of, p.Cursor = rows, view, max(0, min(p.Cursor, len(rows)-1))
}
