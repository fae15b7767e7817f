package keyring

import (
	"encoding/json"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"golang.org/x/net/publicsuffix"

	"keyturn/internal/manager"
	"keyturn/internal/site"
)

// lineEnds includes NUL, which some programs store at the end of a password.
const lineEnds = "\r\n\x00"

// tokenShape matches the well-known access tokens and keys.
var tokenShape = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(?:` +
		`(?:gh[pousr]_|github_pat_|gl(?:pat|oas|dt|rt)-|xox[abeprs]-|pypi-|npm_|hf_|dckr_pat_|sk-|[sr]k_(?:live|test)_|ya29\.|ATATT|ATBB)[\w.=-]{20,}` +
		`|eyJ[\w-]+\.[\w-]+\.[\w.-]*` +
		`|AGE-SECRET-KEY-.*|-----BEGIN .*)$`)
})

// splitSecret separates the password from what follows it: git keeps further
// fields on further lines.
func splitSecret(secret string) (password, rest string) {
	if end := strings.IndexAny(secret, lineEnds); end >= 0 {
		return secret[:end], secret[end:]
	}
	return secret, ""
}

// passwordIn returns the password in secret, unless it is a token, a key or data.
func passwordIn(secret string) (string, bool) {
	password, rest := splitSecret(secret)
	isToken := tokenShape().MatchString(password) || strings.Contains(rest, "oauth_refresh_token=")
	isDocument := strings.HasPrefix(secret, "{") && json.Valid([]byte(secret))
	return password, password != "" && isText(password) && !isToken && !isDocument
}

func isText(s string) bool {
	return utf8.ValidString(s) && !strings.ContainsFunc(s, func(r rune) bool {
		return unicode.IsControl(r) && !unicode.IsSpace(r)
	})
}

// webLogin describes a login at address, unless that is no website's or the
// username says that the secret is a token.
func webLogin(address, username string) (manager.Login, bool) {
	u, err := site.URL(address)
	if err != nil {
		return manager.Login{}, false
	}
	isBareWord := !strings.Contains(address, "://") && !strings.ContainsAny(u.Host, ".:")
	if isBareWord {
		return manager.Login{}, false
	}
	switch strings.ToLower(username) {
	case "x-access-token", "x-token-auth", "x-oauth-basic", "oauth2", "oauth2accesstoken", "__token__",
		"personalaccesstoken", "gitlab-ci-token", "token", "access_token", "refresh_token", "api_key", "apikey":
		return manager.Login{}, false
	}
	if strings.Contains(address, "@") {
		address = u.String() // without the user information, which may hold a secret
	}
	return manager.Login{URL: address, Username: username}, true
}

// gitLogin is webLogin for git's credentials, which at some hosts are always tokens.
func gitLogin(address, username string) (manager.Login, bool) {
	origin, err := site.Parse(address)
	if err != nil {
		return manager.Login{}, false
	}
	label, _, _ := strings.Cut(origin.Host, ".")
	isRefreshToken := label == "refresh_token" || label == "oauth-refresh-token" || strings.HasSuffix(address, "/refresh_token")
	takesOnlyTokens := slices.Contains([]string{"github.com", "bitbucket.org", "azure.com", "visualstudio.com"}, site.Registrable(origin.Host))
	if isRefreshToken || takesOnlyTokens {
		return manager.Login{}, false
	}
	return webLogin(address, username)
}

// serviceLogin is webLogin for a free-form service name, which is more often
// a program's ("keyturn", "org.example.app", "settings.json") than a site's.
func serviceLogin(service, username string) (manager.Login, bool) {
	origin, err := site.Parse(service)
	if err != nil || username == "" {
		return manager.Login{}, false
	}
	if !strings.Contains(service, "://") {
		labels := strings.Split(origin.Host, ".")
		last := labels[len(labels)-1]
		_, isPublic := publicsuffix.PublicSuffix(last)
		isReserved := slices.Contains([]string{"example", "test", "localhost", "internal"}, last)
		isReversed := slices.Contains([]string{"com", "org", "net", "io"}, labels[0])
		isHost := isPublic || isReserved
		if isReversed || !isHost {
			return manager.Login{}, false
		}
	}
	return webLogin(service, username)
}
