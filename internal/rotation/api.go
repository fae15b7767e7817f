package rotation

import (
	"context"
	"errors"
	"net/http"
	"time"

	"keyturn/internal/hint"
	"keyturn/internal/site"
	"keyturn/internal/web"
	"keyturn/sapiclient"
	"keyturn/vault"
)

// api is one account's approved connection to its site's SAPI.
type api struct {
	*Service
	id     string
	client *sapiclient.Client
	// origin is the API's: the only place where the account's token may go.
	origin  string
	waiting Waiting
	// renewed is set once this connection has refreshed the token.
	renewed bool
	// siteTime is the Date of the last reply, or zero.
	siteTime time.Time
}

const useThePages = "use the site's own pages: a guided change opens them for you"

func (it Item) requireSAPI() error {
	switch it.Method() {
	case Guided:
		return hint.With(ErrNoSAPI, useThePages)
	case Unchecked:
		reason := "it has not been asked yet"
		if it.Site.SAPI.Reason != "" {
			reason = it.Site.SAPI.Reason
		}
		return hint.New("the site could not be checked: "+reason, "try again later, or make a guided change")
	}
	return nil
}

// connect returns the account's API, or an *ApprovalError. Close it after use.
func (s *Service) connect(ctx context.Context, id string, waiting Waiting) (*api, error) {
	if s.Net.Offline {
		return nil, web.ErrOffline
	}
	it, err := s.Discover(ctx, id)
	if err != nil {
		return nil, err
	}
	if err := it.requireSAPI(); err != nil {
		return nil, err
	}
	if needed := it.Approval(); needed != nil {
		return nil, needed
	}
	a := s.apiAt(it, it.Site.APIBase)
	a.client.PolicyEndpoint, a.waiting = it.Site.PolicyEndpoint, waiting
	return a, nil
}

// apiAt is for a base that has already been approved.
func (s *Service) apiAt(it Item, base string) *api {
	a := &api{Service: s, id: it.ID, origin: originOf(base)}
	a.client = &sapiclient.Client{
		HTTP: s.Net.ClientFor(it.Origin.Host), Base: base, Locale: s.Locale, SawDate: func(date time.Time) { a.siteTime = date },
	}
	return a
}

func (a *api) close() { a.client.HTTP.CloseIdleConnections() }

func originOf(address string) string {
	origin, _ := site.Parse(address) // the zero origin matches no token
	return origin.String()
}

func (a *api) account() (*vault.Account, error) {
	c, err := a.load()
	if err != nil {
		return nil, err
	}
	return c.Account(a.id)
}

// replyOf returns the server's reply behind err, or an empty one.
func replyOf(err error) *sapiclient.Error {
	if reply, ok := errors.AsType[*sapiclient.Error](err); ok {
		return reply
	}
	return &sapiclient.Error{}
}

// unauthorized reports a 401 that is a refusal, and not the server's own failure.
func unauthorized(err error) bool {
	return replyOf(err).StatusCode == http.StatusUnauthorized && sapiclient.Refused(err)
}

// explain words a failed call for a person, keeping the cause in the chain.
func explain(err error) error {
	switch {
	case err == nil, replyOf(err).StatusCode != 0:
		return err
	case errors.Is(err, context.Canceled):
		return remedied{errors.New("it was interrupted"), err}
	}
	return remedied{errors.New(web.Explain(err)), err}
}
