package format

import (
	"slices"
	"strings"
)

// enpassLayout recognises Enpass's CSV, in which a row is a title and then
// labels and values in turn.
func enpassLayout(head []byte) (layout, bool) {
	l := fixedLayout(dialect{format: "Enpass CSV", manager: "enpass", labelled: true, rewrite: unlabel}, "password url username title email")
	for _, separator := range []byte(separators) {
		l.syntax.separator = separator
		r, found := firstEnpassRow(sampleRows(head, l.syntax))
		if !found {
			continue
		}
		if isEnpassHeader(r) {
			l.line = r.line
		} else {
			l.syntax.spaced = isSpaced(r)
		}
		return l, true
	}
	return layout{}, false
}

// firstEnpassRow returns the row that proves the format. Any one row could pass
// for another table's header, so it takes Enpass's own header, a row whose
// values fit its labels, or a second row with labels.
func firstEnpassRow(rows []row) (row, bool) {
	if mostlyValuesFirst(rows) {
		return row{}, false
	}
	var earlier []string
	for _, r := range rows {
		hasLabels, valuesFit := labelsOf(r)
		isSecond := earlier != nil && !slices.Equal(earlier, r.cells)
		switch {
		case isEnpassHeader(r), hasLabels && valuesFit, hasLabels && isSecond:
			return r, true
		case isOrdinaryHeader(r):
			return row{}, false
		case hasLabels:
			earlier = r.cells
		}
	}
	return row{}, false
}

func isEnpassHeader(r row) bool {
	return fold(r.cell(0)) == "title" && fold(r.cell(1)) == "field" && fold(r.cell(2)) == "value"
}

// isOrdinaryHeader recognises a row that has a column's name where Enpass has a value.
func isOrdinaryHeader(r row) bool {
	header, _ := layoutOf(r, nil)
	isValuePosition := func(column int) bool { return column > 0 && column%2 == 0 }
	return header.at[colPassword] >= 0 && header.named > 1 && slices.ContainsFunc(header.at[:colMoreURLs], isValuePosition)
}

// mostlyValuesFirst reports whether more addresses stand before a label for one
// than after it, as they would in a table of another kind.
func mostlyValuesFirst(rows []row) bool {
	balance := 0
	for _, r := range rows {
		for i := 1; i+1 < len(r.cells); i += 2 {
			before, label, after := r.cells[i-1], r.cells[i], r.cells[i+1]
			switch {
			case !isNameOf(label, colURL):
			case looksLikeAddress(after):
				balance--
			case hasScheme(before) && after != "":
				balance++
			}
		}
	}
	return balance > 0
}

// labelsOf reports whether r has a login's labels in Enpass's places, and
// whether a value is plainly what its label says.
func labelsOf(r row) (hasLabels, valuesFit bool) {
	var hasPassword, hasOther bool
	for i := 1; i+1 < len(r.cells); i += 2 {
		label, value := r.cells[i], r.cells[i+1]
		fits := false
		switch {
		case isNameOf(label, colPassword):
			hasPassword = true
			// Enpass stars the label of a concealed field.
			_, valueIsName := meanings()[fold(value)]
			fits = strings.Contains(label, "*") && !valueIsName
		case isNameOf(label, colURL):
			hasOther = true
			fits = looksLikeAddress(value)
		case isNameOf(label, colUsername), isNameOf(label, colEmail):
			hasOther = true
			fits = isEmail(value)
		}
		valuesFit = valuesFit || fits
	}
	return hasPassword && hasOther, valuesFit
}

// unlabel turns a row of labels and values into one with a cell for each role.
func unlabel(_ *layout, r row) row {
	cells, unread := make([]string, colEmail+1), false
	cells[colTitle] = r.cell(0)
	for i := 1; i+1 < len(r.cells); i += 2 {
		switch m, ok := meanings()[fold(r.cells[i])]; {
		case !ok:
			unread = unread || r.cells[i+1] != ""
		case m.role > colEmail:
		case m.role == colURL:
			cells[colURL] += "\n" + r.cells[i+1]
		case cells[m.role] == "":
			cells[m.role] = r.cells[i+1]
		}
	}
	return row{line: r.line, cells: cells, unread: unread}
}
