package oauth

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"golang.org/x/oauth2"

	"keyturn/internal/hint"
)

const askClientID = "ask the site which id to pass with --client-id, or " + pasteToken

// The ways in which a client can identify itself at the token endpoint.
const (
	methodNone  = "none"
	methodBasic = "client_secret_basic"
	methodPost  = "client_secret_post"
)

// clientMetadata is a registration request (RFC 7591, section 2).
type clientMetadata struct {
	Name            string   `json:"client_name"`
	ApplicationType string   `json:"application_type"`
	AuthMethod      string   `json:"token_endpoint_auth_method"`
	Grants          []string `json:"grant_types"`
	ResponseTypes   []string `json:"response_types"`
	RedirectURIs    []string `json:"redirect_uris,omitempty"`
	Scope           string   `json:"scope,omitempty"`
}

// register gives g a client id, unless it has one. It asks to be a public
// client, and takes a secret only from a server that insists.
func (g *grant) register(ctx context.Context, srv *server, grantType string) error {
	if g.config.ClientID != "" {
		return nil
	}
	want := clientMetadata{
		Name:            "keyturn",
		ApplicationType: "native",
		AuthMethod:      methodNone,
		Grants:          []string{grantType},
		ResponseTypes:   []string{}, // left out, it would mean "code"
	}
	// A server refuses to register scopes that are an API's and not its own,
	// and a part of the list would bar the client from the rest.
	if !slices.ContainsFunc(g.config.Scopes, func(scope string) bool { return !slices.Contains(srv.Scopes, scope) }) {
		want.Scope = strings.Join(g.config.Scopes, " ")
	}
	for _, method := range []string{methodNone, methodBasic, methodPost} {
		if offers(srv.AuthMethods, method) {
			want.AuthMethod = method
			break
		}
	}
	if offers(srv.Grants, "refresh_token") {
		want.Grants = append(want.Grants, "refresh_token")
	}
	if g.config.RedirectURL != "" {
		want.ResponseTypes, want.RedirectURIs = []string{"code"}, []string{g.config.RedirectURL}
	}
	if err := g.submit(ctx, srv.RegistrationEndpoint, want); err != nil {
		return hint.With(fmt.Errorf("register with %s: %w", outside(srv.Issuer), err), askClientID)
	}
	return nil
}

func (g *grant) submit(ctx context.Context, endpoint string, want clientMetadata) error {
	body, err := json.Marshal(want)
	if err != nil {
		return err
	}
	req, err := http.NewRequestWithContext(ctx, http.MethodPost, endpoint, bytes.NewReader(body))
	if err != nil {
		return err
	}
	req.Header.Set("Content-Type", "application/json")
	a, err := send(g.client.strict(), req, nil)
	if err != nil {
		return err
	}
	var got struct {
		ID     string `json:"client_id"`
		Secret string `json:"client_secret"`
		Method string `json:"token_endpoint_auth_method"`
	}
	if a.status/100 != 2 || !decode(a.body, &got) || got.ID == "" {
		return a.refusal(nil)
	}
	g.config.ClientID = got.ID
	// A secret without a method is for Basic, the default, unless POST was asked for.
	if got.Method == "" && got.Secret != "" && want.AuthMethod != methodPost {
		got.Method = methodBasic
	}
	switch method := cmp.Or(got.Method, want.AuthMethod); method {
	case methodNone:
	case methodBasic:
		g.config.ClientSecret = got.Secret
		if got.Secret != "" {
			g.config.Endpoint.AuthStyle = oauth2.AuthStyleInHeader
		}
	case methodPost:
		g.config.ClientSecret = got.Secret
	default:
		return fmt.Errorf("the server wants client authentication by %s, which is not supported", outside(method))
	}
	return nil
}
