package format

import (
	"bufio"
	"bytes"
	"errors"
	"io"
)

// onePasswordItem is an item of a 1PUX archive's export.data.
type onePasswordItem struct {
	// Item wraps the rest in early files.
	Item *onePasswordItem

	CategoryUUID, State, Trashed, UpdatedAt text

	Overview struct {
		Title, URL text
		URLs       []struct{ URL text }
	}
	Details struct {
		onePasswordSecrets
		LoginFields []onePasswordField
	}
}

// onePasswordSecrets is the part of an item that 1PUX and 1PIF share.
type onePasswordSecrets struct {
	Password        text
	PasswordHistory []struct{ Time text }
	Passkey         *ignored
}

type onePasswordField struct{ Designation, FieldType, Type, Value text }

func (it *onePasswordItem) addTo(c *collector, l Login) {
	if it.Item != nil {
		it = it.Item
	}
	switch {
	case it.Trashed.set() || it.State.is("trashed") || it.State.is("deleted"):
		c.skip(l.Where, inTrash)
	case it.CategoryUUID != "" && !it.CategoryUUID.is("001") && !it.CategoryUUID.is("005"):
		c.skip(l.Where, notALogin)
	default:
		l.Title, l.UnchangedSince = string(it.Overview.Title), it.UpdatedAt.time()
		it.Details.addWith(c, l, it.Details.LoginFields, it.Overview.URL, it.Overview.URLs)
	}
}

func (s onePasswordSecrets) addWith(c *collector, l Login, fields []onePasswordField, first text, more []struct{ URL text }) {
	concealed := map[text]bool{}
	for _, f := range fields {
		switch {
		case f.Value == "":
		case f.Designation.is("username") && l.Username == "":
			l.Username = string(f.Value)
		case f.Designation.is("password") && l.Password == "":
			l.Password = string(f.Value)
		case f.FieldType.is("P") || f.Type.is("P"):
			concealed[f.Value] = true
		}
	}
	if l.Password == "" {
		l.Password = string(s.Password)
	}
	if l.Password == "" && len(concealed) > 1 {
		c.skip(l.Where, "it has several concealed fields, and none is marked as the password")
		return
	}
	for value := range concealed {
		if l.Password == "" {
			l.Password = string(value)
		}
	}
	for _, past := range s.PasswordHistory {
		l.Changed = later(l.Changed, past.Time.time())
	}
	l.HasPasskey = s.Passkey != nil
	urls := []string{string(first)}
	for _, u := range more {
		urls = append(urls, string(u.URL))
	}
	c.add(l, urls...)
}

// pifSeparator is the line between the items of a 1PIF file, which 1Password
// wrote up to version 7.
const pifSeparator = "***5642bee8-a5ff-11dc-8314-0800200c9a66***"

type pifItem struct {
	TypeName, Title, Location, Trashed, UpdatedAt text

	SecureContents struct {
		onePasswordSecrets
		Fields []onePasswordField
		URLs   []struct{ URL text }
	}
}

func (it *pifItem) addTo(c *collector, l Login) {
	switch {
	case it.Trashed.set():
		c.skip(l.Where, inTrash)
	case !it.TypeName.is("webforms.WebForm") && !it.TypeName.is("passwords.Password"):
		c.skip(l.Where, notALogin)
	default:
		l.Title, l.UnchangedSince = string(it.Title), it.UpdatedAt.time()
		it.SecureContents.addWith(c, l, it.SecureContents.Fields, it.Location, it.SecureContents.URLs)
	}
}

func (c *collector) readPIF(r io.Reader) error {
	c.identify("1Password 1PIF", "1password")
	items := bufio.NewScanner(&meter{r: r, used: new(int), limit: 2 * maxBytes, over: errTooBig})
	items.Buffer(nil, maxValue)
	items.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		if raw, _, found := bytes.Cut(data, []byte(pifSeparator)); found {
			return len(raw) + len(pifSeparator), raw, nil
		}
		if atEOF && len(bytes.TrimSpace(data)) > 0 {
			return len(data), data, nil
		}
		return 0, nil, nil
	})
	for items.Scan() {
		if err := c.addItem(items.Bytes()); err != nil {
			return err
		}
	}
	if errors.Is(items.Err(), bufio.ErrTooLong) {
		return errValueTooBig
	}
	return items.Err()
}
