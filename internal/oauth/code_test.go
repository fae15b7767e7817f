package oauth

import (
	"context"
	"encoding/json"
	"errors"
	"net"
	"net/http"
	"net/url"
	"reflect"
	"strings"
	"testing"
	"time"

	"golang.org/x/oauth2"

	"keyturn/vault"
)

func TestCodeFlow(t *testing.T) {
	s := startSite(t)
	in, params := s.begin(t, Options{})
	redirect := params.Get("redirect_uri")
	callBack(t, params, "code=Secret-code&iss="+url.QueryEscape(s.origin))
	if again := callBack(t, params, "code=other"); again.status != http.StatusConflict {
		t.Errorf("a second answer got %d", again.status)
	}
	token, err := in.Wait(t.Context())
	want := vault.Token{
		Access: "Secret-access", Refresh: "Secret-refresh", Expiry: testNow.Add(10 * time.Minute),
		TokenURL: s.origin + "/token", ClientID: "c1", Resource: s.base,
	}
	if err != nil || *token != want {
		t.Fatalf("got %+v, %v", token, err)
	}

	var registered clientMetadata
	_ = json.Unmarshal([]byte(s.requests("/register")[0].body), &registered)
	wantClient := clientMetadata{"keyturn", "native", "none", []string{"authorization_code", "refresh_token"}, []string{"code"}, []string{redirect}, ""}
	if !reflect.DeepEqual(registered, wantClient) || !strings.HasPrefix(redirect, "http://127.0.0.1:") {
		t.Errorf("registered %+v", registered)
	}
	form := s.requests("/token")[0].form
	if params.Get("code_challenge_method") != "S256" || params.Get("code_challenge") != oauth2.S256ChallengeFromVerifier(form.Get("code_verifier")) ||
		form.Get("code") != "Secret-code" || form.Get("redirect_uri") != redirect || form.Get("resource") != s.base {
		t.Errorf("asked with %v, redeemed with %v", params, form)
	}
}

func TestStrayRequestsDoNotEndTheSignIn(t *testing.T) {
	s := startSite(t)
	in, params := s.begin(t, Options{})
	for _, stray := range []string{"?code=x", "?code=x&state=wrong", "?error=access_denied", "/icon?code=x&state=" + params.Get("state")} {
		if got := visit(t, http.DefaultClient, params.Get("redirect_uri")+stray, nil); got.status/100 != 4 {
			t.Errorf("%s got %d", stray, got.status)
		}
	}
	callBack(t, params, "code=right")
	if _, err := in.Wait(t.Context()); err != nil || s.requests("/token")[0].form.Get("code") != "right" {
		t.Errorf("got %v after %v", err, s.requests("/token"))
	}
}

func TestBadAnswersAreNotRedeemed(t *testing.T) {
	for _, tt := range []struct {
		query, cause, next string
		promisesIssuer     bool
	}{
		{"code=Secret&iss=https://bank.example", "issuer", "--issuer", false},
		{"code=Secret", "issuer", "--issuer", true},
		{"", "no authorisation code", "--device", false},
		{"error=access_denied&error_description=%3Cscript%3E%1B[2J", "declined (access_denied: <script>", "sign in again", false},
	} {
		s := startSite(t)
		s.server["authorization_response_iss_parameter_supported"] = tt.promisesIssuer
		in, params := s.begin(t, Options{})
		if page := callBack(t, params, tt.query).body; strings.Contains(page, "<script>") || !strings.Contains(page, "failed") {
			t.Errorf("page: %s", page)
		}
		_, err := in.Wait(t.Context())
		checkError(t, err, tt.cause, tt.next)
		if len(s.requests("/token")) > 0 {
			t.Errorf("%s was redeemed", tt.query)
		}
	}
}

func TestFailedExchangeIsTriedOnce(t *testing.T) {
	for cause, reply := range map[string]http.Handler{
		"invalid_grant: [redacted]": replying(400, `{"error": "invalid_grant", "error_description": "Secret-code"}`),
		"307":                       replying(307, "Secret-code", "Location", "/token"),
		"not a bearer token":        replying(200, `{"access_token": "Secret", "token_type": "DPoP"}`),
		"missing access_token":      replying(200, `{"refresh_token": "Secret"}`),
	} {
		s := startSite(t)
		s.routes["/token"] = reply
		_, err := s.signIn(t)
		checkError(t, err, cause, "--token-stdin")
		if n := len(s.requests("/token")); n != 1 {
			t.Errorf("%s: %d requests", cause, n)
		}
	}
}

func TestCloseEndsWaitAndFreesThePort(t *testing.T) {
	// Any program may take a port once it is free, so one that can be had again is the proof.
	var taken error
	for range 10 {
		in, params := startSite(t).begin(t, Options{})
		finish := in.finish
		in.finish = func(ctx context.Context) (*vault.Token, error) { in.Close(); return finish(ctx) }
		if _, err := in.Wait(t.Context()); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
		if _, err := in.Wait(t.Context()); !errors.Is(err, errClosed) {
			t.Errorf("a second Wait: %v", err)
		}
		u, _ := url.Parse(params.Get("redirect_uri"))
		var listener net.Listener
		if listener, taken = net.Listen("tcp", u.Host); taken == nil {
			_ = listener.Close()
			return
		}
	}
	t.Error(taken)
}
