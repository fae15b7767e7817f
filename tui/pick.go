package tui

import (
	"slices"

	"keyturn/internal/catalog"
)

// pick is a cursor that stays on its account while a list changes under it.
type pick struct {
	rows []catalog.Item
	of   *catalog.View
	list
}

func (p *pick) follow(view *catalog.View, load func() []catalog.Item) {
	if p.of == view {
		return
	}
	rows := load()
	if len(p.rows) > 0 {
		// An answered prompt sinks down the list, and leaves the cursor on the next one.
		was := p.rows[p.cursor]
		if i := slices.IndexFunc(rows, func(it catalog.Item) bool { return it.ID == was.ID && it.Passkey == was.Passkey }); i >= 0 {
			p.cursor = i
		}
	}
	p.rows, p.of, p.cursor = rows, view, max(0, min(p.cursor, len(rows)-1))
}
