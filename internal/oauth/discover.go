package oauth

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"keyturn/internal/hint"
	"keyturn/internal/site"
	"keyturn/internal/web/challenge"
)

const (
	maxIssuers = 5
	nameIssuer = "name the authorisation server with --issuer, or " + pasteToken
	tryLater   = "try again later, or " + pasteToken
)

// resource is the API's metadata (RFC 9728).
type resource struct {
	Resource string   `json:"resource"`
	Issuers  []string `json:"authorization_servers"`
	Scopes   []string `json:"scopes_supported"`

	challenged []string // the scopes that the API's 401 named
}

// server is an authorisation server's metadata (RFC 8414, OpenID discovery).
type server struct {
	Issuer                string   `json:"issuer"`
	AuthorizationEndpoint string   `json:"authorization_endpoint"`
	DeviceEndpoint        string   `json:"device_authorization_endpoint"`
	TokenEndpoint         string   `json:"token_endpoint"`
	RegistrationEndpoint  string   `json:"registration_endpoint"`
	Scopes                []string `json:"scopes_supported"`
	Grants                []string `json:"grant_types_supported"`
	AuthMethods           []string `json:"token_endpoint_auth_methods_supported"`
	ChallengeMethods      []string `json:"code_challenge_methods_supported"`
	SendsIssuer           bool     `json:"authorization_response_iss_parameter_supported"`
}

// discover returns the API's metadata and the first of its authorisation
// servers that can run the sign-in.
func (c Client) discover(ctx context.Context, opts Options) (*resource, *server, error) {
	base, ok := httpsURL(strings.TrimRight(opts.APIBase, "/"))
	if !ok {
		return nil, nil, hint.New("the API's address is not an https URL", "the site's operator has to correct its SAPI address")
	}
	params := c.probe(ctx, base)
	api, err := c.findResource(ctx, base, params["resource_metadata"])
	if opts.Issuer != "" {
		if err != nil {
			api = &resource{} // a server refuses a resource that it was never told of
		}
		api.Issuers = []string{opts.Issuer}
	} else if err != nil {
		return nil, nil, err
	}
	api.challenged = strings.Fields(params["scope"])

	var first error
	for _, issuer := range api.Issuers[:min(len(api.Issuers), maxIssuers)] {
		srv, err := c.findServer(ctx, issuer)
		if err == nil {
			err = srv.check(opts)
		}
		if err == nil {
			return api, srv, nil
		}
		first = cmp.Or(first, err)
	}
	if opts.Issuer != "" && hint.Of(first) == nameIssuer {
		first = hint.With(first, "check --issuer, which takes an address such as https://login.example, or "+pasteToken)
	}
	return nil, nil, cmp.Or(first, hint.New("the site's metadata names no authorisation server", nameIssuer))
}

// probe returns the parameters of the Bearer challenge that the API gives a
// stranger. If it fails there are none: the well-known URLs may still answer.
func (c Client) probe(ctx context.Context, base *url.URL) map[string]string {
	req, err := http.NewRequestWithContext(ctx, http.MethodGet, base.JoinPath("compliance").String(), nil)
	if err != nil {
		return nil
	}
	a, err := send(c.strict(), req, nil)
	if err != nil || a.status != http.StatusUnauthorized {
		return nil
	}
	params, _ := challenge.Find(a.header, "Bearer")
	return params
}

func (c Client) findResource(ctx context.Context, base *url.URL, named string) (*resource, error) {
	const name = "/.well-known/oauth-protected-resource"
	origin := "https://" + base.Host
	addresses := []string{origin + name + base.EscapedPath(), origin + name}
	if u, ok := httpsURL(named); ok {
		addresses = slices.Insert(addresses, 0, u.String())
	}
	var problem error
	for _, address := range slices.Compact(addresses) {
		doc, err := fetch[resource](ctx, c, address)
		switch {
		case errors.Is(err, errNoDocument), err == nil && doc.Resource == "":
		case err != nil:
			problem = cmp.Or(problem, hint.With(fmt.Errorf("find how to sign in: %w", err), tryLater))
		case !covers(doc.Resource, base):
			// Going on would hand this API a token that is good for another.
			problem = cmp.Or(problem, hint.New(fmt.Sprintf("the site's metadata is for the resource %s, not for %s",
				outside(doc.Resource), base), nameIssuer))
		default:
			return doc, nil
		}
	}
	return nil, cmp.Or(problem, hint.New(base.Host+" does not say where to sign in", nameIssuer))
}

