package format

import (
	"bytes"
	"encoding/json"
	"errors"
	"strings"
	"time"
	"unicode/utf8"

	"keyturn/internal/hint"
)

// ignored decodes any value to nothing.
type ignored struct{}

func (*ignored) UnmarshalJSON([]byte) error { return nil }

// An item is one element of an export's list, in that format's shape.
type item interface {
	// addTo adds the item as the login l, or records why it is left out.
	addTo(c *collector, l Login)
}

func (c *collector) addItem(raw []byte) error {
	if err := c.count(); err != nil {
		return err
	}
	where := c.place("item", c.rows)
	// Decoding takes many times the size of a list of tiny elements.
	if bytes.Count(raw, []byte(",")) > maxRows {
		c.skip(where, "it is over the limit of 200,000 parts")
		return nil
	}
	var keys map[string]ignored
	if decodes(raw, &keys) {
		it, err := c.shapeOf(keys)
		if err != nil {
			return err
		}
		if decodes(raw, it) {
			it.addTo(c, Login{Where: where})
			return nil
		}
	}
	c.skip(where, misshapen)
	return nil
}

func decodes[T any](raw []byte, into T) bool { return json.Unmarshal(raw, into) == nil }

// shapeOf tells an item's format by its keys, and names the file's after it.
func (c *collector) shapeOf(keys map[string]ignored) (item, error) {
	has := func(key string) bool { _, ok := keys[key]; return ok }
	known := func(shape item, format, manager string) (item, error) {
		c.identify(format, manager)
		return shape, nil
	}
	switch {
	case has("pending_password"), has("unconfirmed") && has("password"):
		return known(new(keyturnItem), "keyturn JSON", ownManager)
	case has("unconfirmed") && has("findings"):
		return nil, hint.New("this is keyturn's list of accounts, which holds no passwords", `make the file with "keyturn export --format json"`)
	case has("credentials"):
		return known(new(cxfItem), "FIDO CXF", "")
	case has("categoryUuid"), has("overview"), has("item"):
		return known(new(onePasswordItem), "1Password 1PUX", "1password")
	case has("typeName"):
		return known(new(pifItem), "1Password 1PIF", "1password")
	case has("data") && (has("state") || has("itemId")):
		return known(new(protonItem), "Proton Pass JSON", "proton")
	case has("category") && (has("template_type") || has("fields")):
		return known(new(enpassItem), "Enpass JSON", "enpass")
	case !has("password") && (has("type") && (has("login") || has("name") && (has("favorite") || has("folderId"))) || has("login") && has("name") && !has("title")):
		return known(new(bitwardenItem), "Bitwarden JSON", "bitwarden")
	}
	return new(flatItem), nil
}

var errNotScalar = errors.New("not a string, number or boolean")

// text is a JSON scalar as written; null is empty. Unlike a string, it keeps
// bytes that are not UTF-8, for collector.add to decode and report.
type text string

func (t *text) UnmarshalJSON(raw []byte) error {
	switch raw[0] {
	case '{', '[':
		return errNotScalar
	case 'n':
		*t = ""
	case '"':
		return t.unquote(raw[1 : len(raw)-1])
	default:
		*t = text(raw)
	}
	return nil
}

func (t *text) unquote(body []byte) error {
	if bytes.IndexByte(body, '\\') < 0 {
		*t = text(body)
		return nil
	}
	var b strings.Builder
	for len(body) > 0 {
		// Escapes are ASCII, so every other byte can be copied as it is.
		n := 0
		for n < len(body) && body[n] < utf8.RuneSelf {
			n++
		}
		if run := body[:n]; bytes.IndexByte(run, '\\') < 0 {
			b.Write(run)
		} else {
			var s string
			if err := json.Unmarshal([]byte(`"`+string(run)+`"`), &s); err != nil {
				return err
			}
			b.WriteString(s)
		}
		if body = body[n:]; len(body) > 0 {
			b.WriteByte(body[0])
			body = body[1:]
		}
	}
	*t = text(b.String())
	return nil
}

func (t text) time() time.Time { return parseTime(string(t)) }

// set reports whether t is a true flag, or any value that stands for one.
func (t text) set() bool { return t != "" && t != "0" && t != "false" && t != "N" }

// is compares a keyword or a code, whatever its case and though 1 be 1.0.
func (t text) is(keyword string) bool {
	return strings.EqualFold(strings.TrimSuffix(strings.TrimSpace(string(t)), ".0"), keyword)
}

func texts(values []text) []string {
	all := make([]string, len(values))
	for i, v := range values {
		all[i] = string(v)
	}
	return all
}
