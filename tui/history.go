package tui

import (
	"slices"

	"keyturn/internal/catalog"
	"keyturn/tui/internal/draw"
)

// history lists every password that an account has had or been offered.
type history struct {
	*app
	of catalog.Item
	list
	revealed bool
}

type historyRow struct{ state, when, password string }

func (a *app) openHistory(it catalog.Item) { a.push(&history{app: a, of: it}) }

func (h *history) rows() (rows []historyRow) {
	it := h.item(h.of)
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
	h.cursor = min(h.cursor, len(rows)-1)
	return rows
}

func (h *history) title() string { return "History" }

func (h *history) view(width, height int) []string {
	rows, below := h.rows(), draw.NewPage(width)
	below.Secret(draw.Label("Password"), rows[h.cursor].password, h.revealed)
	d := draw.NewPage(width).Heading(h.of.Label()).Gap()
	from, to := draw.Window(&h.offset, h.cursor, len(rows), height-len(d.Lines)-len(below.Lines)-1)
	for i, r := range rows[from:to] {
		d.Lines = append(d.Lines, draw.Row(from+i == h.cursor, draw.Col(r.state, 18, draw.Regular), draw.Col(r.when, d.Width-20, draw.Muted)))
	}
	return append(d.Gap().Lines, below.Lines...)
}

func (h *history) keys() []action {
	rows := h.rows()
	return append(h.moves(len(rows)),
		revealKey(&h.revealed), on("copy", func() { h.copy("password", rows[h.cursor].password) }, keyCopy),
		on("make it current", func() {
			h.confirmRestore(h.of, rows[h.cursor].password, "Make this password of "+h.of.Label()+" the current one?")
		}, keyGo).when(h.cursor > 0 && h.item(h.of).Pending == nil), h.back(h))
}
