package oauth

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"strings"
	"time"

	"golang.org/x/oauth2"

	"keyturn/internal/hint"
	"keyturn/vault"
)

const (
	deviceGrant = "urn:ietf:params:oauth:grant-type:device_code"
	// defaultInterval is also what RFC 8628 adds for each "slow_down".
	defaultInterval    = 5 * time.Second
	maxIntervalSeconds = 3600
	// defaultLifetime bounds the polling for a server that gives none.
	defaultLifetime = 30 * time.Minute
)

// beginDevice starts the device flow (RFC 8628).
func (g *grant) beginDevice(ctx context.Context, srv *server) (*SignIn, error) {
	if err := g.register(ctx, srv, deviceGrant); err != nil {
		return nil, err
	}
	device, err := g.authorizeDevice(ctx)
	if err != nil {
		return nil, signInFailed(err)
	}
	address, ok := httpsURL(device.VerificationURIComplete)
	if !ok {
		address, ok = httpsURL(device.VerificationURI)
	}
	if !ok {
		return nil, hint.New("the server's sign-in page is not an https URL", pasteToken)
	}
	if device.Expiry.IsZero() {
		device.Expiry = time.Now().Add(defaultLifetime)
	}
	finish := func(ctx context.Context) (*vault.Token, error) { return g.poll(ctx, device) }
	s := g.newSignIn(srv.Issuer, address.String(), finish, func() {})
	s.UserCode = outside(device.UserCode)
	return s, nil
}

// authorizeDevice stands in for oauth2.Config.DeviceAuth, which cannot be
// cancelled and does not authenticate a client that has a secret.
func (g *grant) authorizeDevice(ctx context.Context) (*oauth2.DeviceAuthResponse, error) {
	form := url.Values{"client_id": {g.config.ClientID}}
	if g.resource != "" {
		form.Set("resource", g.resource)
	}
	if len(g.config.Scopes) > 0 {
		form.Set("scope", strings.Join(g.config.Scopes, " "))
	}
	basic := g.config.Endpoint.AuthStyle == oauth2.AuthStyleInHeader
	if g.config.ClientSecret != "" && !basic {
		form.Set("client_secret", g.config.ClientSecret)
	}
	req, err := http.NewRequestWithContext(ctx, http.MethodPost, g.config.Endpoint.DeviceAuthURL, strings.NewReader(form.Encode()))
	if err != nil {
		return nil, err
	}
	req.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	if basic {
		req.Header.Set("Authorization", "Basic "+g.basic())
	}
	a, err := send(g.client.strict(), req, g.secrets())
	if err != nil {
		return nil, err
	}
	var device oauth2.DeviceAuthResponse
	if a.status != http.StatusOK || !decode(a.body, &device) || device.DeviceCode == "" || device.UserCode == "" {
		return nil, a.refusal(g.secrets())
	}
	return &device, nil
}

// poll waits for the user's answer. An outage halves the pace and no more:
// the user may be half-way through signing in on the other device.
func (g *grant) poll(ctx context.Context, device *oauth2.DeviceAuthResponse) (*vault.Token, error) {
	expired := hint.New("the code expired before the sign-in was approved", "sign in again for a new code")
	interval := defaultInterval
	if device.Interval > 0 {
		interval = time.Duration(min(device.Interval, maxIntervalSeconds)) * time.Second
	}
	for {
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(min(interval, time.Until(device.Expiry))):
		}
		if !time.Now().Before(device.Expiry) {
			return nil, expired
		}
		issued, err := g.redeem(ctx, deviceGrant, "device_code", device.DeviceCode)
		if err == nil {
			return g.token(issued)
		}
		err = explain(err, g.secrets().With(device.DeviceCode))
		reply := &refusal{}
		answered := errors.As(err, &reply)
		switch {
		case reply.code == "authorization_pending":
		case reply.code == "slow_down":
			interval += defaultInterval
		case reply.code == "expired_token":
			return nil, expired
		case passing(reply.status), !answered && errors.As(err, new(*url.Error)):
			interval *= 2
		default:
			return nil, signInFailed(err)
		}
	}
}
