// Package api changes a password through a site's SAPI, and holds the approved
// connection that resets use too.
package api

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"time"

	"keyturn/internal/catalog"
	"keyturn/internal/hint"
	"keyturn/internal/ledger"
	"keyturn/internal/site"
	"keyturn/internal/survey"
	"keyturn/internal/web"
	"keyturn/sapiclient"
	"keyturn/vault"
)

var (
	// ErrNeedsLogin reports a request that needs a bearer token, or a new one.
	ErrNeedsLogin = errors.New("the site needs you to sign in")
	// ErrNeedsReset reports a password that cannot be changed directly: it is
	// unknown, the site rejects it, or the site wants out-of-band approval.
	ErrNeedsReset = errors.New("a reset is needed")
	// ErrNoSAPI reports a site whose password can only be changed on its pages.
	ErrNoSAPI = errors.New("the site has no password API")
)

// Route changes passwords through SAPI.
type Route struct {
	Ledger *ledger.Ledger
	Survey *survey.Survey
	Net    *web.Network
	// Locale is the user's language tag, or "".
	Locale string
}

// Conn is one account's approved connection to its site's SAPI.
type Conn struct {
	*Route
	ID     string
	Client *sapiclient.Client
	// origin is the API's: the only place where the account's token may go.
	origin  string
	Waiting Waiting
	// renewed is set once this connection has refreshed the token.
	renewed bool
	// SiteTime is the Date of the last reply, or zero.
	SiteTime time.Time
}

const useThePages = "use the site's own pages: a manual change opens them for you"

// RequireSAPI says why the account has no API to use, or returns nil.
func RequireSAPI(it catalog.Item) error {
	switch it.Method() {
	case catalog.Manual:
		return hint.With(ErrNoSAPI, useThePages)
	case catalog.Unchecked:
		reason := cmp.Or(it.Site.SAPI.Reason, "it has not been asked yet")
		return hint.New("the site could not be checked: "+reason, "try again later, or make a manual change")
	}
	return nil
}

// Connect returns the account's API, or an *ApprovalError. Close it after use.
func (s *Route) Connect(ctx context.Context, id string, waiting Waiting) (*Conn, error) {
	if s.Net.Offline {
		return nil, web.ErrOffline
	}
	it, err := s.Survey.Discover(ctx, id)
	if err != nil {
		return nil, err
	}
	if err := RequireSAPI(it); err != nil {
		return nil, err
	}
	if needed := survey.Approval(it); needed != nil {
		return nil, needed
	}
	a := s.apiAt(it, it.Site.APIBase)
	a.Client.PolicyEndpoint, a.Waiting = it.Site.PolicyEndpoint, waiting
	return a, nil
}

// apiAt is for a base that has already been approved.
func (s *Route) apiAt(it catalog.Item, base string) *Conn {
	a := &Conn{Route: s, ID: it.ID, origin: OriginOf(base)}
	a.Client = &sapiclient.Client{
		HTTP:    s.Net.ClientFor(it.Origin.Host),
		Base:    base,
		Locale:  s.Locale,
		SawDate: func(date time.Time) { a.SiteTime = date },
	}
	return a
}

// Close drops the idle connections. The Conn can be used again.
func (a *Conn) Close() { a.Client.HTTP.CloseIdleConnections() }

// OriginOf returns the origin of an address, as tokens and holds name it.
func OriginOf(address string) string {
	origin, _ := site.Parse(address) // the zero origin matches no token
	return origin.String()
}

// Account returns the account as it is now.
func (a *Conn) Account() (*vault.Account, error) {
	c, err := a.Ledger.Load()
	if err != nil {
		return nil, err
	}
	return c.Account(a.ID)
}

// ReplyOf returns the server's reply behind err, or an empty one.
func ReplyOf(err error) *sapiclient.Error {
	if reply, ok := errors.AsType[*sapiclient.Error](err); ok {
		return reply
	}
	return &sapiclient.Error{}
}

// Unauthorized reports a 401 that is a refusal, and not the server's own failure.
func Unauthorized(err error) bool {
	return ReplyOf(err).StatusCode == http.StatusUnauthorized && sapiclient.Refused(err)
}

// Explain words a failed call for a person, keeping the cause in the chain.
func Explain(err error) error {
	switch {
	case err == nil, ReplyOf(err).StatusCode != 0:
		return err
	case errors.Is(err, context.Canceled):
		return hint.Also(errors.New("it was interrupted"), err)
	}
	return hint.Also(errors.New(web.Explain(err)), err)
}

// ForReset talks to the base where the reset began, whatever discovery has said since.
func (s *Route) ForReset(it catalog.Item, r *vault.Reset) *Conn {
	a := s.apiAt(it, r.APIBase)
	a.Client.Locale = r.Locale
	if it.Site.APIBase == r.APIBase && survey.Approval(it) == nil {
		a.Client.PolicyEndpoint = it.Site.PolicyEndpoint
	}
	return a
}
