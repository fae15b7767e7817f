package site

import (
	"slices"
	"strings"
)

// signInLabels are the first labels under which a site serves its own sign-in,
// rather than a separate service.
var signInLabels = []string{
	"www", "www1", "www2", "www3", "m", "mobile", "login", "logon", "signin", "sign-in", "signon", "signup", "id", "identity",
	"auth", "oauth", "sso", "account", "accounts", "myaccount", "secure", "my", "passport",
}

// Service returns the origin without its leading sign-in labels, so that
// www.shop.example and login.shop.example give the same. It never goes above
// the registrable domain.
func (o Origin) Service() Origin {
	for {
		label, rest, _ := strings.Cut(o.Host, ".")
		if !slices.Contains(signInLabels, label) || len(rest) < len(Registrable(o.Host)) {
			return o
		}
		o.Host = rest
	}
}
