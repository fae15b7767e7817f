package format

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"
)

// Formats keep a custom field as an object, with its value under one of
// valueKeys and its name or type under labelKeys. The keys are folded.
var (
	valueKeys = []string{"value", "v", "data", "content", "concealed", "string", "url", "email", "emailaddress"}
	labelKeys = []string{"name", "n", "label", "t", "title", "id", "fieldname", "type", "fieldtype", "designation"}
)

// json searches a value of any shape that stands under key.
func (l *leftovers) json(key string, raw []byte) {
	dec := json.NewDecoder(bytes.NewReader(raw))
	dec.UseNumber()
	found, value := searchJSON(dec, 0)
	l.add(found)
	l.labelled(value, key)
}

// searchJSON reads the next value. It returns what was found within it, and the
// text that it is or wraps, for the caller to label. Damage ends the search.
func searchJSON(dec *json.Decoder, depth int) (found leftovers, value string) {
	token, _ := dec.Token()
	switch token := token.(type) {
	case string:
		found.text(token)
		return found, token
	case json.Number:
		return found, token.String()
	case json.Delim:
		if depth > maxDepth {
			return leftovers{inProse: true}, "" // it cannot be ruled out
		}
		if token == '{' {
			found, value = searchObject(dec, depth)
		} else {
			found, value = searchArray(dec, depth)
		}
		_, _ = dec.Token() // the closing bracket
	}
	return found, value
}

func searchArray(dec *json.Decoder, depth int) (found leftovers, first string) {
	for before := int64(-1); dec.More() && dec.InputOffset() > before; {
		before = dec.InputOffset()
		within, value := searchJSON(dec, depth+1)
		found.add(within)
		first = firstOf(first, value)
	}
	return found, first
}

func searchObject(dec *json.Decoder, depth int) (found leftovers, wrapped string) {
	var labels []string
	deleted := false
	for dec.More() {
		token, _ := dec.Token()
		key, isKey := token.(string)
		if !isKey {
			break
		}
		within, value := searchJSON(dec, depth+1)
		name := fold(key)
		switch {
		case strings.Contains(name, "history"):
			continue
		case name == "deleted":
			deleted = text(value).set()
		case slices.Contains(labelKeys, name) && len(labels) < len(labelKeys):
			labels = append(labels, value)
		case slices.Contains(valueKeys, name) && depth > 0: // the record's own title labels nothing
			wrapped = firstOf(wrapped, value)
		}
		found.add(within)
		found.labelled(value, key)
	}
	if deleted && depth > 0 {
		return leftovers{}, ""
	}
	found.labelled(wrapped, labels...)
	return found, wrapped
}
