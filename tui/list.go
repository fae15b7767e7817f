package tui

import (
	"fmt"

	"keyturn/tui/internal/draw"
)

// list is a cursor over rows of one line each. A screen that embeds it takes clicks.
type list struct {
	cursor, offset int
	// As last drawn: the line of the first row, the rows in sight, and all rows.
	first, shown, count int
}

// lines returns head, followed by as many of count rows as fit in height.
func (l *list) lines(head []string, count, height int, row func(i int, current bool) string) []string {
	from, to := draw.Window(&l.offset, l.cursor, count, height-len(head))
	l.first, l.shown, l.count = len(head), to-from, count
	for i := from; i < to; i++ {
		head = append(head, row(i, i == l.cursor))
	}
	return head
}

// note says where the cursor is, if some rows are out of sight.
func (l *list) note() string {
	if l.shown == l.count {
		return ""
	}
	return fmt.Sprintf("%d of %d", l.cursor+1, l.count)
}

// moveTo reports whether line y holds a row, and if so moves the cursor there.
func (l *list) moveTo(y int) bool {
	if y < l.first || y >= l.first+l.shown {
		return false
	}
	l.cursor = l.offset + y - l.first
	return true
}

func (l *list) click(_, y int) { l.moveTo(y) }

// moves returns the keys that move within count rows, Home and End last.
func (l *list) moves(count int) []action {
	by := func(rows int) func() { return func() { l.cursor = max(0, min(l.cursor+rows, count-1)) } }
	page := max(1, l.shown-1)
	return quietly(on("down, or j", by(1), keyDown), on("up, or k", by(-1), keyUp),
		on("", by(page), keyPageDown), on("", by(-page), keyPageUp), on("", by(count), keyLast), on("", by(-count), keyFirst))
}
