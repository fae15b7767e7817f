package format

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// readTable reads a CSV file, or its like with another separator. head is the
// start of in, not yet consumed.
func (c *collector) readTable(in io.Reader, head []byte) error {
	l, err := c.chooseLayout(head)
	if err != nil {
		c.checkUnreadTable(head)
		return err
	}
	c.identify(l.format, l.manager)
	if l.guessed {
		c.warnUnsure("", "the file has no header for its passwords, so its columns were read in the order of a "+l.format+"; check a few logins")
	}
	rows := newRowScanner(&limitedReader{r: in, used: new(int), limit: 2 * maxBytes, over: errTooBig}, l.syntax)
	for blanks := 0; rows.Scan(); {
		r := rows.row
		if r.line <= l.line {
			continue
		}
		if !r.broken && r.filled(0) == 0 {
			// Spreadsheets pad a table with blank rows, down to their own limit.
			blanks++
			if blanks > 1<<20 {
				return errTooManyRows
			}
			continue
		}
		if err := c.count(); err != nil {
			return err
		}
		if next, ok := l.nextHeader(r, c.opts.Columns); ok {
			l, rows.backslash = next, next.syntax.backslash
			continue
		}
		written := r
		c.record.search = func(found *leftovers) { l.search(written, found) }
		if l.rewrite != nil && !r.broken {
			r = l.rewrite(&l, r)
		}
		c.addRow(&l, r)
	}
	return rows.Err()
}

// checkUnreadTable warns of passwords in an archive's table that holds no logins,
// such as one of Wi-Fi networks or notes.
func (c *collector) checkUnreadTable(head []byte) {
	rows, _, _ := likeliestTable(head)
	if c.member == "" || len(rows) == 0 {
		return
	}
	l, _ := layoutOf(rows[0], nil)
	var found leftovers
	for _, r := range rows[1:] {
		l.search(r, &found)
	}
	if found.holdsPassword() {
		c.warnUnsure(c.member, "this file holds passwords but no logins, and was not read")
	}
}

// search passes a row's cells to found, each with its label.
func (l *layout) search(r row, found *leftovers) {
	header := row{cells: l.header}
	for i, cell := range r.cells {
		// Custom fields are labels and values in turn, or JSON in one cell.
		afterLabel := l.labelled || (l.ragged && i > l.width)
		switch {
		case cell == l.noValue || slices.Contains(l.notLogins, strings.TrimSpace(cell)):
		case l.labelled && i%2 == 1, l.labelled && i == 0:
			found.text(cell)
		case afterLabel:
			found.field(cell, r.cells[i-1])
		case strings.HasPrefix(cell, "[{") && json.Valid([]byte(cell)):
			found.json("", []byte(cell))
		case i == l.at[colPassword]:
			found.add(leftovers{password: cell})
		default:
			found.field(cell, header.cell(i))
		}
	}
}

func (c *collector) chooseLayout(head []byte) (layout, error) {
	chosen := c.opts.Columns
	if l, ok := enpassLayout(head); ok && len(chosen) == 0 {
		return l, nil
	}
	l, sample, err := findLayout(head, chosen)
	if err != nil {
		l, ok := headerless(head, chosen)
		switch {
		case ok && c.member == "":
			if l.hasHeader() {
				c.warnUnsure(c.where("line", l.line), "the row has no address, and was taken for a header")
			}
			return l, nil
		case errors.Is(err, errUnknown):
			err = refuseTable(head)
		}
		return layout{}, err
	}
	if err := l.checkComplete(sample, chosen); err != nil {
		return layout{}, err
	}
	warnIfMissing := func(role string, found bool) {
		_, isChosen := chosen[role]
		if !found && !isChosen {
			c.warnings.Add("", fmt.Sprintf("no %s column was found; if there is one, name it with --column %[1]s=HEADER", role))
		}
	}
	warnIfMissing("url", l.at[colURL] >= 0)
	warnIfMissing("username", l.hasUsername())
	c.checkAddresses(&l, sample)
	if l.implied == "" {
		l.width = usualWidth(l, sample)
	}
	return l, nil
}

// usualWidth allows for a writer that ends every row, but not the header, with
// a separator.
func usualWidth(l layout, sample []row) int {
	endsOtherwise := func(r row) bool { return len(r.cells) != l.width+1 || r.filled(l.width) > 0 }
	if len(sample) < 2 || slices.ContainsFunc(sample, endsOtherwise) {
		return l.width
	}
	return l.width + 1
}

// nextHeader recognises the header of a second file joined to the first.
func (l *layout) nextHeader(r row, chosen map[string]string) (layout, bool) {
	url := r.cell(l.at[colURL])
	mayBeName := url != "" && !strings.ContainsAny(url, ".:")
	if !mayBeName || l.labelled || len(r.cells) > 50 {
		return layout{}, false
	}
	next, absent := layoutOf(r, chosen)
	next.syntax = l.syntax
	next.syntax.backslash = next.backslash && r.quoted > 0
	// A header that only names the same columns again may leave some of them blank.
	if next.width == l.width && next.at[colPassword] == l.at[colPassword] {
		for role, column := range l.at {
			if next.at[role] < 0 && column >= 0 && next.isUnnamed(column) {
				next.at[role] = column
			}
		}
	}
	hasAllThree := next.at[colURL] >= 0 && next.at[colUsername] >= 0 && next.at[colPassword] >= 0
	return next, absent == "" && next.named > 2 && hasAllThree
}

func (l *layout) isUnnamed(column int) bool {
	return column >= len(l.header) || strings.Trim(l.header[column], " []") == ""
}
