package format

import (
	"strings"
	"time"
)

type bitwardenItem struct {
	ID, Type, Name, RevisionDate, DeletedDate text

	Login struct {
		Username, Password, PasswordRevisionDate text
		URIs                                     []struct{ URI text }
		Fido2Credentials                         []struct{ RpID, UserName text }
	}
	Fields          []struct{ Name text }
	PasswordHistory []struct{ Password, LastUsedDate text }
}

func (it *bitwardenItem) fits() bool { return strings.Trim(string(it.Type), "0123456789.") == "" }

func (it *bitwardenItem) addTo(c *collector, l Login) {
	switch {
	case it.DeletedDate.set():
		c.skip(l.Where, inTrash)
		return
	case it.Type != "" && !it.Type.is("1"):
		c.skip(l.Where, notALogin)
		return
	}
	l.Title, l.Username, l.Password = string(it.Name), string(it.Login.Username), string(it.Login.Password)
	l.ID = string(it.ID)
	l.Changed, l.UnchangedSince = it.changed(), it.RevisionDate.time()
	var urls []string
	for _, u := range it.Login.URIs {
		urls = append(urls, string(u.URI))
	}
	if keys := it.Login.Fido2Credentials; len(keys) > 0 {
		if l.HasPasskey = true; l.Password == "" {
			l.Username, urls = firstOf(it.Login.Username, keys[0].UserName), append([]string{string(keys[0].RpID)}, urls...)
		}
	}
	c.add(l, urls...)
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
	var sure, unsure time.Time
	for _, past := range it.PasswordHistory {
		if name, _, found := strings.Cut(string(past.Password), ": "); !found {
			sure = later(sure, past.LastUsedDate.time())
		} else if !fields[name] {
			unsure = later(unsure, past.LastUsedDate.time())
		}
	}
	if unsure.After(sure) {
		return time.Time{}
	}
	return sure
}
