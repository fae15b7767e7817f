// Package challenge reads WWW-Authenticate headers (RFC 9110, section 11.6.1).
package challenge

import (
	"net/http"
	"strings"
)

// Find reports whether h offers the authentication scheme, and returns the
// parameters of its challenges by lower-case name. The first of a name wins.
func Find(h http.Header, scheme string) (params map[string]string, offered bool) {
	params = map[string]string{}
	inside := false
	for _, line := range h.Values("WWW-Authenticate") {
		for line != "" {
			var item string
			item, line = cutItem(line)
			// An item is a parameter, a scheme, or a scheme and its first parameter.
			word, rest := cutWord(item)
			if word != "" && !strings.HasPrefix(rest, "=") {
				inside = strings.EqualFold(word, scheme)
				offered = offered || inside
				word, rest = cutWord(rest)
			}
			name := strings.ToLower(word)
			value, isParam := strings.CutPrefix(rest, "=")
			if _, seen := params[name]; inside && isParam && !seen {
				params[name] = unquote(strings.TrimSpace(value))
			}
		}
	}
	return params, offered
}

// cutItem splits s at its first comma outside a quoted string.
func cutItem(s string) (item, rest string) {
	quoted := false
	for i := 0; i < len(s); i++ {
		switch {
		case s[i] == '"':
			quoted = !quoted
		case s[i] == '\\' && quoted:
			i++
		case s[i] == ',' && !quoted:
			return s[:i], s[i+1:]
		}
	}
	return s, ""
}

func cutWord(s string) (word, rest string) {
	s = strings.TrimSpace(s)
	if i := strings.IndexAny(s, " \t="); i >= 0 {
		return s[:i], strings.TrimSpace(s[i:])
	}
	return s, ""
}

func unquote(s string) string {
	if !strings.HasPrefix(s, `"`) {
		return s
	}
	var b strings.Builder
	for i := 1; i < len(s) && s[i] != '"'; i++ {
		if s[i] == '\\' && i+1 < len(s) {
			i++
		}
		b.WriteByte(s[i])
	}
	return b.String()
}
