package assist

import (
	"net/url"
	"regexp"
	"slices"
	"strings"

	"keyturn/internal/browser"
)

// sessionParam matches the name of a parameter that belongs to one session.
var sessionParam = regexp.MustCompile(`(?i)token|nonce|sess|^sid$|csrf|xsrf|^state$|^code$|ticket|signature|^key$|auth|return|redirect|^next$`)

// stripSessionParams returns an address that another session can use too.
func stripSessionParams(address string) string {
	u, err := url.Parse(address)
	if err != nil {
		return address
	}
	u.User = nil
	pairs := slices.DeleteFunc(strings.Split(u.RawQuery, "&"), func(pair string) bool {
		name, _, _ := strings.Cut(pair, "=")
		return sessionParam.MatchString(name)
	})
	u.RawQuery = strings.Join(pairs, "&")
	if before, _, found := strings.Cut(u.Path, ";"); found {
		u.Path, u.RawPath = before, "" // ";jsessionid=…"
	}
	return u.String()
}

func samePage(a, b string) bool { return stripSessionParams(a) == stripSessionParams(b) }

// sameDocument is samePage, but for the fragment, which the server never sees.
func sameDocument(a, b string) bool {
	a, _, _ = strings.Cut(a, "#")
	b, _, _ = strings.Cut(b, "#")
	return samePage(a, b)
}

// guesses returns the conventional addresses of a change form. They are few,
// and tried last: a site may remember one as the user's start page.
func guesses(origin, signInPage string) []string {
	addresses := []string{origin + "/.well-known/change-password"}
	if u, err := url.Parse(signInPage); err == nil && browser.Origin(signInPage) == origin {
		page := strings.TrimSuffix(u.EscapedPath(), "/")
		folder := page[:max(0, strings.LastIndex(page, "/"))]
		slash := ""
		if strings.HasSuffix(u.Path, "/") && u.Path != "/" {
			slash = "/"
		}
		addresses = append(addresses, origin+folder+"/password/change"+slash, origin+folder+"/change-password"+slash)
	}
	return append(addresses, origin+"/account", origin+"/settings")
}
