package format

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"keyturn/internal/hint"
	"keyturn/internal/plain"
)

// A layout says how to read a table's rows.
type layout struct {
	dialect
	syntax syntax
	// line is the header's, or 0 if there is none.
	line  int
	width int
	// at holds each role's column, or -1.
	at [roleCount]int
	// alternates holds each role's further columns, for rows whose own is blank.
	alternates [roleCount][]int
	// header has the columns' names as written.
	header []string
	// named counts the roles among roleNames and email that were found by name.
	named int
	// accented counts the known names that have letters beyond ASCII.
	accented int
	// unknown lists the columns whose names mean nothing to us.
	unknown []int
	// known lists those whose names we know, used or not.
	known []int
	// spaced is set if every name but the first begins with a space.
	spaced bool
	// secondPassword is another column with the name of the password's, or 0.
	secondPassword int
}

func checkRoles(columns map[string]string) error {
	for name := range columns {
		if !slices.Contains(roleNames[:], name) {
			return hint.New(fmt.Sprintf("%q is not the role of a column", plain.Text(name)), "use --column ROLE=HEADER with url, username, password or title")
		}
	}
	return nil
}

// layoutOf reads r as a header. It also returns the first role in chosen whose
// column is not there.
func layoutOf(r row, chosen map[string]string) (l layout, absent string) {
	names := make([]string, len(r.cells))
	for i, cell := range r.cells {
		names[i] = fold(cell)
	}
	d := dialectOf(names)
	if d.implied != "" {
		for names[len(names)-1] == "" {
			names = names[:len(names)-1]
		}
		names = append(names, strings.Fields(d.implied)...)
	}
	l = layout{dialect: d, line: r.line, width: len(names), spaced: isSpaced(r), header: r.cells}
	for i := range l.at {
		l.at[i] = -1
	}
	absent = l.assignChosen(chosen)
	l.assignByName(names, chosen)

	// "Account" is the username, if no other column is and another names the site.
	account := slices.Index(names, "account")
	_, usernameChosen := chosen["username"]
	namesSite := account == l.at[colTitle] && l.at[colURL] < 0
	if account >= 0 && !l.hasUsername() && !usernameChosen && !namesSite {
		l.at[colUsername] = account
	}
	return l, absent
}

// isSpaced reports whether a space follows each of r's separators.
func isSpaced(r row) bool {
	unspaced := func(cell string) bool { return cell != "" && cell[0] != ' ' }
	return len(r.cells) > 1 && !slices.ContainsFunc(r.cells[1:], unspaced)
}

func (l *layout) hasUsername() bool { return l.at[colUsername] >= 0 || l.at[colEmail] >= 0 }

// assignChosen places the columns that the user gave, by number or by name. It
// returns the first role whose column is not there.
func (l *layout) assignChosen(chosen map[string]string) (absent string) {
	for role, roleName := range roleNames {
		choice := chosen[roleName]
		if choice == "" {
			continue
		}
		number, err := strconv.Atoi(choice)
		if err == nil && number >= 1 && number <= l.width {
			l.at[role] = number - 1
			continue
		}
		l.at[role] = slices.IndexFunc(l.header, func(cell string) bool {
			return strings.EqualFold(strings.TrimSpace(repair(cell)), strings.TrimSpace(choice))
		})
		if l.at[role] >= 0 {
			l.named++
		} else if absent == "" {
			absent = roleName
		}
	}
	return absent
}

// assignByName gives each role that the user left open its best-named column.
func (l *layout) assignByName(names []string, chosen map[string]string) {
	chosenColumns := l.at
	header := row{cells: l.header}
	for i, name := range names {
		m, known := meaningOf(name)
		columnChosen := slices.Contains(chosenColumns[:], i)
		if !known {
			if name != "" && !columnChosen {
				l.unknown = append(l.unknown, i)
			}
			continue
		}
		l.known = append(l.known, i)
		if hasLetterBeyondASCII(header.cell(i)) {
			l.accented++
		}

		choice, roleChosen := m.role.choice(chosen)
		current := l.at[m.role]
		switch {
		case roleChosen || columnChosen:
			// A column chosen by number still shows that this row is a header.
			_, err := strconv.Atoi(choice)
			if err == nil && current == i {
				l.named++
			}
		case current < 0:
			l.at[m.role] = i
			if m.role <= colEmail {
				l.named++
			}
		case outranks(name, names[current]):
			l.at[m.role] = i
			l.alternates[m.role] = append(l.alternates[m.role], current)
		case m.role == colPassword && name == names[current]:
			l.secondPassword = i
		default:
			l.alternates[m.role] = append(l.alternates[m.role], i)
		}
	}
}

// choice returns the column that the user gave for r, if they gave one.
func (r role) choice(chosen map[string]string) (column string, ok bool) {
	if int(r) >= len(roleNames) {
		return "", false
	}
	column, ok = chosen[roleNames[r]]
	return column, ok
}

func hasLetterBeyondASCII(s string) bool {
	return strings.ContainsFunc(s, func(r rune) bool { return r > unicode.MaxASCII && unicode.IsLetter(r) })
}

func outranks(name, other string) bool {
	a, _ := meaningOf(name)
	b, _ := meaningOf(other)
	return a.rank < b.rank
}

// username returns the first that r holds.
func (l *layout) username(r row) string {
	columns := slices.Concat([]int{l.at[colUsername], l.at[colEmail]}, l.alternates[colUsername], l.alternates[colEmail])
	for _, i := range columns {
		if cell := r.cell(i); strings.TrimSpace(cell) != "" && cell != l.noValue {
			return cell
		}
	}
	return ""
}

// address returns the cell with r's addresses, or another column's if that is blank.
func (l *layout) address(r row) string {
	if cell := r.cell(l.at[colURL]); strings.TrimSpace(cell) != "" && cell != l.noValue {
		return cell
	}
	for _, i := range l.alternates[colURL] {
		if isWebAddress(r.cell(i)) {
			return r.cell(i)
		}
	}
	return ""
}
