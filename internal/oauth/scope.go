package oauth

import (
	"regexp"
	"slices"
	"strings"

	"keyturn/internal/plain"
)

var (
	scopeHost = regexp.MustCompile(`^\w+://[^/]*`)
	scopeWord = regexp.MustCompile(`[A-Z]?[a-z]+|[A-Z]+`)

	passwordWord = regexp.MustCompile(`(?i)^((change|reset)?(passwords?|passwd|pwd)(change|reset)?|sapi)$`)
	// SAPI keeps elevated scopes for helpdesks, and has no call that gives a password out.
	elevatedWord = regexp.MustCompile(`(?i)admin|^(helpdesk|support|all|any|others?|export|reveal)$`)
)

// scopes asks for what the API's challenge names, or else for the advertised
// scopes that concern the user's own password. It adds those of a refresh
// token, since a reset can outlast an access token by days.
func scopes(chosen string, api *resource, srv *server) []string {
	if list := strings.Fields(chosen); len(list) > 0 {
		return list
	}
	list := api.challenged
	for _, advertised := range [][]string{api.Scopes, srv.Scopes} {
		if len(list) == 0 {
			list = slices.DeleteFunc(slices.Clone(advertised), func(scope string) bool { return !concernsPassword(scope) })
		}
	}
	add := func(scope string) {
		if slices.Contains(srv.Scopes, scope) && !slices.Contains(list, scope) {
			list = append(list, scope)
		}
	}
	// An OpenID provider wants some scope, and offline_access only with openid.
	if len(list) == 0 || slices.Contains(srv.Scopes, "offline_access") {
		add("openid")
	}
	add("offline_access")
	return list
}

func concernsPassword(scope string) bool {
	words := scopeWord.FindAllString(scopeHost.ReplaceAllString(scope, ""), -1)
	// With a space in it, it would be two scopes to the server.
	return len(strings.Fields(scope)) == 1 &&
		slices.ContainsFunc(words, passwordWord.MatchString) && !slices.ContainsFunc(words, elevatedWord.MatchString)
}

// Asks says what the sign-in asks for, in words that are safe to show.
func (s *SignIn) Asks() string {
	if len(s.scopes) == 0 {
		return "no named scope, so the site decides what the token may do"
	}
	return plain.Text(strings.Join(s.scopes, " "))
}
