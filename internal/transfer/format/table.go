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
		c.doubt("", "the file has no header for its passwords, so its columns were read in the order of a "+l.format+"; check a few logins")
	}
	rows := newRowScanner(&meter{r: in, used: new(int), limit: 2 * maxBytes, over: errTooBig}, l.syntax)
	for blanks := 0; rows.Scan(); {
		r := rows.row
		if r.line <= l.line {
			continue
		}
		if !r.broken && r.filled(0) == 0 {
			// Spreadsheets pad a table with blank rows, down to their own limit.
			if blanks++; blanks > 1<<20 {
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
		c.doubt(c.member, "this file holds passwords but no logins, and was not read")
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
			if l.line > 0 {
				c.doubt(c.place("line", l.line), "the row has no address, and was taken for a header")
			}
			return l, nil
		case errors.Is(err, errUnknown):
			err = refuseTable(head)
		}
		return layout{}, err
	}
	if err := l.complete(sample, chosen); err != nil {
		return layout{}, err
	}
	for role, found := range [...]bool{colPassword: true, colURL: l.at[colURL] >= 0, colUsername: max(l.at[colUsername], l.at[colEmail]) >= 0} {
		if _, ok := chosen[roleNames[role]]; !ok && !found {
			c.warnings.Add("", fmt.Sprintf("no %s column was found; if there is one, name it with --column %[1]s=HEADER", roleNames[role]))
		}
	}
	c.checkAddresses(&l, sample)
	if l.implied == "" {
		l.width = usualWidth(l, sample)
	}
	return l, nil
}

// usualWidth allows for a writer that ends every row, but not the header, with
// a separator.
func usualWidth(l layout, sample []row) int {
	if len(sample) < 2 || slices.ContainsFunc(sample, func(r row) bool { return len(r.cells) != l.width+1 || r.filled(l.width) > 0 }) {
		return l.width
	}
	return l.width + 1
}

