package api

import (
	"context"
	"strings"

	"keyturn/internal/hint"
	"keyturn/internal/oauth"
	"keyturn/vault"
)

// Login is an OAuth sign-in that waits for the user.
type Login struct {
	*oauth.SignIn
	api *Conn
}

// BeginLogin starts a sign-in for the account's API. Show its URL, then call
// Finish or Close.
func (s *Route) BeginLogin(ctx context.Context, id string, opts oauth.Options) (*Login, error) {
	a, err := s.loginAPI(ctx, id)
	if err != nil {
		return nil, err
	}
	defer a.Close()
	opts.APIBase = a.Client.Base
	signIn, err := a.oauth().Begin(ctx, opts)
	if err != nil {
		return nil, err
	}
	return &Login{signIn, a}, nil
}

// loginAPI prefers the API of a reset under way, so that a site's bad day at
// discovery cannot keep the user from finishing it.
func (s *Route) loginAPI(ctx context.Context, id string) (*Conn, error) {
	if it, err := s.Ledger.Item(id); err == nil && it.Resetting(s.Ledger.Clock.Now()) {
		return s.ForReset(it, it.Reset), nil
	}
	return s.Connect(ctx, id, nil)
}

// Finish waits for the user and saves the token.
func (l *Login) Finish(ctx context.Context) error {
	defer l.api.Close()
	token, err := l.Wait(ctx)
	if err != nil {
		return err
	}
	token.Origin = l.api.origin
	return l.api.setToken(l.api.ID, token)
}

// SaveToken stores a pasted bearer token and returns the origin that it is bound to.
func (s *Route) SaveToken(ctx context.Context, id, access string) (origin string, err error) {
	access = strings.TrimPrefix(strings.TrimSpace(access), "Bearer ")
	if access == "" || strings.ContainsFunc(access, func(r rune) bool { return r <= ' ' || r > '~' }) {
		return "", hint.New("that is not a bearer token", "paste the token alone: one word of printable ASCII")
	}
	it, err := s.Survey.Discover(ctx, id)
	if err != nil {
		return "", err
	}
	origin = OriginOf(it.Site.APIBase)
	if it.Resetting(s.Ledger.Clock.Now()) {
		origin = OriginOf(it.Reset.APIBase)
	} else if err := RequireSAPI(it); err != nil {
		return "", err
	}
	return origin, s.setToken(id, &vault.Token{Origin: origin, Access: access})
}

// Logout forgets the account's token.
func (s *Route) Logout(id string) error { return s.setToken(id, nil) }

func (s *Route) setToken(id string, token *vault.Token) error {
	return s.Ledger.Amend(id, func(a *vault.Account) {
		a.API.Token = token
		if token == nil {
			return
		}
		a.API.Refused = false // with the token, the credentials are new
		if a.Reset != nil && a.Reset.NeedsLogin {
			a.Reset.NeedsLogin, a.Reset.Problem = false, ""
		}
	})
}
