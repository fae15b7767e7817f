package browser

import (
	"encoding/json"
	"net/url"
	"slices"
	"strings"

	"keyturn/internal/site"
)

// guard stops the requests that would leak a filled password: in an address,
// or to another site, as a 307 redirect does. It catches mistakes. A script
// that encodes the password first gets past it.
type guard struct {
	secrets []secret
	origins []string
	// blocked is the origin of the last request stopped.
	blocked string
}

// protect adds a secret, and sets where all of them may go.
func (g *guard) protect(s secret, origins []string) {
	g.secrets = append(g.secrets, s)
	g.origins = origins
	g.blocked = ""
}

// approves reports whether a secret may go to an address. A form may go only to an approved
// origin, and a script's request also to the rest of its domain, where sites keep their APIs.
func (g *guard) approves(r outgoing, isForm bool) bool {
	if slices.Contains(g.origins, Origin(r.URL)) {
		return true
	}
	u := r.address()
	if isForm || u.Scheme != "https" || site.IsIP(u.Hostname()) {
		return false
	}
	return slices.ContainsFunc(g.origins, func(origin string) bool {
		approved, err := url.Parse(origin)
		return err == nil && site.Registrable(approved.Hostname()) == site.Registrable(u.Hostname())
	})
}

// leaks judges a request, and returns its origin.
func (g *guard) leaks(r outgoing, isForm bool) (origin string, leaks bool) {
	if len(g.secrets) == 0 {
		return "", false
	}
	approved := g.approves(r, isForm)
	leaks = slices.ContainsFunc(g.secrets, func(s secret) bool {
		if approved {
			return s.isParameterOf(r)
		}
		return s.sentBy(r) || len(s.parameterNames(r)) > 0
	})
	return Origin(r.URL), leaks
}

// holdsSecret reports a request that sends anything guarded.
func (g *guard) holdsSecret(r outgoing) bool {
	return slices.ContainsFunc(g.secrets, func(s secret) bool { return s.sentBy(r) })
}

// secret is a password or a code, with the name of the field that took it.
type secret struct{ field, value string }

// isDistinctive reports a secret too long to be also a word that a page may well send.
func (s secret) isDistinctive() bool { return len(s.value) >= 12 }

// parameterNames lists the query parameters whose whole value is the secret.
func (s secret) parameterNames(r outgoing) (names []string) {
	for name, values := range r.address().Query() {
		if slices.Contains(values, s.value) {
			names = append(names, name)
		}
	}
	return names
}

// isParameterOf reports a secret that is in a query as itself, and not by chance.
func (s secret) isParameterOf(r outgoing) bool {
	names := s.parameterNames(r)
	if s.isDistinctive() {
		return len(names) > 0
	}
	return slices.Contains(names, s.field)
}

// sentBy reports a request that holds the secret in its body or credentials
// or, if it cannot be there by chance, in its address.
func (s secret) sentBy(r outgoing) bool {
	if s.in(r.body()) || strings.HasSuffix(r.basicCredentials(), ":"+s.value) {
		return true
	}
	u := r.address()
	return s.isDistinctive() && s.in(u.Path+"?"+u.RawQuery)
}

// in reports whether text holds the secret: as it is, as a form or JSON writes
// it, or as JSON inside either of those.
func (s secret) in(text string) bool {
	unescaped, _ := url.QueryUnescape(text) // empty if the text is not a form
	inJSON := escapeJSON(s.value)
	for _, written := range []string{s.value, inJSON, escapeJSON(inJSON)} {
		if strings.Contains(text, written) || strings.Contains(unescaped, written) {
			return true
		}
	}
	return false
}

// escapeJSON returns what a page's JSON.stringify puts between the quotes.
func escapeJSON(value string) string {
	var out strings.Builder
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(value) // a string always encodes
	quoted := strings.TrimSpace(out.String())
	return quoted[1 : len(quoted)-1]
}
