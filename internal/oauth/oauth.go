// Package oauth gets and renews bearer tokens for a SAPI server. It finds the
// authorisation server, registers with it, and runs the code or device flow.
// It stores nothing and opens no browser.
package oauth

import (
	"context"
	"errors"
	"net/http"
	"time"

	"golang.org/x/oauth2"

	"keyturn/vault"
)

const pasteToken = "get a token from the site and pass it with --token-stdin"

var errClosed = errors.New("the sign-in is no longer open")

// Client signs in and refreshes. It is safe for concurrent use.
type Client struct {
	// HTTP supplies the transport and time-out; nil means the defaults.
	HTTP *http.Client
	// Now dates a token's expiry; nil means time.Now.
	Now func() time.Time
}

// Options say where and how to sign in. Only APIBase is required.
type Options struct {
	// APIBase is the SAPI base URL that the token is for.
	APIBase string
	// Issuer replaces the authorisation server that the API names.
	Issuer string
	// ClientID is a public client that is already registered. For the code
	// flow it must allow the redirect http://127.0.0.1/callback, on any port.
	ClientID string
	// Scope, separated by spaces, replaces the default scopes.
	Scope string
	// Device picks the device flow, which needs no browser on this machine.
	Device bool
}

// SignIn is a sign-in that waits for the user.
type SignIn struct {
	Issuer string
	// URL is the https page for the user to open.
	URL string
	// UserCode is what that page asks for or shows, in the device flow only.
	UserCode string

	scopes  []string
	finish  func(context.Context) (*vault.Token, error)
	open    context.Context // done once the sign-in is closed
	release func()
}

// Begin starts a sign-in. Show what it Asks and its URL, then call Wait or
// Close. ctx bounds Begin alone.
func (c Client) Begin(ctx context.Context, opts Options) (*SignIn, error) {
	api, srv, err := c.discover(ctx, opts)
	if err != nil {
		return nil, err
	}
	g := &grant{
		client:   c,
		resource: api.Resource,
		config: oauth2.Config{
			ClientID: opts.ClientID,
			Scopes:   scopes(opts.Scope, api, srv),
			Endpoint: oauth2.Endpoint{
				AuthURL:       srv.AuthorizationEndpoint,
				DeviceAuthURL: srv.DeviceEndpoint,
				TokenURL:      srv.TokenEndpoint,
				// Always set: left to guess, x/oauth2 sends a refused request twice.
				AuthStyle: oauth2.AuthStyleInParams,
			},
		},
	}
	if opts.Device {
		return g.beginDevice(ctx, srv)
	}
	return g.beginCode(ctx, srv)
}

func (g *grant) newSignIn(issuer, url string, finish func(context.Context) (*vault.Token, error), stop func()) *SignIn {
	open, cancel := context.WithCancel(context.Background())
	return &SignIn{Issuer: issuer, URL: url, scopes: g.config.Scopes, finish: finish, open: open, release: func() { cancel(); stop() }}
}

// Wait blocks until the user has answered, ctx ends or Close is called, and
// then closes the sign-in. The token's Origin is left for the caller to set.
func (s *SignIn) Wait(ctx context.Context) (*vault.Token, error) {
	if s.open.Err() != nil {
		return nil, errClosed
	}
	defer s.Close()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(s.open, cancel)()
	return s.finish(ctx)
}

// Close abandons the sign-in and frees its port; a Wait under way returns
// context.Canceled. It may be called repeatedly, from any goroutine.
func (s *SignIn) Close() { s.release() }
