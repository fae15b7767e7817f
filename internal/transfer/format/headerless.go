package format

import (
	"slices"
	"strings"
)

// headerless returns the layout of a table with no header: the one that the
// user gave in numbers, or that of a program known to write none.
func headerless(head []byte, chosen map[string]string) (layout, bool) {
	if len(chosen) > 0 {
		return numbered(head, chosen)
	}
	for _, separator := range []byte(separators) {
		if l, ok := knownOrder(sampleRows(head, syntax{separator: separator})); ok {
			l.syntax.separator = separator
			return l, true
		}
	}
	return layout{}, false
}

// knownOrder recognises the rows of Keeper and of old Dashlane.
func knownOrder(rows []row) (layout, bool) {
	// Narrower rows are no logins, and say nothing of the file: a stray line of a note, say.
	wide := slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return len(r.cells) < 5 })
	if len(wide) == 0 || namesColumns(rows[0]) || namesColumns(wide[0]) { // a header would be another program's
		return layout{}, false
	}
	rows = wide
	// Both apps quote every cell. Keeper's command line and spreadsheets do not, so
	// that the values must show which column is the username.
	quoted := !slices.ContainsFunc(rows, func(r row) bool { return r.quoted < len(r.cells) })
	keeper := fixedLayout(dialect{format: "Keeper CSV", manager: "keeper", ragged: true, guessed: true}, "folder title login password url notes shared")
	named := slices.ContainsFunc(rows, func(r row) bool { return isEmail(r.cell(keeper.at[colUsername])) })
	if (quoted || named) && !slices.ContainsFunc(rows, func(r row) bool { return len(r.cells) < keeper.width }) && keeper.borneOut(rows) {
		return keeper, true
	}
	dashlane := fixedLayout(dialect{format: "Dashlane legacy CSV", manager: "dashlane", guessed: true, rewrite: oneUsername}, "title url login password note")
	var logins []row
	for _, r := range rows {
		if r = oneUsername(&dashlane, r); len(r.cells) == dashlane.width {
			logins = append(logins, r)
		}
	}
	return dashlane, quoted && dashlane.borneOut(logins)
}

// oneUsername takes out the e-mail address that old Dashlane writes between a
// username and the password, if a login has both.
func oneUsername(l *layout, r row) row {
	if user := l.at[colUsername]; len(r.cells) == l.width+1 && isEmail(r.cells[user+1]) {
		r.cells = slices.Concat(r.cells[:user], []string{firstOf(r.cells[user], r.cells[user+1])}, r.cells[user+2:])
	}
	return r
}

// namesColumns reports whether r is a header, though perhaps not a usable one.
func namesColumns(r row) bool {
	l, _ := layoutOf(r, nil)
	return len(l.known) > 1 && !slices.ContainsFunc(r.cells, looksLikeAddress) && (l.at[colURL] >= 0 || len(l.known) > len(l.unknown))
}

// borneOut reports whether l's order of columns fits the values. Most rows with
// an address must have a username and a password that look the part, and a note
// that does not look like either, as it would if the columns lay further right.
func (l layout) borneOut(rows []row) bool {
	word := func(s string) bool { return s != "" && !strings.ContainsAny(s, " \n") }
	balance := 0
	for _, r := range rows {
		password := r.cell(l.at[colPassword])
		switch {
		case !looksLikeAddress(r.cell(l.at[colURL])):
		case word(r.cell(l.at[colUsername])) && password != "" && !isEmail(password) && !hasScheme(password) && !word(r.cell(l.at[colIgnored])):
			balance++
		default:
			balance--
		}
	}
	return balance > 0 && holdsAddresses(rows, l.at[colURL])
}

func fixedLayout(d dialect, names string) layout {
	l, _ := layoutOf(row{cells: strings.Fields(names)}, nil)
	l.dialect, l.syntax = d, syntax{separator: ','}
	return l
}

// numbered takes the separator and width that the most rows agree on.
func numbered(head []byte, chosen map[string]string) (best layout, ok bool) {
	most := 0
	for _, separator := range []byte(separators) {
		s, votes := syntax{separator: separator}, map[int]int{}
		rows := sampleRows(head, s)
		for _, r := range rows {
			l, absent := layoutOf(row{cells: make([]string, len(r.cells))}, chosen)
			if votes[l.width]++; absent == "" && l.at[colPassword] >= 0 && votes[l.width] > most {
				l.syntax = s
				best, most = l, votes[l.width]
			}
		}
		// A header in words that we do not know has no address above the others.
		if url := best.at[colURL]; best.syntax == s && rows[0].cell(url) != "" && !looksLikeAddress(rows[0].cell(url)) && holdsAddresses(rows[1:], url) {
			best.line = rows[0].line
		}
	}
	return best, most > 0
}
