package format

import (
	"regexp"
	"strings"
	"sync"

	"keyturn/internal/site"
)

// placeholder matches what KeePassXC expands before it uses a field. Other text
// in braces, as in a random password, stays as it is.
var placeholder = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)\{(?:TITLE|USERNAME|PASSWORD|URL|NOTES|UUID|TOTP|TIMEOTP|DB_DIR|DT_[A-Z_]+|(?:S|REF|URL|T-CONV|T-REPLACE-RX):[^}]*)\}`)
})

// HasPlaceholder reports whether KeePassXC would expand a part of s, such as
// {TITLE} or a reference to another entry.
func HasPlaceholder(s string) bool { return strings.Contains(s, "{") && placeholder().MatchString(s) }

var reference = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)\{REF:([A-Z])@([A-Z]):([^}]*)\}`)
})

func hasReference(s string) bool { return strings.Contains(s, "{") && reference().MatchString(s) }

// maxExpansions bounds the placeholders behind one field, which may form a loop.
const maxExpansions = 50

// keepassIndex finds the entries that references name. Its zero value finds none.
type keepassIndex struct {
	entries []*keepassEntry
	// byField is by a reference's letter and then the field's text. It is filled on demand.
	byField map[string]map[string][]*keepassEntry
}

// standardField returns the field that a reference calls by letter.
func (e *keepassEntry) standardField(letter string) (value string, ok bool) {
	switch letter {
	case "T":
		return e.title, true
	case "U":
		return e.username, true
	case "P":
		return e.password, true
	case "A":
		return e.url, true
	case "I":
		return strings.ToUpper(e.id), true
	}
	return "", false
}

// find returns the entry whose field searched holds term. It returns nil if
// several match and differ in the field wanted, as programs choose differently.
func (x *keepassIndex) find(searched, term, wanted string) *keepassEntry {
	if x.byField == nil {
		x.byField = map[string]map[string][]*keepassEntry{}
	}
	if x.byField[searched] == nil {
		byValue := map[string][]*keepassEntry{}
		for _, e := range x.entries {
			if value, _ := e.standardField(searched); value != "" {
				byValue[value] = append(byValue[value], e)
			}
		}
		x.byField[searched] = byValue
	}
	if searched == "I" {
		term = strings.ToUpper(term)
	}
	matches := x.byField[searched][term]
	if len(matches) == 0 || len(matches) > maxExpansions {
		return nil
	}
	first, _ := matches[0].standardField(wanted)
	for _, e := range matches[1:] {
		value, _ := e.standardField(wanted)
		if value != first || HasPlaceholder(value) {
			return nil
		}
	}
	return matches[0]
}

// An expansion resolves the placeholders of one field.
type expansion struct {
	index *keepassIndex
	// secretsAllowed is unset for a field that is shown, or sent in an address.
	secretsAllowed bool
	steps          int
	// failed is set once a placeholder has been left as it was.
	failed bool
}

func (x *expansion) expand(s string, e *keepassEntry) string {
	if !HasPlaceholder(s) {
		return s
	}
	return placeholder().ReplaceAllStringFunc(s, func(written string) string {
		x.steps++
		if x.steps > maxExpansions {
			x.failed = true
			return written
		}
		value, owner := x.lookUp(written, e)
		if owner == nil || len(value) > maxField {
			x.failed = true
			return written
		}
		return x.expand(value, owner)
	})
}

// lookUp returns a placeholder's text and the entry that holds it, or nil.
func (x *expansion) lookUp(written string, e *keepassEntry) (string, *keepassEntry) {
	name, argument, _ := strings.Cut(written[1:len(written)-1], ":")
	name = strings.ToUpper(name)
	wanted := ""
	switch {
	case name == "S", name == "NOTES":
		if name == "NOTES" {
			argument = "Notes"
		}
		return x.customField(argument, e)
	case name == "URL" && strings.EqualFold(argument, "HOST"):
		origin, err := site.Parse(x.expand(e.url, e))
		if err != nil {
			return "", nil
		}
		return origin.Host, e
	case name == "REF":
		parts := reference().FindStringSubmatch(written)
		if parts == nil {
			return "", nil
		}
		wanted = strings.ToUpper(parts[1])
		e = x.index.find(strings.ToUpper(parts[2]), parts[3], wanted)
	case argument == "":
		wanted = map[string]string{"TITLE": "T", "USERNAME": "U", "PASSWORD": "P", "URL": "A"}[name]
	}
	if e == nil || (wanted == "P" && !x.secretsAllowed) {
		return "", nil
	}
	value, ok := e.standardField(wanted)
	if !ok {
		return "", nil
	}
	return value, e
}

func (x *expansion) customField(key string, e *keepassEntry) (string, *keepassEntry) {
	for _, f := range e.fields {
		if f.key == key && (!f.protected || x.secretsAllowed) {
			return f.value, e
		}
	}
	return "", nil
}

// resolve returns e's standard fields as KeePassXC fills them in, or else the
// name of the first that cannot be resolved.
func (x *keepassIndex) resolve(e *keepassEntry) (resolved keepassFields, unresolved string) {
	expand := func(s string, secretsAllowed bool) (string, bool) {
		field := expansion{index: x, secretsAllowed: secretsAllowed}
		s = field.expand(s, e)
		return s, !field.failed
	}
	password, passwordOK := expand(e.password, true)
	username, usernameOK := expand(e.username, false)
	url, urlOK := expand(e.url, false)
	title, _ := expand(e.title, false)
	switch {
	case !passwordOK:
		return keepassFields{}, "password"
	case !usernameOK && password != "":
		return keepassFields{}, "username"
	case !urlOK && password != "" && hidesHost(url):
		return keepassFields{}, "address"
	}
	return keepassFields{title: firstOf(title, e.title), username: username, password: password, url: url}, ""
}

// hidesHost reports whether a placeholder stands for an address's host. One in
// a query, or among the arguments of a "cmd://" address, does no harm.
func hidesHost(url string) bool {
	scheme, rest, found := strings.Cut(url, "://")
	if !found {
		scheme, rest = "https", url
	}
	host, _, _ := strings.Cut(rest, "/")
	host, _, _ = strings.Cut(host, "?")
	return !strings.EqualFold(scheme, "cmd") && strings.Contains(host, "{")
}

// unresolvedReason words why an entry is left out. It never quotes the field.
func unresolvedReason(e *keepassEntry, field string) string {
	if hasReference(e.username + e.password + e.url) {
		return "it refers to an entry that the file does not identify, so its " + field + " is unknown"
	}
	return "its " + field + " has a {PLACEHOLDER} that the file does not resolve"
}
