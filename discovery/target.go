package discovery

import (
	"net/url"
	"path"
	"slices"
	"strings"
	"unicode"

	"keyturn/internal/site"
)

// isHome reports whether the chain's target is the site's front page. The
// root of another host, such as password.example.com, is a real destination.
func (c chain) isHome() bool {
	target := c.target()
	page := strings.ToLower(strings.Trim(target.Path, "/"))
	if target.RawQuery != "" || target.Fragment != "" || !slices.Contains([]string{"", "index.html", "index.htm", "index.php"}, page) {
		return false
	}
	return slices.ContainsFunc(c.lead, func(u *url.URL) bool {
		return bareHost(target) == bareHost(u) || bareHost(target) == site.Registrable(u.Hostname())
	})
}

// shares reports whether the probe's chain reaches the same page as target.
func (c chain) shares(target *url.URL) bool {
	return slices.ContainsFunc(c.onward, func(u *url.URL) bool {
		// A sign-in or search page often carries the path that was asked for.
		echoed := resolve(u, strings.ReplaceAll(u.String(), path.Base(probePath), path.Base(changePath)))
		return echoed != nil && samePage(target, echoed)
	})
}

// samePage reports whether target names no other page than probe does, once
// the tokens that a server makes up for each request are set aside.
func samePage(target, probe *url.URL) bool {
	sameSegment := func(a, b string) bool { return a == b || (isToken(a) && isToken(b)) }
	if bareHost(target) != bareHost(probe) || !slices.EqualFunc(segments(target), segments(probe), sameSegment) {
		return false
	}
	theirs := parameters(probe)
	for name, value := range parameters(target) {
		other, found := theirs[name]
		differsInWords := value != other && isWords(value)
		if !found || differsInWords {
			return false
		}
	}
	return true
}

func bareHost(u *url.URL) string { return strings.TrimPrefix(u.Hostname(), "www.") }

// segments splits u's path, without ";jsessionid=" and its like.
func segments(u *url.URL) []string {
	p, _, _ := strings.Cut(u.Path, ";")
	return strings.Split(strings.Trim(p, "/"), "/")
}

// parameters returns u's query, with the fragment's route under the name "#".
func parameters(u *url.URL) map[string]string {
	all := map[string]string{}
	for name, values := range u.Query() {
		all[name] = values[0]
	}
	if route, _, _ := strings.Cut(u.Fragment, "?"); strings.Trim(route, "/!") != "" {
		all["#"] = route
	}
	return all
}

// isWords reports whether a value reads like the name of a page, as in
// ?tab=security or ?next=/account/changePassword, rather than like a nonce.
func isWords(value string) bool {
	if u, err := url.Parse(value); err == nil && u.Host != "" {
		value = u.Path
	}
	capitals := 0
	for _, r := range value {
		if unicode.IsUpper(r) {
			capitals++
		}
	}
	return !strings.ContainsAny(value, digits) && capitals*4 <= len(value)
}

func isToken(segment string) bool { return len(segment) >= 8 && !isWords(segment) }
