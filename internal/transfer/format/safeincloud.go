package format

import (
	"encoding/xml"
	"strings"
)

// readCard reads one <card> of SafeInCloud's XML. A field's name is the user's
// to choose, so its type says what it holds.
func (c *collector) readCard(w *xmlWalk, card xml.StartElement) error {
	if err := c.count(); err != nil {
		return err
	}
	l := Login{Where: c.where("card", c.rows), Title: attribute(card, "title"), UnchangedSince: parseTime(attribute(card, "time_stamp"))}
	var urls []string
	var email string
	passwords := 0
	var found leftovers
	c.record.search = func(l *leftovers) { l.add(found) }
	w.idle = 0
	err := w.children("card", func(e xml.StartElement) error {
		var value string
		if err := w.text(e, &value); err != nil {
			return err
		}
		found.field(value, attribute(e, "name"))
		if e.Name.Local != "field" {
			return nil
		}
		kind := attribute(e, "type")
		if kind != "" {
			c.identify("SafeInCloud XML", "safeincloud")
		}
		switch {
		case strings.TrimSpace(value) == "":
		case kind == "login":
			l.Username = firstOf(l.Username, value)
		case kind == "email":
			email = firstOf(email, value)
		case kind == "password":
			l.Password = firstOf(l.Password, value)
			passwords++
		case (kind == "website" || kind == "weblogin") && len(urls) < MaxOtherURLs:
			urls = append(urls, value)
		}
		return nil
	})
	switch {
	case attribute(card, "template") == "true":
	case attribute(card, "deleted") == "true":
		c.skip(l.Where, inTrash)
	default:
		l.Username = firstOf(l.Username, email)
		if passwords > 1 {
			c.warnUnsure(l.Where, "the card has several passwords, and only the first was taken")
		}
		c.add(l, urls...)
	}
	return err
}
