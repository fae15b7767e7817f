package format

import (
	"fmt"
	"slices"
	"strings"
)

// value returns r's cell for a role, or "" if the program wrote that there is none.
func (l *layout) value(r row, role role) string {
	if cell := r.cell(l.at[role]); cell != l.noValue {
		return cell
	}
	return ""
}

func (c *collector) addRow(l *layout, r row) {
	login := Login{
		Where:          c.where("line", r.line),
		Title:          l.value(r, colTitle),
		Username:       l.username(r),
		Password:       l.value(r, colPassword),
		Changed:        parseTime(l.value(r, colChanged)),
		UnchangedSince: parseTime(l.value(r, colModified)),
	}
	address := l.address(r)
	reason := firstOf(l.misalignment(r), l.exclusion(r))
	if reason == "" && l.keepass {
		address, reason = resolveRow(&login, address)
	}
	if reason == notALogin {
		c.addOther(login, reason)
		return
	}
	if reason != "" {
		c.skip(login.Where, reason)
		return
	}
	if l.keepass && slices.ContainsFunc(topGroups(l.value(r, colGroup)), isBackupGroup) {
		login.place = backups
	}
	if l.manager == "" {
		login.Username = strings.TrimSpace(login.Username) // typed by hand, not saved from a form
	}
	urls := splitURLs(address, l.manyURLs)
	var more []string
	if cell := l.value(r, colMoreURLs); cell != "" && decodes([]byte(repair(cell)), &more) {
		urls = append(urls, more...)
	}
	if l.at[colURL] < 0 && looksLikeAddress(login.Title) {
		urls = []string{login.Title}
	}
	before := len(c.file.Logins)
	c.add(login, urls...)
	if len(c.file.Logins) > before {
		c.checkRow(l, r, login)
	}
}

// checkRow warns of the ways in which a row that was taken may have been misread.
func (c *collector) checkRow(l *layout, r row, login Login) {
	where, password := login.Where, login.Password
	if len(r.cells) < l.width && !l.ragged && !r.allQuoted() {
		c.warnUnsure(where, "the row has fewer cells than the header; check that its password is whole")
	}
	if r.unread && login.Username == "" {
		c.warnUnsure(where, `no username was found, though it may be under a label that keyturn does not know; set it with "keyturn edit LOGIN --username NAME"`)
	}
	if !l.hasHeader() && isEmail(password) {
		c.warnUnsure(where, "the password looks like an e-mail address; check that it is from the right column")
	}
	badChanged := login.Changed.IsZero() && firstOf(l.value(r, colChanged)) != ""
	badModified := login.UnchangedSince.IsZero() && firstOf(l.value(r, colModified)) != ""
	if badChanged || badModified {
		c.warnings.Add(where, "a date is neither ISO 8601 nor Unix time, and was left out")
	}
	if containsAny(password, l.escapes...) {
		c.warnUnsure(where, "the password holds "+l.escaped+", so check it")
	}
	if strings.HasPrefix(password, ` "`) && strings.HasSuffix(password, `"`) {
		c.warnUnsure(where, "the password was read with its quotes, as a space comes before them; check it")
	}
	if slices.Contains(r.escaped, l.at[colPassword]) {
		c.warnUnsure(where, `the password's \" was read as a quote; check it`)
	}
	if l.backslash && !l.syntax.backslash && containsAny(password, `\\`, `\"`) {
		c.warnUnsure(where, "the file was saved again after KeePass wrote it, so the password's backslashes were kept as they are; check it")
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

func (l *layout) hasHeader() bool { return l.line > 0 }

// misalignment says why r's cells cannot be matched to the columns, if they cannot.
func (l *layout) misalignment(r row) string {
	if r.broken {
		return "its quotes do not pair up"
	}
	found := len(r.cells)
	// needed counts the cells up to the last that holds a part of the login.
	needed := max(l.at[colPassword], l.at[colUsername], l.at[colURL]) + 1
	neededAreQuoted := r.quoted >= needed
	hasAddress := looksLikeAddress(r.cell(l.at[colURL]))
	// An address in its place shows that the cells before it are in theirs.
	anchored := l.at[colURL] == needed-1 && hasAddress

	aligned := true
	switch {
	case !l.hasHeader() && !l.ragged:
		aligned = found == l.width || anchored
	case !l.hasHeader() && !neededAreQuoted && !anchored && hasScheme(r.cell(needed)):
		return "its address stands one cell too far, so it is unclear which is the password"
	case found > l.width:
		// An extra cell may be the rest of a password, unless quotes rule that out.
		aligned = l.ragged || neededAreQuoted
	case found < l.width:
		// Writers drop empty cells at the end, but a stray line of a note is short too.
		isRealRow := found == l.width-1 || r.allQuoted() || hasAddress
		aligned = found >= needed && isRealRow
	}
	if aligned {
		return ""
	}
	return fmt.Sprintf("expected %d cells and found %d, so it is unclear which is the password", l.width, found)
}

// exclusion says why a row that was read correctly is no login to keep.
func (l *layout) exclusion(r row) string {
	password, username, url := l.value(r, colPassword), l.value(r, colUsername), l.value(r, colURL)
	trashed := l.value(r, colTrashed)
	isTrashed := slices.Contains([]string{"true", "yes", "1"}, fold(trashed)) || !parseTime(trashed).IsZero()
	kind := fold(l.value(r, colType))
	isOtherType := l.loginType != "" && !slices.Contains([]string{"", "1", l.loginType}, kind)
	// Whatever its type is called, a row with a password and a username or address is a login.
	isWhole := password != "" && firstOf(url, username, l.value(r, colEmail)) != ""
	switch {
	case l.manager == "safari" && fold(username) == "passwordsnotsaved":
		return neverSaved
	case isTrashed, l.keepass && inRecycleBin(l.value(r, colGroup)):
		return inTrash
	case isOtherType && !isWhole, slices.Contains(l.notLogins, strings.TrimSpace(url)):
		return notALogin
	case hasReference(password), hasReference(username), hasReference(url):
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
	start := 0
	inPath := false
	for i := range len(cell) {
		before, b, after := cell[:i], cell[i], cell[i+1:]
		isJoiningComma := commas && b == ',' && (!inPath || strings.HasPrefix(after, " ") || hasScheme(after))
		followsScheme := strings.HasSuffix(before, ":") || strings.HasSuffix(before, ":/")
		switch {
		case b == '\n', b == '\r', isJoiningComma:
			urls = append(urls, cell[start:i])
			start = i + 1
			inPath = false
		case b == '?', b == '#', b == '/' && !followsScheme:
			inPath = true
		}
	}
	return append(urls, cell[start:])
}

func containsAny(s string, parts ...string) bool {
	return slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(s, part) })
}
