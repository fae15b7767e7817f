package oauth

import (
	"errors"
	"fmt"
	"net/http"

	"golang.org/x/oauth2"

	"keyturn/internal/hint"
	"keyturn/internal/plain/redact"
)

// A refusal is an OAuth error reply, with its text made safe.
type refusal struct {
	status            int // 0 for one that came through the browser
	code, description string
}

func newRefusal(status int, code, description string, hidden redact.Secrets) *refusal {
	code = hidden.Term(code, "authorization_pending", "slow_down", "expired_token", "temporarily_unavailable", "server_error")
	return &refusal{status, code, hidden.Clean(description)}
}

func (a *answer) refusal(hidden redact.Secrets) *refusal {
	var body struct {
		Code        string `json:"error"`
		Description string `json:"error_description"`
	}
	decode(a.body, &body)
	return newRefusal(a.status, body.Code, body.Description, hidden)
}

func (r *refusal) Error() string {
	said := r.code
	if r.description != "" {
		said += ": " + r.description
	}
	switch r.code {
	case "":
		return fmt.Sprintf("the server answered %d, and not with an OAuth reply", r.status)
	case "access_denied":
		return "you or the site declined (" + said + ")"
	}
	return "the server answered " + said
}

// Hint names the flag that gets past the refusal.
func (r *refusal) Hint() string {
	switch r.code {
	case "invalid_client", "unauthorized_client":
		return askClientID
	case "invalid_scope":
		return "name the scopes that the site wants with --scope"
	case "invalid_target":
		return "the site's sign-in server does not know its API; tell the site, or " + pasteToken
	case "unsupported_grant_type", "unsupported_response_type":
		return "try the other kind of sign-in (with or without --device), or " + pasteToken
	}
	return "sign in again, or " + pasteToken
}

// explain replaces an error of x/oauth2, whose text can hold a whole reply.
func explain(err error, hidden redact.Secrets) error {
	var reply *oauth2.RetrieveError
	if errors.As(err, &reply) {
		return newRefusal(reply.Response.StatusCode, reply.ErrorCode, reply.ErrorDescription, hidden)
	}
	return hidden.Wrap("no usable reply from the token endpoint", err)
}

// final reports that the server itself refused for good. An error page from
// something in front of it, such as a gateway's 403, is not its word.
func final(err error) bool {
	var r *refusal
	if !errors.As(err, &r) || passing(r.status) {
		return false
	}
	switch r.code {
	case "":
		return r.status == http.StatusUnauthorized
	case "temporarily_unavailable", "server_error", "slow_down":
		return false
	}
	return true
}

func signInFailed(err error) error {
	if hint.Of(err) == "" {
		err = hint.With(err, tryLater)
	}
	return fmt.Errorf("sign in: %w", err)
}
