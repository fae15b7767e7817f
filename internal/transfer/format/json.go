package format

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"keyturn/internal/hint"
)

// A jsonWalk streams through a document to its lists of items. The formats
// nest those lists differently and in any order of keys, so it is each item's
// own keys that tell which format it is in.
type jsonWalk struct {
	*collector
	in    *limitedReader
	dec   *json.Decoder
	steps int
	// top holds the members of the outer object that say how it is encrypted.
	top   map[string]text
	lists int
	// keys are the outer object's first few.
	keys []string
	// skipped is what was found in the values outside the lists of items.
	skipped leftovers
}

func (c *collector) readJSON(r io.Reader) error {
	w := &jsonWalk{collector: c, in: newValueLimiter(r), top: map[string]text{}}
	w.dec = json.NewDecoder(w.in)
	w.dec.UseNumber()
	before := c.rows
	err := w.container(0, true)
	if err == nil {
		if _, end := w.dec.Token(); !errors.Is(end, io.EOF) {
			err = errors.New("trailing data")
		}
	}
	switch {
	case w.in.failure() != nil:
		return w.in.failure()
	case hint.Of(err) != "":
		return err
	case err != nil:
		// The decoder's own message would quote a piece of the file.
		return hint.New(fmt.Sprintf("the JSON is damaged or cut short after byte %d", w.dec.InputOffset()), "export the passwords again, and do not edit the file; if it was saved in a legacy code page, give that with --encoding")
	case w.top["passwordProtected"] == "true" && !c.file.Encrypted:
		return c.readProtected(w.top)
	case w.top["encKeyValidation_DO_NOT_EDIT"] != "", w.top["encrypted"] == "true" && c.file.Manager != "proton":
		return errAccountRestricted
	case w.lists > 0 && c.rows == before && c.member == "":
		c.identify("JSON", "")
	case c.file.Format == "":
		c.file.Skipped = nil
		return w.unknown()
	case w.skipped.holdsPassword():
		c.warnUnsure("", "a part of the file outside its list of logins holds a password, and was not read")
	}
	return nil
}

func (w *jsonWalk) unknown() error {
	if slices.Contains(w.itemKeys, "encryptedPassword") {
		return unknown("it is Firefox's own store, in which the passwords are encrypted", `open about:logins in Firefox, and choose "Export Passwords" in its menu`)
	}
	seen := "it is JSON with no list of logins"
	if keys := printableNames(w.itemKeys...); keys != "" {
		seen = "it is JSON whose items have no password, but the keys " + keys
	} else if keys := printableNames(w.keys...); keys != "" {
		seen += ", and the keys " + keys
	}
	return unknown(seen, exportAsCSV)
}

// container walks the next value. If it is an array, it is a list of items
// when items is set, and of further containers otherwise.
func (w *jsonWalk) container(depth int, items bool) error {
	open, err := w.token()
	isContainer := open == json.Delim('[') || open == json.Delim('{')
	if err != nil || !isContainer {
		return err
	}
	if depth > maxDepth {
		return errTooComplex
	}
	if items && open == json.Delim('[') {
		w.lists++
	}
	for w.dec.More() {
		switch {
		case open == json.Delim('{'):
			err = w.member(depth)
		case items:
			err = w.item()
		default:
			err = w.container(depth+1, false)
		}
		if err != nil {
			return err
		}
	}
	_, err = w.token()
	return err
}

func (w *jsonWalk) member(depth int) error {
	token, err := w.token()
	if err != nil {
		return err
	}
	key, _ := token.(string)
	if depth == 0 && len(w.keys) < 50 {
		w.keys = append(w.keys, key[:min(len(key), 31)])
	}
	switch key {
	case "AUTHENTIFIANT":
		w.identify("Dashlane JSON", "dashlane")
		return w.container(depth+1, true)
	case "items", "records", "logins", "entries", "passwords":
		return w.container(depth+1, true)
	case "encrypted", "passwordProtected", "encKeyValidation_DO_NOT_EDIT", "salt", "data", "kdfType", "kdfIterations", "kdfMemory", "kdfParallelism":
		if depth == 0 {
			return w.readTop(key)
		}
	case "accounts", "vaults":
		return w.container(depth+1, false)
	}
	if depth == 1 && !namesPassword(key) { // Proton Pass keys its vaults by id
		return w.container(depth+1, false)
	}
	var raw json.RawMessage
	if err := w.dec.Decode(&raw); err != nil {
		return err
	}
	w.skipped.json(key, raw)
	return nil
}

// readTop keeps a member that says how the file is encrypted. Other programs
// have lists under the same keys, and those are searched for passwords.
func (w *jsonWalk) readTop(key string) error {
	var raw json.RawMessage
	if err := w.dec.Decode(&raw); err != nil {
		return err
	}
	var value text
	err := value.UnmarshalJSON(raw)
	if errors.Is(err, errNotScalar) {
		w.skipped.json(key, raw)
		return nil
	}
	w.top[key] = value
	return err
}

func (w *jsonWalk) token() (json.Token, error) {
	w.steps++
	if w.steps > maxRows {
		return nil, errTooComplex
	}
	w.in.reset()
	return w.dec.Token()
}

func (w *jsonWalk) item() error {
	w.in.reset()
	var raw json.RawMessage
	if err := w.dec.Decode(&raw); err != nil {
		return err
	}
	return w.addItem(raw)
}
