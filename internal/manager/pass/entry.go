package pass

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// pass itself says only that the first line is the password. gopass and
// browserpass also read "key: value" lines, which may hold the password instead.
var (
	passwordKeys = []string{"password", "pass", "secret"}
	usernameKeys = []string{"username", "login", "user"}
	// otherURLKeys count only where neither a "url" line nor the name gives a site.
	otherURLKeys = []string{"uri", "website", "site"}
	otherKeys    = []string{"url", "email", "otp", "totp", "notes", "comment"}
)

const (
	gopassHeader = "GOPASS-SECRET-1.0"
	yamlStart    = "---"
	// referencePrefix begins a password that stands for another entry's.
	referencePrefix = "gopass://"
)

// An entry is the decrypted text of one file.
type entry struct {
	text   string
	fields []field
	// places are where the password is written, in the order of the text.
	// There are two if a "password:" line repeats the first line.
	places []field
	// disagrees is set if a "password:" line differs from the first line.
	disagrees bool
}

func parseEntry(text string) entry {
	e := entry{text: text, fields: parseFields(text)}
	keyed, hasKeyed := e.passwordField()
	first, _, _ := strings.Cut(text, "\n")
	first = strings.TrimSuffix(first, "\r")
	if !isPasswordLine(first, hasKeyed && keyed.start > len(first)) {
		if hasKeyed {
			e.places = []field{keyed}
		}
		return e
	}

	// The first line is no field, even if the password holds a colon.
	e.fields = slices.DeleteFunc(e.fields, func(f field) bool { return f.start <= len(first) })
	e.places = []field{{value: first, end: len(first), style: wholeLine}}
	keyed, hasKeyed = e.passwordField()
	switch {
	case !hasKeyed:
	case keyed.value == first:
		e.places = append(e.places, keyed)
	case text[keyed.start:keyed.end] == first: // the quotes are part of the password
		keyed.style = bare
		e.places = append(e.places, keyed)
	case keyed.key != "secret": // beside a password, that is some other secret
		e.disagrees = true
	}
	return e
}

// isPasswordLine reports whether an entry's first line is its password.
// keyedBelow says that a later line has one of passwordKeys.
func isPasswordLine(line string, keyedBelow bool) bool {
	if line == "" || line == gopassHeader || strings.TrimSpace(line) == yamlStart {
		return false
	}
	for _, scheme := range []string{"otpauth://", "https://", "http://"} {
		if strings.HasPrefix(line, scheme) {
			return false
		}
	}
	key, value, hasColon := strings.Cut(line, ":")
	if !hasColon {
		return true
	}
	// "Password:2019" and "note: to self" can be passwords, so one sign is not enough.
	knownKey := slices.Contains(slices.Concat(passwordKeys, usernameKeys, otherURLKeys, otherKeys), strings.ToLower(key))
	spaced := value == "" || value[0] == ' ' || value[0] == '\t'
	isField := (knownKey && spaced) || (knownKey && keyedBelow) || (spaced && keyedBelow)
	return !isField
}

// passwordField returns the line that names the password, by the best of
// passwordKeys. What follows a second username belongs to another login.
func (e entry) passwordField() (field, bool) {
	own := e.fields
	usernames := map[string]bool{}
	for i, f := range e.fields {
		if usernames[f.key] {
			own = e.fields[:i]
			break
		}
		usernames[f.key] = slices.Contains(usernameKeys, f.key)
	}
	for _, key := range passwordKeys {
		i := slices.IndexFunc(own, func(f field) bool { return f.key == key && !isTOTPSeed(f) })
		if i >= 0 {
			return own[i], true
		}
	}
	return field{}, false
}

// isTOTPSeed recognises a "secret:" line that holds base32, which a write must not replace.
func isTOTPSeed(f field) bool {
	const base32 = "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567= "
	oneCase := f.value == strings.ToUpper(f.value) || f.value == strings.ToLower(f.value)
	return f.key == "secret" && len(f.value) >= 16 && oneCase && strings.Trim(strings.ToUpper(f.value), base32) == ""
}

// password returns "" if the entry holds none, or a key or binary data instead.
func (e entry) password() string {
	if len(e.places) == 0 {
		return ""
	}
	password := e.places[0].value
	isKey := strings.HasPrefix(password, "-----BEGIN ") || strings.HasPrefix(password, "otpauth://")
	isBinary := !utf8.ValidString(password) || strings.Contains(password, "\x00")
	if isKey || isBinary {
		return ""
	}
	return password
}

// reference returns the name of the entry whose password this one borrows.
func (e entry) reference() (target string, ok bool) {
	return strings.CutPrefix(e.password(), referencePrefix)
}

// values returns the distinct values of the fields that have one of keys.
func (e entry) values(keys ...string) []string {
	var values []string
	for _, f := range e.fields {
		if slices.Contains(keys, f.key) && !slices.Contains(values, f.value) {
			values = append(values, f.value)
		}
	}
	return values
}

// withPassword returns the text with next in each of the password's places, and
// every other byte as it was. ok is false if that text would be read differently.
func (e entry) withPassword(next string) (text string, ok bool) {
	text = e.text
	for _, place := range slices.Backward(e.places) {
		text = text[:place.start] + place.style.encode(next) + text[place.end:]
	}
	after := parseEntry(text)
	return text, after.password() == next && len(after.places) >= len(e.places)
}
