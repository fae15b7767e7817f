// Package site turns the addresses that people save into origins and domains.
package site

import (
	"errors"
	"net"
	"net/netip"
	"net/url"
	"strconv"
	"strings"

	"golang.org/x/net/idna"
	"golang.org/x/net/publicsuffix"
)

// ErrNoWebAddress reports an empty address, an app's, or one that does not parse.
var ErrNoWebAddress = errors.New("no web address")

// hostProfile is what browsers apply: IDNA mapping, with underscores allowed.
var hostProfile = idna.New(idna.MapForLookup(), idna.BidiRule(), idna.StrictDomainName(false), idna.CheckHyphens(false))

// Origin is where a site is asked. Its scheme is https, unless the address
// was http on loopback.
type Origin struct {
	Scheme string
	Host   string // lower-case ASCII, without brackets or a final dot
	Port   string // empty for the scheme's default
}

// URL parses a saved address, adding https:// where it has no scheme. The
// result is http or https, with an ASCII host and no user information.
func URL(saved string) (*url.URL, error) {
	saved = strings.TrimSpace(saved)
	scheme, rest, found := strings.Cut(saved, "://")
	if !found || strings.ContainsAny(scheme, "/?#") {
		scheme, rest = "https", strings.TrimPrefix(saved, "//")
		if authority, _, _ := strings.Cut(rest, "/"); strings.Contains(authority, "@") {
			return nil, ErrNoWebAddress // mailto:, or an email address in the wrong column
		}
	}
	u, err := url.Parse(scheme + "://" + rest)
	if err != nil {
		// Browsers save paths that net/url refuses, such as "/100%".
		if end := strings.IndexAny(rest, "/?#"); end >= 0 {
			u, err = url.Parse(scheme + "://" + rest[:end])
		}
	}
	if err != nil || (u.Scheme != "https" && u.Scheme != "http") {
		return nil, ErrNoWebAddress
	}
	host, ok := asciiHost(u.Hostname())
	if !ok {
		return nil, ErrNoWebAddress
	}
	if port := u.Port(); port != "" {
		if n, err := strconv.ParseUint(port, 10, 16); err != nil || n == 0 {
			return nil, ErrNoWebAddress
		}
	}
	u.User, u.Host = nil, join(host, u.Port())
	return u, nil
}

// Parse returns the origin of a saved address or a bare host.
func Parse(saved string) (Origin, error) {
	u, err := URL(saved)
	if err != nil {
		return Origin{}, err
	}
	o := Origin{u.Scheme, u.Hostname(), u.Port()}
	if o.Scheme == "http" && o.Port == "80" {
		o.Port = ""
	}
	if !IsLoopback(o.Host) {
		o.Scheme = "https"
	}
	if o.Scheme == "https" && o.Port == "443" {
		o.Port = ""
	}
	return o, nil
}

// String returns the origin as a URL with no path.
func (o Origin) String() string { return o.Scheme + "://" + o.HostPort() }

// HostPort returns the host, with the port if it is not the default.
func (o Origin) HostPort() string { return join(o.Host, o.Port) }

// Display returns the host and port for a person. An internationalised host
// is given in both forms, so that a look-alike cannot pass for another site.
func (o Origin) Display() string {
	if strings.Contains(o.Host, "xn--") {
		if name, err := idna.Display.ToUnicode(o.Host); err == nil && name != o.Host {
			return join(name, o.Port) + " (" + o.Host + ")"
		}
	}
	return o.HostPort()
}

// WithoutPassword drops "user:password@" from an address, which need not parse.
func WithoutPassword(address string) string {
	start := 0
	if scheme, _, found := strings.Cut(address, "//"); found && !strings.ContainsAny(scheme, "/?#@") {
		start = len(scheme) + len("//")
	}
	authority := address[start:]
	if end := strings.IndexAny(authority, "/?#"); end >= 0 {
		authority = authority[:end]
	}
	user := authority[:strings.LastIndexByte(authority, '@')+1]
	if !strings.Contains(user, ":") {
		return address
	}
	return address[:start] + address[start+len(user):]
}

// Registrable returns the domain that host's owner registered, never crossing
// a public suffix, private ones included. An IP address, a single label or a
// suffix itself is returned unchanged.
func Registrable(host string) string {
	if IsIP(host) {
		return host
	}
	domain, err := publicsuffix.EffectiveTLDPlusOne(host)
	if err != nil {
		return host
	}
	return domain
}

// IsIP reports whether host is an IP address.
func IsIP(host string) bool {
	_, ok := Addr(host)
	return ok
}

// Addr returns the IP address that host spells, if it does.
func Addr(host string) (netip.Addr, bool) {
	// Most hosts are names, for which ParseAddr would only allocate an error.
	isName := host != "" && host[len(host)-1] > '9' && !strings.Contains(host, ":")
	if host == "" || isName {
		return netip.Addr{}, false
	}
	addr, err := netip.ParseAddr(host)
	return addr, err == nil
}

// IsLoopback reports whether host, by its spelling alone, is this machine.
func IsLoopback(host string) bool {
	if addr, ok := Addr(host); ok {
		return addr.Unmap().IsLoopback()
	}
	return host == "localhost" || strings.HasSuffix(host, ".localhost")
}

func asciiHost(host string) (string, bool) {
	if addr, ok := Addr(host); ok {
		return addr.String(), addr.Zone() == ""
	}
	host, err := hostProfile.ToASCII(host)
	host = strings.TrimSuffix(host, ".")
	if err != nil || len(host) > 253 {
		return "", false
	}
	for label := range strings.SplitSeq(host, ".") {
		if label == "" || strings.Trim(label, "abcdefghijklmnopqrstuvwxyz0123456789-_") != "" {
			return "", false
		}
	}
	return host, true
}

func join(host, port string) string {
	switch {
	case port != "":
		return net.JoinHostPort(host, port)
	case strings.Contains(host, ":"):
		return "[" + host + "]"
	}
	return host
}
