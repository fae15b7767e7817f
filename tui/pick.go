package tui

import (
	"slices"

	"keyturn/internal/rotation"
)

// pick is a cursor that stays on its account while a list changes under it.
type pick struct {
	rows           []rotation.Item
	of             *rotation.View
	cursor, offset int
}

func (p *pick) follow(view *rotation.View, list func() []rotation.Item) {
	if p.of == view {
		return
	}
	rows := list()
	if len(p.rows) > 0 {
		// An answered prompt sinks down the list, and leaves the cursor on the next one.
		was := p.rows[p.cursor]
		if i := slices.IndexFunc(rows, func(it rotation.Item) bool { return it.ID == was.ID && it.Passkey == was.Passkey }); i >= 0 {
			p.cursor = i
		}
	}
	p.rows, p.of, p.cursor = rows, view, max(0, min(p.cursor, len(rows)-1))
}

// moveKeys moves *cursor within count rows.
func moveKeys(cursor *int, count int) []action {
	by := func(rows int) func() { return func() { *cursor = max(0, min(*cursor+rows, count-1)) } }
	return []action{
		on("down", by(1), "down", "j").quiet(), on("up", by(-1), "up", "k").quiet(),
		on("", by(10), "pgdown").quiet(), on("", by(-10), "pgup").quiet(),
		on("", by(count), "end").quiet(), on("", by(-count), "home").quiet(),
	}
}
