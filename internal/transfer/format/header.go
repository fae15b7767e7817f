package format

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"keyturn/internal/hint"
	"keyturn/internal/plain"
	"keyturn/internal/site"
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
	// rival is a second column with the name of the password's, or 0.
	rival int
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
	names, spaced := make([]string, len(r.cells)), len(r.cells) > 1
	for i, cell := range r.cells {
		names[i], spaced = fold(cell), spaced && (i == 0 || cell == "" || cell[0] == ' ')
	}
	d := dialectOf(names)
	if d.implied != "" {
		for names[len(names)-1] == "" {
			names = names[:len(names)-1]
		}
		names = append(names, strings.Fields(d.implied)...)
	}
	l = layout{dialect: d, line: r.line, width: len(names), spaced: spaced, header: r.cells}
	for i := range l.at {
		l.at[i] = -1
	}
	var fixed [roleCount]bool
	for i, role := range roleNames {
		name, ok := chosen[role]
		if fixed[i] = ok; name == "" {
			continue
		}
		l.at[i] = slices.IndexFunc(r.cells, func(cell string) bool {
			return strings.EqualFold(strings.TrimSpace(repair(cell)), strings.TrimSpace(name))
		})
		if n, err := strconv.Atoi(name); err == nil && n >= 1 && n <= len(names) {
			l.at[i] = n - 1
		} else if l.at[i] >= 0 {
			l.named++
		} else if absent == "" {
			absent = role
		}
	}
	taken := l.at
	for i, name := range names {
		m, known := meaningOf(name)
		held := l.at[m.role]
		if known && strings.ContainsFunc(r.cell(i), func(r rune) bool { return r > unicode.MaxASCII && unicode.IsLetter(r) }) {
			l.accented++
		}
		if known {
			l.known = append(l.known, i)
		}
		switch {
		case !known:
			if name != "" && !slices.Contains(taken[:], i) {
				l.unknown = append(l.unknown, i)
			}
		case fixed[m.role] || slices.Contains(taken[:], i):
			// A column chosen by number still shows that this row is a header.
			if _, err := strconv.Atoi(chosen[roleNames[min(m.role, colTitle)]]); err == nil && held == i {
				l.named++
			}
		case held < 0:
			if l.at[m.role] = i; m.role <= colEmail {
				l.named++
			}
		case outranks(name, names[held]):
			l.at[m.role] = i
			l.alternates[m.role] = append(l.alternates[m.role], held)
		case m.role == colPassword && name == names[held]:
			l.rival = i
		default:
			l.alternates[m.role] = append(l.alternates[m.role], i)
		}
	}
	// "Account" is who signs in, where something else says to what.
	if i := slices.Index(names, "account"); i >= 0 && l.at[colUsername] < 0 && l.at[colEmail] < 0 && !fixed[colUsername] && (i != l.at[colTitle] || l.at[colURL] >= 0) {
		l.at[colUsername] = i
	}
	return l, absent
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

// separators are those that a table may use.
const separators = ",;\t|"

// findLayout looks through the start of a table for its header, trying each
// separator, and returns the rows below it as a sample.
func findLayout(head []byte, chosen map[string]string) (best layout, sample []row, problem error) {
	problem = errUnknown
	_, byHand := chosen["password"]
	for _, separator := range []byte(separators) {
		for _, spaced := range []bool{false, true} {
			s := syntax{separator: separator, spaced: spaced}
			rows := sampleRows(head, s)
			for i, last := 0, min(len(rows), 50)-1; i <= last && !holdsLogin(rows[i]); i++ {
				l, absent := layoutOf(rows[i], chosen)
				if absent != "" && l.named > 0 {
					problem = hint.New(fmt.Sprintf("the table has no column %q to use as the %s", plain.Text(chosen[absent]), absent), "spell it as the header does, or give the column's number")
				}
				if absent != "" || l.at[colPassword] < 0 || l.named == 0 || !byHand && rows[i].filled(0) < 2 {
					continue
				}
				if l.named > 1 {
					last = min(last, i+1) // this may be a row of group names above the header
				}
				// Spaces are syntax only if the header has one after every separator.
				if l.named > best.named || l.named == best.named && spaced && l.line == best.line && separator == best.syntax.separator && best.spaced {
					l.syntax = s
					l.syntax.backslash = l.backslash && rows[i].quoted > 0
					best, sample = l, rows[i+1:]
				}
			}
		}
	}
	if best.named == 0 {
		return layout{}, nil, problem
	}
	return best, sample, nil
}

// holdsLogin ends the search for a header: a login's password may be "password".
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

// complete refuses a header that leaves in doubt where something is.
func (l layout) complete(sample []row, chosen map[string]string) error {
	missing := func(role, seen string) error {
		return hint.New("no "+role+" column was found, and "+seen,
			fmt.Sprintf("name it with --column %s=HEADER or its number, or pass --column %[1]s= if there is none", role))
	}
	addresses := -1
	for i := range l.width {
		if addresses < 0 && !slices.Contains(l.at[:], i) && !slices.Contains(l.known, i) && holdsAddresses(sample, i) {
			addresses = i
		}
	}
	_, urlChosen := chosen["url"]
	_, userChosen := chosen["username"]
	switch {
	case l.rival > 0:
		return hint.New(fmt.Sprintf("columns %d and %d are both named as the password", l.at[colPassword]+1, l.rival+1), "choose one with --column password=NUMBER")
	case len(chosen) == 0 && l.contradicted(sample):
		return hint.New("the rows do not follow the header: their addresses are not where it puts them",
			"give each column's number with --column url=N --column username=N --column password=N")
	case !userChosen && l.at[colUsername] < 0 && l.at[colEmail] < 0 && len(l.unknown) > 0:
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
		m, ok := meanings()[fold(r.cell(l.at[colURL]))]
		return ok && m.role == colURL && holdsLogin(r)
	}
	return mostly(sample, l.at[colUsername], hasScheme) || mostly(sample, l.at[colPassword], hasScheme) || slices.ContainsFunc(sample, labelled)
}

// holdsAddresses reports whether most values in a column are addresses.
func holdsAddresses(rows []row, column int) bool { return mostly(rows, column, looksLikeAddress) }

func mostly(rows []row, column int, holds func(string) bool) bool {
	balance := 0
	for _, r := range rows {
		if cell := r.cell(column); holds(cell) {
			balance++
		} else if cell != "" {
			balance--
		}
	}
	return balance > 0
}

func looksLikeAddress(s string) bool {
	if hasScheme(s) {
		return true
	}
	origin, err := site.Parse(s)
	return err == nil && strings.Contains(origin.Host, ".") && (site.IsIP(origin.Host) || strings.Trim(origin.Host, "0123456789.-") != "")
}

func hasScheme(s string) bool {
	scheme, _, found := strings.Cut(strings.TrimSpace(s[:min(len(s), 40)]), "://")
	return found && scheme != "" && strings.Trim(strings.ToLower(scheme), "abcdefghijklmnopqrstuvwxyz0123456789+-") == ""
}

func isEmail(s string) bool {
	user, host, _ := strings.Cut(s, "@")
	dot := strings.LastIndexByte(host, '.')
	return user != "" && dot > 0 && len(host)-dot > 2 && strings.Trim(strings.ToLower(host[dot+1:]), "abcdefghijklmnopqrstuvwxyz") == "" && !strings.Contains(s, " ")
}
