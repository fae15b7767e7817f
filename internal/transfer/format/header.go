package format

import (
	"bytes"
	"fmt"
	"slices"

	"keyturn/internal/hint"
	"keyturn/internal/plain"
)

// separators are those that a table may use.
const separators = ",;\t|"

// maxRowsAboveHeader bounds the titles and comments that may come before a header.
const maxRowsAboveHeader = 50

// findLayout looks through the start of a table for its header, trying each
// separator, and returns the rows below it as a sample.
func findLayout(head []byte, chosen map[string]string) (layout, []row, error) {
	search := headerSearch{chosen: chosen, problem: errUnknown}
	for _, separator := range []byte(separators) {
		for _, spaced := range []bool{false, true} {
			s := syntax{separator: separator, spaced: spaced}
			search.try(sampleRows(head, s), s)
		}
	}
	if search.best.named == 0 {
		return layout{}, nil, search.problem
	}
	return search.best, search.sample, nil
}

// A headerSearch keeps the header that names the most roles so far.
type headerSearch struct {
	chosen map[string]string
	best   layout
	sample []row
	// problem is what to report if none is found.
	problem error
}

func (h *headerSearch) try(rows []row, s syntax) {
	_, passwordChosen := h.chosen["password"]
	last := min(len(rows), maxRowsAboveHeader) - 1
	for i := 0; i <= last && !holdsLogin(rows[i]); i++ {
		l, absent := layoutOf(rows[i], h.chosen)
		if absent != "" && l.named > 0 {
			h.problem = hint.New(fmt.Sprintf("the table has no column %q to use as the %s", plain.Text(h.chosen[absent]), absent),
				"spell it as the header does, or give the column's number")
		}
		isLoneWord := rows[i].filled(0) < 2 && !passwordChosen
		if absent != "" || l.at[colPassword] < 0 || l.named == 0 || isLoneWord {
			continue
		}
		if l.named > 1 {
			last = min(last, i+1) // this may be a row of group names, with the header just below
		}
		// Spaces are syntax only if the header has one after every separator.
		isSameHeader := l.named == h.best.named && l.line == h.best.line && s.separator == h.best.syntax.separator
		spacesAreSyntax := isSameHeader && s.spaced && h.best.spaced
		if l.named > h.best.named || spacesAreSyntax {
			l.syntax = s
			l.syntax.backslash = l.backslash && rows[i].quoted > 0
			h.best = l
			h.sample = rows[i+1:]
		}
	}
}

// holdsLogin recognises a row of data. No row below it is taken for a header,
// though a login's username and password may be "user" and "password".
func holdsLogin(r row) bool {
	return r.filled(0) > 2 && slices.ContainsFunc(r.cells, hasScheme)
}

// sampleRows returns the first rows of head that are sound and not blank.
func sampleRows(head []byte, s syntax) []row {
	var rows []row
	for scanner := newRowScanner(bytes.NewReader(head), s); len(rows) < 500 && scanner.Scan(); {
		if scanner.row.filled(0) > 0 {
			rows = append(rows, scanner.row)
		}
	}
	if len(head) == sniffSize && len(rows) > 1 {
		rows = rows[:len(rows)-1] // it may be cut short
	}
	return rows
}

// checkComplete refuses a header that leaves in doubt where something is.
func (l layout) checkComplete(sample []row, chosen map[string]string) error {
	missing := func(role, seen string) error {
		return hint.New("no "+role+" column was found, and "+seen,
			fmt.Sprintf("name it with --column %s=HEADER or its number, or pass --column %[1]s= if there is none", role))
	}
	addresses := -1
	for i := range l.width {
		unassigned := !slices.Contains(l.at[:], i) && !slices.Contains(l.known, i)
		if unassigned && holdsAddresses(sample, i) {
			addresses = i
			break
		}
	}
	_, urlChosen := chosen["url"]
	_, userChosen := chosen["username"]
	switch {
	case l.secondPassword > 0:
		return hint.New(fmt.Sprintf("columns %d and %d are both named as the password", l.at[colPassword]+1, l.secondPassword+1), "choose one with --column password=NUMBER")
	case len(chosen) == 0 && l.contradicted(sample):
		return hint.New("the rows do not follow the header: their addresses are not where it puts them",
			"give each column's number with --column url=N --column username=N --column password=N")
	case !userChosen && !l.hasUsername() && len(l.unknown) > 0:
		return missing("username", fmt.Sprintf("the name of column %d is not one that keyturn knows", l.unknown[0]+1))
	case !urlChosen && l.at[colURL] < 0 && addresses >= 0:
		return missing("url", fmt.Sprintf("column %d holds addresses", addresses+1))
	}
	return nil
}

// contradicted reports whether the rows' addresses stand where l has the username
// or password, or labels stand where it has the address.
func (l layout) contradicted(sample []row) bool {
	if holdsAddresses(sample, l.at[colURL]) {
		return false
	}
	labelled := func(r row) bool {
		return isNameOf(r.cell(l.at[colURL]), colURL) && holdsLogin(r)
	}
	addressesMisplaced := mostly(sample, l.at[colUsername], hasScheme) || mostly(sample, l.at[colPassword], hasScheme)
	return addressesMisplaced || slices.ContainsFunc(sample, labelled)
}
