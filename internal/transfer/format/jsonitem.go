package format

import (
	"bytes"
	"encoding/json"
	"errors"
	"maps"
	"slices"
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
	// fits reports whether the decoded item shows the signs of its format.
	fits() bool
	// addTo adds the item as the login l, or records why it is left out.
	addTo(c *collector, l Login)
}

func (c *collector) addItem(raw []byte) error {
	if err := c.count(); err != nil {
		return err
	}
	where := c.where("item", c.rows)
	c.record.search = func(l *leftovers) { l.json("", raw) }
	// Decoding takes many times the size of a list of tiny elements.
	if bytes.Count(raw, []byte(",")) > maxRows {
		c.skip(where, "it is over the limit of 200,000 parts")
		return nil
	}
	var keys itemKeys
	if decodes(raw, &keys) {
		if keys.has("unconfirmed") && keys.has("findings") && !keys.has("password") {
			return hint.New("this is keyturn's list of logins, which holds no passwords", `make the file with "keyturn export --format json -o FILE"`)
		}
		it, format, manager := c.shapeOf(keys)
		if decodes(raw, it) && it.fits() {
			c.identify(format, manager)
			it.addTo(c, Login{Where: where})
			return nil
		}
	}
	if c.itemKeys == nil {
		c.itemKeys = slices.Sorted(maps.Keys(keys))
	}
	c.skip(where, malformedRecord)
	return nil
}

func decodes[T any](raw []byte, into T) bool { return json.Unmarshal(raw, into) == nil }

// kind is the first byte of a JSON value, or 0 if there is none.
type kind byte

func (k *kind) UnmarshalJSON(raw []byte) error {
	*k = kind(raw[0])
	return nil
}

// itemKeys gives the kind of each of an item's values, by key.
type itemKeys map[string]kind

func (k itemKeys) has(key string) bool      { return k[key] != 0 }
func (k itemKeys) isObject(key string) bool { return k[key] == '{' }
func (k itemKeys) isArray(key string) bool  { return k[key] == '[' }

// shapeOf tells by an item's keys, and the kinds of their values, which format
// it may be in. Any one of a case's signs is enough.
func (c *collector) shapeOf(k itemKeys) (shape item, format, manager string) {
	hasNumberedType := k.has("type") && k["type"] != '"'
	switch {
	case k.has("pending_password"),
		k.has("unconfirmed") && k.has("password"):
		return new(keyturnItem), "keyturn JSON", ownManager
	case k.has("password"): // every other format keeps it further down
	case k.isArray("credentials"):
		return new(cxfItem), "FIDO CXF", ""
	case k.has("categoryUuid"),
		k.isObject("overview") && k.isObject("details"),
		k.isObject("item"):
		return new(onePasswordItem), "1Password 1PUX", "1password"
	case k.has("typeName") && (k.has("secureContents") || c.file.Manager == "1password"):
		return new(pifItem), "1Password 1PIF", "1password"
	case k.isObject("data") && (k.has("state") || k.has("itemId")):
		return new(protonItem), "Proton Pass JSON", "proton"
	case k.has("category") && k.has("template_type"),
		k.has("category") && k.isArray("fields") && (k.has("trashed") || k.has("uuid") || k.has("title")):
		return new(enpassItem), "Enpass JSON", "enpass"
	case k.isObject("login") && (k.has("type") || k.has("name")),
		hasNumberedType && k.has("name") && (k.has("favorite") || k.has("folderId")):
		return new(bitwardenItem), "Bitwarden JSON", "bitwarden"
	}
	return new(flatItem), "", ""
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
		body = body[n:]
		if len(body) > 0 {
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
