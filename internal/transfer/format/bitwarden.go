package format

import (
	"strings"
	"time"
)

type bitwardenItem struct {
	ID, Type, Name, RevisionDate, DeletedDate text

	Login struct {
		Username, Password, PasswordRevisionDate text
		URIs                                     []struct{ URI, Match text }
		Fido2Credentials                         []struct{ RpID, UserName text }
	}
	Fields          []struct{ Name text }
	PasswordHistory []struct{ Password, LastUsedDate text }
}

func (it *bitwardenItem) fits() bool { return consistsOf(string(it.Type), digits+".") }

func (it *bitwardenItem) addTo(c *collector, l Login) {
	c.record.id = string(it.ID)
	l.Title, l.UnchangedSince = string(it.Name), it.RevisionDate.time()
	switch {
	case it.DeletedDate.set():
		c.skip(l.Where, inTrash)
		return
	case it.Type != "" && !it.Type.is("1"):
		c.addOther(l, notALogin)
		return
	}
	l.ID, l.Changed = string(it.ID), it.changed()
	l.Username, l.Password = string(it.Login.Username), string(it.Login.Password)
	urls := it.addresses()
	if keys := it.Login.Fido2Credentials; len(keys) > 0 {
		l.HasPasskey = true
		if l.Password == "" {
			l.Username = firstOf(it.Login.Username, keys[0].UserName)
			urls = append([]string{string(keys[0].RpID)}, urls...)
		}
	}
	c.add(l, urls...)
}

// addresses leaves out those that the login must never be filled in at. Regular
// expressions go last, as they name no site.
func (it *bitwardenItem) addresses() []string {
	const regularExpression, never = "4", "5"
	var urls, patterns []string
	for _, u := range it.Login.URIs {
		switch {
		case u.Match.is(never):
		case u.Match.is(regularExpression):
			patterns = append(patterns, string(u.URI))
		default:
			urls = append(urls, string(u.URI))
		}
	}
	return append(urls, patterns...)
}

// changed returns when the last password was replaced. The history also holds
// old values of hidden fields, as "name: value"; where the newest entry could be
// either, the date is unknown.
func (it *bitwardenItem) changed() time.Time {
	if t := it.Login.PasswordRevisionDate.time(); !t.IsZero() {
		return t
	}
	fields := map[string]bool{}
	for _, f := range it.Fields {
		fields[string(f.Name)] = true
	}
	var ofPassword, ofEither time.Time
	for _, past := range it.PasswordHistory {
		name, _, hasName := strings.Cut(string(past.Password), ": ")
		switch {
		case !hasName:
			ofPassword = later(ofPassword, past.LastUsedDate.time())
		case !fields[name]:
			ofEither = later(ofEither, past.LastUsedDate.time())
		}
	}
	if ofEither.After(ofPassword) {
		return time.Time{}
	}
	return ofPassword
}
