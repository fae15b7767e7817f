package oauth

import (
	"context"
	"encoding/base64"
	"fmt"
	"net/url"
	"time"

	"golang.org/x/oauth2"
	"golang.org/x/oauth2/clientcredentials"

	"keyturn/internal/hint"
	"keyturn/internal/plain/redact"
	"keyturn/vault"
)

// ErrSignInAgain reports that a token cannot be renewed, now or later.
var ErrSignInAgain = hint.New("the sign-in has ended", `sign in again with "keyturn login LOGIN"`)

// A grant is one client's dealings with one token endpoint.
type grant struct {
	client   Client
	config   oauth2.Config
	resource string
}

// Refresh renews old with one request. The result keeps old's Origin, and its
// refresh token unless the server rotated that; save it at once. The error is
// [ErrSignInAgain] if the grant is dead, and any other is worth a later try.
func (c Client) Refresh(ctx context.Context, old vault.Token) (*vault.Token, error) {
	if _, ok := httpsURL(old.TokenURL); !ok || old.Refresh == "" {
		return nil, fmt.Errorf("%w: the token cannot be renewed", ErrSignInAgain)
	}
	g := &grant{client: c, resource: old.Resource, config: oauth2.Config{
		ClientID:     old.ClientID,
		ClientSecret: old.ClientSecret,
		Endpoint:     oauth2.Endpoint{TokenURL: old.TokenURL, AuthStyle: oauth2.AuthStyleInParams},
	}}
	if old.ClientSecret != "" && !old.SecretInBody {
		g.config.Endpoint.AuthStyle = oauth2.AuthStyleInHeader
	}
	issued, err := g.redeem(ctx, "refresh_token", "refresh_token", old.Refresh)
	if err != nil {
		err = explain(err, g.secrets().With(old.Refresh).With(old.Access))
		if final(err) {
			return nil, fmt.Errorf("%w: %w", ErrSignInAgain, err)
		}
		return nil, hint.With(fmt.Errorf("renew the token: %w", err), "try again later")
	}
	token, err := g.token(issued)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrSignInAgain, err)
	}
	token.Origin = old.Origin
	return token, nil
}

// redeem makes one token request, with the credential in the named parameter.
//
// oauth2.Config cannot add "resource" to a refresh, nor carry a device poll
// through an outage. clientcredentials takes any grant type and parameters,
// and likewise keeps a refresh token that was not rotated.
func (g *grant) redeem(ctx context.Context, grantType, param, credential string) (*oauth2.Token, error) {
	request := clientcredentials.Config{
		ClientID:       g.config.ClientID,
		ClientSecret:   g.config.ClientSecret,
		TokenURL:       g.config.Endpoint.TokenURL,
		AuthStyle:      g.config.Endpoint.AuthStyle,
		EndpointParams: url.Values{"grant_type": {grantType}, param: {credential}},
	}
	if g.resource != "" {
		request.EndpointParams.Set("resource", g.resource)
	}
	return request.Token(g.context(ctx))
}

// context makes x/oauth2 use the strict client.
func (g *grant) context(ctx context.Context) context.Context {
	return context.WithValue(ctx, oauth2.HTTPClient, g.client.strict())
}

// withResource adds the resource (RFC 8707) if the API has named itself.
func (g *grant) withResource(params ...oauth2.AuthCodeOption) []oauth2.AuthCodeOption {
	if g.resource == "" {
		return params
	}
	return append(params, oauth2.SetAuthURLParam("resource", g.resource))
}

// basic returns the client's Basic credentials (RFC 6749, section 2.3.1).
func (g *grant) basic() string {
	pair := url.QueryEscape(g.config.ClientID) + ":" + url.QueryEscape(g.config.ClientSecret)
	return base64.StdEncoding.EncodeToString([]byte(pair))
}

func (g *grant) secrets() redact.Secrets {
	return redact.Secrets{}.With(g.config.ClientSecret).With(g.basic())
}

// token returns what the vault has to keep in order to use and renew issued.
func (g *grant) token(issued *oauth2.Token) (*vault.Token, error) {
	if issued.Type() != "Bearer" {
		return nil, hint.New("the server issued a token that is not a bearer token", pasteToken)
	}
	token := &vault.Token{
		Access:       issued.AccessToken,
		Refresh:      issued.RefreshToken,
		TokenURL:     g.config.Endpoint.TokenURL,
		ClientID:     g.config.ClientID,
		ClientSecret: g.config.ClientSecret,
		Resource:     g.resource,
	}
	token.SecretInBody = token.ClientSecret != "" && g.config.Endpoint.AuthStyle == oauth2.AuthStyleInParams
	if !issued.Expiry.IsZero() {
		now := time.Now
		if g.client.Now != nil {
			now = g.client.Now
		}
		// x/oauth2 has just dated the lifetime by the system's clock.
		token.Expiry = now().Add(time.Until(issued.Expiry).Round(time.Second))
	}
	return token, nil
}
