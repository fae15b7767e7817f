package format

import "strings"

// unpackZoho takes the username and password from the "Label:value" lines of
// Zoho Vault's SecretData cell, and puts them in the two implied columns.
func unpackZoho(l *layout, r row) row {
	cells := make([]string, l.width)
	copy(cells[:l.width-2], r.cells)
	for line := range strings.Lines(r.cell(l.at[colPacked])) {
		label, value, _ := strings.Cut(strings.TrimRight(line, "\r\n"), ":")
		if m, ok := meanings()[fold(label)]; ok && (m.role == colUsername || m.role == colPassword) && cells[l.at[m.role]] == "" {
			cells[l.at[m.role]] = value
		}
	}
	return row{line: r.line, cells: cells}
}
