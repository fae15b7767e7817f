package browser

import (
	"encoding/json"
	"net/url"
	"slices"
	"strings"

	"keyturn/internal/site"
)

// watchedRequests are those by which a page sends a form.
var watchedRequests = []object{{"resourceType": "Document"}, {"resourceType": "XHR"}, {"resourceType": "Fetch"}, {"resourceType": "Ping"}}

// outgoing is a request that has not left yet.
type outgoing struct {
	URL, Method     string
	PostDataEntries []struct{ Bytes []byte }
}

// guard stops the requests that would carry a filled password astray: in an
// address, or to another site, as a 307 redirect does. It catches mistakes. A
// script that encodes the password first gets past it.
type guard struct {
	secrets []secret
	origins []string
	// blocked is the origin of the last request stopped.
	blocked string
}

// secret is a password, with the name of the field that took it.
type secret struct{ field, value string }

// distinctLength is the length from which a password is not also a word that a page may well send.
const distinctLength = 12

// leaks judges a request. A form may go only to an approved origin, and a
// script's request also to the rest of its domain, where sites keep their APIs.
func (g *guard) leaks(r outgoing, form bool) (origin string, leaks bool) {
	u, err := url.Parse(r.URL)
	if err != nil || len(g.secrets) == 0 {
		return "", false
	}
	origin = Origin(r.URL)
	allowed := slices.ContainsFunc(g.origins, func(approved string) bool {
		a, err := url.Parse(approved)
		host := u.Hostname()
		return approved == origin || err == nil && !form && u.Scheme == "https" && !site.IsIP(host) && site.Registrable(a.Hostname()) == site.Registrable(host)
	})
	var body strings.Builder
	for _, part := range r.PostDataEntries {
		body.Write(part.Bytes)
	}
	for _, s := range g.secrets {
		for name, values := range u.Query() {
			if slices.Contains(values, s.value) && (name == s.field || len(s.value) >= distinctLength || !allowed) {
				return origin, true
			}
		}
		if !allowed && (s.in(body.String()) || len(s.value) >= distinctLength && s.in(u.Path+"?"+u.RawQuery)) {
			return origin, true
		}
	}
	return origin, false
}

// in reports whether a body or an address holds the secret as it is, or as a form or JSON writes it.
func (s secret) in(body string) bool {
	var quoted strings.Builder
	enc := json.NewEncoder(&quoted)
	enc.SetEscapeHTML(false)
	_ = enc.Encode(s.value) // a string always encodes
	unescaped, _ := url.QueryUnescape(body)
	return strings.Contains(body, s.value) || strings.Contains(unescaped, s.value) || strings.Contains(body, strings.TrimSpace(quoted.String()))
}

// Origin returns an address's origin as a page would name it, or "null" if it has none.
func Origin(address string) string {
	u, err := site.URL(address)
	if err != nil || !strings.HasPrefix(strings.ToLower(address), u.Scheme+"://") {
		return "null"
	}
	return u.Scheme + "://" + strings.TrimSuffix(u.Host, map[string]string{"http": ":80", "https": ":443"}[u.Scheme])
}