// nextHeader recognises the header of a second file joined to the first.
func (l *layout) nextHeader(r row, chosen map[string]string) (layout, bool) {
	if url := r.cell(l.at[colURL]); l.manager == "enpass" || url == "" || strings.ContainsAny(url, ".:") || len(r.cells) > 50 {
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
	return next, absent == "" && next.named > 2 && min(next.at[colURL], next.at[colUsername], next.at[colPassword]) >= 0
}

func (l *layout) isUnnamed(column int) bool {
	return column >= len(l.header) || strings.Trim(l.header[column], " []") == ""
}

func (c *collector) addRow(l *layout, r row) {
	where := c.place("line", r.line)
	get := func(role role) string {
		if cell := r.cell(l.at[role]); cell != l.noValue {
			return cell
		}
		return ""
	}
	login := Login{
		Where:          where,
		Title:          get(colTitle),
		Username:       l.username(r),
		Password:       get(colPassword),
		Changed:        parseTime(get(colChanged)),
		UnchangedSince: parseTime(get(colModified)),
	}
	address := l.address(r)
	reason := firstOf(l.doubt(r), l.exclusion(get))
	if reason == "" && l.keepass {
		address, reason = resolveRow(&login, address)
	}
	if reason == notALogin {
		c.addOther(login, reason)
		return
	}
	if reason != "" {
		c.skip(where, reason)
		return
	}
	if l.keepass && slices.ContainsFunc(topGroups(get(colGroup)), isBackupGroup) {
		login.place = backups
	}
	if l.manager == "" {
		login.Username = strings.TrimSpace(login.Username) // typed by hand, not saved from a form
	}
	urls := splitURLs(address, l.manyURLs)
	var more []string
	if cell := get(colMoreURLs); cell != "" && json.Unmarshal([]byte(repair(cell)), &more) == nil {
		urls = append(urls, more...)
	}
	if l.at[colURL] < 0 && looksLikeAddress(login.Title) {
		urls = []string{login.Title}
	}
	before := len(c.file.Logins)
	if c.add(login, urls...); len(c.file.Logins) == before {
		return
	}

	if len(r.cells) < l.width && !l.ragged && r.quoted < len(r.cells) {
		c.doubt(where, "the row has fewer cells than the header; check that its password is whole")
	}
	if r.unread && login.Username == "" {
		c.doubt(where, `no username was found, though it may be under a label that keyturn does not know; set it with "keyturn edit ACCOUNT --username NAME"`)
	}
	if l.line == 0 && isEmail(login.Password) {
		c.doubt(where, "the password looks like an e-mail address; check that it is from the right column")
	}
	if login.Changed.IsZero() && firstOf(get(colChanged)) != "" || login.UnchangedSince.IsZero() && firstOf(get(colModified)) != "" {
		c.warnings.Add(where, "a date is neither ISO 8601 nor Unix time, and was left out")
	}
	if containsAny(login.Password, l.escapes...) {
		c.doubt(where, "the password holds "+l.escaped+", so check it")
	}
	if strings.HasPrefix(login.Password, ` "`) && strings.HasSuffix(login.Password, `"`) {
		c.doubt(where, "the password was read with its quotes, as a space comes before them; check it")
	}
	if slices.Contains(r.escaped, l.at[colPassword]) {
		c.doubt(where, `the password's \" was read as a quote; check it`)
	}
	if l.backslash && !l.syntax.backslash && containsAny(login.Password, `\\`, `\"`) {
		c.doubt(where, "the file was saved again after KeePass wrote it, so the password's backslashes were kept as they are; check it")
	}
}

// resolveRow expands the placeholders in a row of KeePass, as far as the row
// itself can. It returns the address, or why the row must be left out.
func resolveRow(l *Login, address string) (resolved, reason string) {
	entry := &keepassEntry{keepassFields: keepassFields{title: l.Title, username: l.Username, password: l.Password, url: address}}
	fields, unresolved := new(keepassIndex).resolve(entry)
	if unresolved != "" {
		return "", unresolvedReason(entry, unresolved) + "; export as XML instead"
	}
	l.Title, l.Username, l.Password = fields.title, fields.username, fields.password
	return fields.url, ""
}

// doubt says why r's cells cannot be matched to the columns, if they cannot.
func (l *layout) doubt(r row) string {
	if r.broken {
		return "its quotes do not pair up"
	}
	needed := max(l.at[colPassword], l.at[colUsername], l.at[colURL]) + 1
	sure := true
	// An address in its place shows that the cells before it are in theirs.
	anchored := l.line == 0 && l.at[colURL] == needed-1 && looksLikeAddress(r.cell(l.at[colURL]))
	switch n := len(r.cells); {
	case l.line == 0 && !l.ragged:
		sure = n == l.width || anchored
	case l.line == 0 && r.quoted < needed && !anchored && hasScheme(r.cell(needed)):
		return "its address stands one cell too far, so it is unclear which is the password"
	case n > l.width:
		// An extra cell may be the rest of a password, unless quotes rule that out.
		sure = l.ragged || r.quoted >= needed
	case n < l.width:
		// Writers drop empty cells at the end, but a stray line of a note is short too.
		sure = n >= needed && (n == l.width-1 || r.quoted == n || looksLikeAddress(r.cell(l.at[colURL])))
	}
	if sure {
		return ""
	}
	return fmt.Sprintf("expected %d cells and found %d, so it is unclear which is the password", l.width, len(r.cells))
}

// exclusion says why a row that was read correctly is no login to keep.
func (l *layout) exclusion(get func(role) string) string {
	kind := fold(get(colType))
	// Whatever its type is called, a row with a password for someone or somewhere is a login.
	whole := get(colPassword) != "" && firstOf(get(colURL), get(colUsername), get(colEmail)) != ""
	switch {
	case l.manager == "safari" && fold(get(colUsername)) == "passwordsnotsaved":
		return neverSaved
	case slices.Contains([]string{"true", "yes", "1"}, fold(get(colTrashed))) || !parseTime(get(colTrashed)).IsZero(),
		l.keepass && inRecycleBin(get(colGroup)):
		return inTrash
	case l.loginType != "" && kind != "" && kind != l.loginType && kind != "1" && !whole,
		slices.Contains(l.notLogins, strings.TrimSpace(get(colURL))):
		return notALogin
	case hasReference(get(colPassword)) || hasReference(get(colUsername)) || hasReference(get(colURL)):
		return "it refers to another entry, which a CSV export does not identify; export as XML instead"
	}
	return ""
}

// inRecycleBin looks where KeePass puts the bin: just below the root group.
func inRecycleBin(path string) bool {
	return slices.ContainsFunc(topGroups(path), func(name string) bool { return recycleBins()[fold(name)] })
}

// splitURLs splits a cell at line ends and, if asked, at each comma that cannot
// be part of the address before it or is followed by a whole new one.
func splitURLs(cell string, commas bool) []string {
	if len(cell) > maxURL {
		return []string{cell}
	}
	var urls []string
	start, inPath := 0, false
	for i := range len(cell) {
		switch b := cell[i]; {
		case b == '\n', b == '\r',
			commas && b == ',' && (!inPath || strings.HasPrefix(cell[i+1:], " ") || hasScheme(cell[i+1:])):
			urls = append(urls, cell[start:i])
			start, inPath = i+1, false
		case b == '?', b == '#', b == '/' && !strings.HasSuffix(cell[:i], ":") && !strings.HasSuffix(cell[:i], ":/"):
			inPath = true
		}
	}
	return append(urls, cell[start:])
}

func containsAny(s string, parts ...string) bool {
	return slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(s, part) })
}
