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
func knownOrder(all []row) (layout, bool) {
	// Narrower rows, such as a stray line of a note, are no logins and say nothing of the file.
	rows := slices.DeleteFunc(slices.Clone(all), func(r row) bool { return len(r.cells) < 5 })
	if len(rows) == 0 || namesColumns(all[0]) || namesColumns(rows[0]) { // a header would be another program's
		return layout{}, false
	}
	// Both apps quote every cell. Keeper's command line and spreadsheets do not, so
	// then the values must show which column is the username.
	allQuoted := !slices.ContainsFunc(rows, func(r row) bool { return !r.allQuoted() })

	keeper := fixedLayout(dialect{format: "Keeper CSV", manager: "keeper", ragged: true, guessed: true}, "folder title login password url notes shared")
	hasEmail := slices.ContainsFunc(rows, func(r row) bool { return isEmail(r.cell(keeper.at[colUsername])) })
	tooNarrow := slices.ContainsFunc(rows, func(r row) bool { return len(r.cells) < keeper.width })
	if (allQuoted || hasEmail) && !tooNarrow && keeper.fitsValues(rows) {
		return keeper, true
	}

	dashlane := fixedLayout(dialect{format: "Dashlane legacy CSV", manager: "dashlane", guessed: true, rewrite: oneUsername}, "title url login password note")
	var logins []row
	for _, r := range rows {
		login := oneUsername(&dashlane, r)
		if len(login.cells) == dashlane.width {
			logins = append(logins, login)
		}
	}
	return dashlane, allQuoted && dashlane.fitsValues(logins)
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
	if len(l.known) < 2 || slices.ContainsFunc(r.cells, looksLikeAddress) {
		return false
	}
	return l.at[colURL] >= 0 || len(l.known) > len(l.unknown)
}

// fitsValues reports whether l's order of columns fits the values. Most rows with
// an address must have a plausible username and password, and a note that is no
// single word, as it would be if the columns lay further right.
func (l layout) fitsValues(rows []row) bool {
	isWord := func(s string) bool { return s != "" && !strings.ContainsAny(s, " \n") }
	balance := 0
	for _, r := range rows {
		password := r.cell(l.at[colPassword])
		isPassword := password != "" && !isEmail(password) && !hasScheme(password)
		username, note := r.cell(l.at[colUsername]), r.cell(l.at[colIgnored])
		switch {
		case !looksLikeAddress(r.cell(l.at[colURL])):
		case isWord(username) && isPassword && !isWord(note):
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
		s := syntax{separator: separator}
		rows := sampleRows(head, s)
		votes := map[int]int{}
		for _, r := range rows {
			l, absent := layoutOf(row{cells: make([]string, len(r.cells))}, chosen)
			votes[l.width]++
			if absent == "" && l.at[colPassword] >= 0 && votes[l.width] > most {
				l.syntax = s
				best = l
				most = votes[l.width]
			}
		}
		if best.syntax == s && startsWithHeader(rows, best.at[colURL]) {
			best.line = rows[0].line
		}
	}
	return best, most > 0
}

// startsWithHeader recognises a header in unknown words: it has text that is no
// address above a column of addresses.
func startsWithHeader(rows []row, urlColumn int) bool {
	first := rows[0].cell(urlColumn)
	return first != "" && !looksLikeAddress(first) && holdsAddresses(rows[1:], urlColumn)
}
