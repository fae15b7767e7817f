// Package list is a cursor over rows of one line each.
package list

import (
	"fmt"

	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/key"
)

// List keeps its cursor in sight. A screen that embeds it takes clicks, and has a note.
type List struct {
	Cursor int
	// Offset is the first row in sight.
	Offset int

	// As last drawn: the line of the first row, the rows in sight, and all rows.
	firstLine, shown, count int
}

// Lines returns head, followed by as many of count rows as fit in height.
func (l *List) Lines(head []string, count, height int, row func(i int, current bool) string) []string {
	from, to := draw.Window(&l.Offset, l.Cursor, count, height-len(head))
	l.firstLine = len(head)
	l.shown = to - from
	l.count = count
	lines := head
	for i := from; i < to; i++ {
		lines = append(lines, row(i, i == l.Cursor))
	}
	return lines
}

// FirstLine returns the line on which the first row was last drawn.
func (l *List) FirstLine() int { return l.firstLine }

// Note says where the cursor is, if some rows are out of sight.
func (l *List) Note() string {
	if l.shown == l.count {
		return ""
	}
	return fmt.Sprintf("%d of %d", l.Cursor+1, l.count)
}

// RowAt returns the row that was last drawn on line y, if any.
func (l *List) RowAt(y int) (row int, ok bool) {
	if y < l.firstLine || y >= l.firstLine+l.shown {
		return 0, false
	}
	return l.Offset + y - l.firstLine, true
}

// Click moves the cursor to the row on line y.
func (l *List) Click(_, y int) {
	if row, ok := l.RowAt(y); ok {
		l.Cursor = row
	}
}

// Moves returns the keys that move within count rows.
func (l *List) Moves(count int) []key.Action {
	return append(l.MovesWhileTyping(count),
		key.On("", l.mover(count, count), key.Last),
		key.On("", l.mover(-count, count), key.First))
}

// MovesWhileTyping is Moves without Home and End, which a text field needs.
func (l *List) MovesWhileTyping(count int) []key.Action {
	page := max(1, l.shown-1)
	return key.Quietly(
		key.On("down, or j", l.mover(1, count), key.Down),
		key.On("up, or k", l.mover(-1, count), key.Up),
		key.On("", l.mover(page, count), key.PageDown),
		key.On("", l.mover(-page, count), key.PageUp))
}

func (l *List) mover(by, count int) func() {
	return func() { l.Cursor = max(0, min(l.Cursor+by, count-1)) }
}