// covers reports whether id names the URL that was probed or one above it on
// the same origin, such as the API's base.
func covers(id string, base *url.URL) bool {
	u, ok := httpsURL(id)
	if !ok || u.RawQuery != "" || u.Fragment != "" {
		return false
	}
	// Both parse: they have been through httpsURL.
	theirs, _ := site.Parse(u.String())
	ours, _ := site.Parse(base.String())
	return theirs == ours && strings.HasPrefix(base.EscapedPath()+"/compliance/", strings.TrimSuffix(u.EscapedPath(), "/")+"/")
}

func (c Client) findServer(ctx context.Context, issuer string) (*server, error) {
	want := strings.TrimSuffix(issuer, "/")
	u, ok := httpsURL(want)
	if !ok || u.RawQuery != "" || u.Fragment != "" {
		return nil, hint.New("the issuer is not an https URL without credentials, query or fragment", nameIssuer)
	}
	origin, path := "https://"+u.Host, u.EscapedPath()
	var problem error
	for _, address := range slices.Compact([]string{
		origin + "/.well-known/oauth-authorization-server" + path,
		origin + "/.well-known/openid-configuration" + path,
		origin + path + "/.well-known/openid-configuration",
	}) {
		doc, err := fetch[server](ctx, c, address)
		switch {
		case errors.Is(err, errNoDocument), err == nil && doc.Issuer == "":
		case err != nil:
			problem = cmp.Or(problem, hint.With(fmt.Errorf("read the authorisation server's metadata: %w", err), tryLater))
		case strings.TrimSuffix(doc.Issuer, "/") != want:
			problem = cmp.Or(problem, hint.New(fmt.Sprintf("the metadata of %s is for another issuer, %s",
				outside(issuer), outside(doc.Issuer)), nameIssuer))
		default:
			return doc, nil
		}
	}
	return nil, cmp.Or(problem, hint.New(outside(issuer)+" publishes no OAuth or OpenID metadata", nameIssuer))
}

// check reports why the server cannot run this sign-in. It judges only the
// endpoints that would be used.
func (s *server) check(opts Options) error {
	lacks := func(what, next string) error { return hint.New(outside(s.Issuer)+" "+what, next) }
	used := []*string{&s.TokenEndpoint}
	switch {
	case s.TokenEndpoint == "":
		return lacks("has no token endpoint", nameIssuer)
	case opts.Device && s.DeviceEndpoint == "":
		return lacks("does not offer sign-in from another device", "sign in without --device on a machine with a browser, or "+pasteToken)
	case opts.Device:
		used = append(used, &s.DeviceEndpoint)
	case s.AuthorizationEndpoint == "":
		return lacks("does not offer sign-in through a browser", "try --device, or "+pasteToken)
	case !offers(s.ChallengeMethods, "S256"):
		return lacks("does not offer PKCE with S256", "try --device, or "+pasteToken)
	default:
		used = append(used, &s.AuthorizationEndpoint)
	}
	if opts.ClientID == "" {
		if s.RegistrationEndpoint == "" {
			return lacks("does not let new clients register", askClientID)
		}
		used = append(used, &s.RegistrationEndpoint)
	}
	for _, endpoint := range used {
		u, ok := httpsURL(*endpoint)
		if !ok || strings.Contains(*endpoint, "#") {
			return lacks("has an endpoint that is not a plain https URL", pasteToken)
		}
		*endpoint = u.String()
	}
	return nil
}

// offers takes a list that the server left out as permission to try.
func offers(list []string, item string) bool { return len(list) == 0 || slices.Contains(list, item) }
