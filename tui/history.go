package tui

import (
	"slices"

	"keyturn/internal/catalog"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/frame"
	"keyturn/tui/internal/key"
	"keyturn/tui/internal/list"
)

// history lists every password that a login has had or been offered.
type history struct {
	ui     *frame.Frame
	state  *state
	desk   *desk
	editor *editor

	of catalog.Item
	list.List
	revealed bool
}

type historyRow struct{ state, when, password string }

func (ed *editor) openHistory(it catalog.Item) {
	ed.ui.Push(&history{ui: ed.ui, state: ed.state, desk: ed.desk, editor: ed, of: it})
}

func (h *history) rows() (rows []historyRow) {
	it := h.state.item(h.of)
	if it.Pending != nil {
		rows = append(rows, historyRow{"unconfirmed", "since " + day(it.Pending.Since), it.Pending.Password})
	}
	rows = append(rows, historyRow{"current", "", it.Password})
	for _, past := range slices.Backward(it.History) {
		if past.Accepted {
			rows = append(rows, historyRow{"earlier", "until " + day(past.Until), past.Password})
		} else {
			rows = append(rows, historyRow{"never accepted", "on " + day(past.Until), past.Password})
		}
	}
	h.Cursor = min(h.Cursor, len(rows)-1)
	return rows
}

func (h *history) Title() string { return "History" }

func (h *history) View(width, height int) []string {
	rows, below := h.rows(), draw.NewPage(width)
	below.Secret(draw.Label("Password"), rows[h.Cursor].password, h.revealed)
	d := draw.NewPage(width).Heading(h.of.Label()).Gap()
	from, to := draw.Window(&h.Offset, h.Cursor, len(rows), height-len(d.Lines)-len(below.Lines)-1)
	for i, r := range rows[from:to] {
		d.Lines = append(d.Lines, draw.Row(from+i == h.Cursor,
			draw.Col(r.state, 18, draw.Regular),
			draw.Col(r.when, d.Width-20, draw.Muted)))
	}
	return append(d.Gap().Lines, below.Lines...)
}

func (h *history) Keys() []key.Action {
	rows := h.rows()
	answered, canUndo := h.editor.undoer.lastAnswer()
	return append(h.Moves(len(rows)),
		key.Toggle(&h.revealed),
		key.On("copy", func() { h.desk.copy("password", rows[h.Cursor].password) }, keyCopy),
		key.On("make it current", func() {
			h.editor.confirmRestore(h.of, rows[h.Cursor].password, "Make this password of "+h.of.Label()+" the current one?")
		}, key.Enter).When(h.Cursor > 0 && h.state.item(h.of).Pending == nil),
		key.On("undo", func() { h.editor.undoer.undo(func(catalog.Item) {}) }, keyUndo).When(canUndo && answered.ID == h.of.ID),
		h.ui.Back(h))
}
