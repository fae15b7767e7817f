package discovery

import (
	"fmt"
	"net/url"
	"strings"

	"keyturn/internal/plain"
	"keyturn/internal/site"
)

const (
	maxAddress = 8 << 10
	// maxQuoted is how much of a site's own text goes into a reason.
	maxQuoted = 48
)

// resolve reads an address from a site as leniently as a browser would. The
// result is http or https, with an ASCII host, no user information and no
// default port; it is nil if the address is anything else.
func resolve(base *url.URL, address string) *url.URL {
	if len(address) > maxAddress {
		return nil
	}
	ref, err := url.Parse(tidy(address))
	if err != nil {
		return nil
	}
	u := base.ResolveReference(ref)
	isWeb := u.Scheme == "https" || u.Scheme == "http"
	if !isWeb || u.Host == "" {
		return nil
	}
	checked, err := site.URL(u.Scheme + "://" + u.Host)
	if err != nil {
		return nil
	}
	u.User, u.Host = nil, checked.Host
	u.Host = originOf(u).HostPort()
	u.RawQuery = escapeQuery(u.RawQuery)
	return u
}

// tidy mends what browsers accept and net/url does not: stray white space,
// backslashes for slashes, and a percent sign that starts no escape.
func tidy(address string) string {
	address = strings.TrimFunc(address, func(r rune) bool { return r <= ' ' })
	var b strings.Builder
	inPath := true
	for i := range len(address) {
		c := address[i]
		inPath = inPath && c != '?' && c != '#'
		switch {
		case c == '\t', c == '\n', c == '\r':
		case c == '\\' && inPath:
			b.WriteByte('/')
		case c == '%' && (i+3 > len(address) || strings.Trim(address[i+1:i+3], digits+"abcdefABCDEF") != ""):
			b.WriteString("%25")
		default:
			b.WriteByte(c)
		}
	}
	return b.String()
}

// escapeQuery escapes what net/url leaves raw in a query, and neither a
// request line nor a terminal should get.
func escapeQuery(query string) string {
	var b strings.Builder
	for _, c := range []byte(query) {
		if c <= ' ' || c > '~' || c == '"' || c == '<' || c == '>' {
			fmt.Fprintf(&b, "%%%02X", c)
		} else {
			b.WriteByte(c)
		}
	}
	return b.String()
}

// href returns u as printable ASCII.
func href(u *url.URL) string {
	escaped := *u
	escaped.RawQuery = escapeQuery(u.RawQuery)
	return escaped.String()
}

// resource returns the part of u that a server sees.
func resource(u *url.URL) string { return originOf(u).String() + u.RequestURI() }

// originOf differs from site.Parse in that it keeps the scheme.
func originOf(u *url.URL) site.Origin {
	o := site.Origin{Scheme: u.Scheme, Host: u.Hostname(), Port: u.Port()}
	isDefaultPort := (o.Scheme == "https" && o.Port == "443") || (o.Scheme == "http" && o.Port == "80")
	if isDefaultPort {
		o.Port = ""
	}
	return o
}

// secure returns the https form of u.
func secure(u *url.URL) *url.URL {
	s := *u
	s.Scheme, s.Host = "https", originOf(u).HostPort()
	s.Host = originOf(&s).HostPort()
	return &s
}

// brief names u in a reason: by its path on the visit's own origin, and
// elsewhere by its host, which is never shortened.
func (v *visit) brief(u *url.URL) string {
	if o := originOf(u); o.HostPort() != v.origin.HostPort() {
		return plain.Text(o.Display())
	}
	return clip("/"+strings.TrimPrefix(u.EscapedPath(), "/"), maxQuoted)
}

// clip returns text from a site as one harmless line of at most limit characters.
func clip(text string, limit int) string {
	runes := []rune(strings.TrimSpace(plain.Text(text)))
	if len(runes) > limit {
		runes = append(runes[:limit-1], '…')
	}
	return string(runes)
}
