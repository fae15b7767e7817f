package format

import (
	"slices"
	"strings"
)

// Each format knows where its logins keep their password. But passwords also
// stand in records of other types, in custom fields and in notes. So before any
// format leaves a record out, this file searches all of it, by one rule:
//
//   - One labelled password, with a username or an address, makes it a login.
//   - Any other sign of a password marks it Lost, so that the file is kept.

// A record is the row, item or entry that is being read.
type record struct {
	// id is as in Login, where the format has one.
	id string
	// search passes all that the record holds to l. It runs only if needed.
	search func(l *leftovers)
}

// leftovers are the parts of a login that were found in a record by their labels.
type leftovers struct {
	// password is the first one, and ambiguous is set if another differs from it.
	password  string
	ambiguous bool

	username, email, address string
	// inProse is set if free text has a line such as "Password: …".
	inProse bool
}

// addOther deals with a record in which its format finds no login. reason is
// notALogin or noPassword.
func (c *collector) addOther(l Login, reason string, urls ...string) {
	var found leftovers
	if c.record.search != nil {
		c.record.search(&found)
	}
	l.Username = firstOf(l.Username, found.username, found.email)
	if firstOf(urls...) == "" {
		urls = []string{found.address}
	}
	isForSomeone := l.Username != "" || firstOf(urls...) != ""
	switch {
	case found.password != "" && !found.ambiguous && isForSomeone:
		// Without its id, a linked manager is not asked to write the field that is empty.
		l.Password, l.ID = found.password, ""
		c.add(l, urls...)
	case !found.holdsPassword():
		c.skip(l.Where, reason)
	case reason == noPassword:
		c.skip(l.Where, "no password in its usual place, but it holds one elsewhere")
	default:
		c.skip(l.Where, "not a login, but it holds a password")
	}
}

func (l *leftovers) holdsPassword() bool { return l.password != "" || l.inProse }

// field takes a value with its label.
func (l *leftovers) field(value, label string) {
	if !l.labelled(value, label) {
		l.text(value)
	}
}

// labelled takes a value if one of its labels, such as its name or its type,
// makes it a part of a login.
func (l *leftovers) labelled(value string, labels ...string) (taken bool) {
	if strings.TrimSpace(value) == "" {
		return false
	}
	has := func(r role) bool {
		return slices.ContainsFunc(labels, func(label string) bool { return isNameOf(label, r) })
	}
	switch {
	case slices.ContainsFunc(labels, namesPassword):
		l.add(leftovers{password: value})
	case has(colUsername):
		l.add(leftovers{username: value})
	case has(colEmail):
		l.add(leftovers{email: value})
	case has(colURL) && len(value) <= maxURL && isWebAddress(value):
		l.add(leftovers{address: value})
	default:
		return false
	}
	return true
}

// text takes a note, which may hold "Label: value" lines.
func (l *leftovers) text(note string) {
	// LastPass keeps the fields of a server or a database so. Anything else was typed by hand.
	isForm := strings.HasPrefix(note, "NoteType:")
	for line := range strings.Lines(note) {
		label, value, _ := strings.Cut(strings.TrimRight(line, "\r\n"), ":")
		switch {
		case strings.TrimSpace(value) == "":
		case isForm && label == "Notes": // the last field, which is free text
			isForm = false
			inner, _, _ := strings.Cut(value, ":")
			l.inProse = l.inProse || namesPassword(inner)
		case isForm:
			l.labelled(value, label)
		case namesPassword(label):
			l.inProse = true
		}
	}
}

// add takes what other has and l lacks.
func (l *leftovers) add(other leftovers) {
	differ := l.password != "" && other.password != "" && l.password != other.password
	l.ambiguous = l.ambiguous || other.ambiguous || differ
	l.inProse = l.inProse || other.inProse
	l.password = firstOf(l.password, other.password)
	l.username = firstOf(l.username, other.username)
	l.email = firstOf(l.email, other.email)
	l.address = firstOf(l.address, other.address)
}

// namesPassword also takes longer labels, such as "Admin password" and "wifi_passphrase".
func namesPassword(label string) bool {
	folded := fold(label)
	return isNameOf(label, colPassword) || strings.HasSuffix(folded, "password") || strings.HasSuffix(folded, "passphrase")
}
