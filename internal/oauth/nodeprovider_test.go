package oauth

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"html"
	"net/http"
	"net/http/cookiejar"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"keyturn/internal/testkit/testenv"
	"keyturn/vault"
)

// startNodeProvider runs npm's oidc-provider, with api as a resource server unless it is empty.
func startNodeProvider(t *testing.T, api string) *httptest.Server {
	node, folder := testenv.Program(t, "node"), testenv.Tool(t, "node_modules/oidc-provider")
	front := httptest.NewUnstartedServer(nil)
	t.Cleanup(front.Close)
	cmd := exec.CommandContext(t.Context(), node, "testdata/provider.cjs", folder, "https://"+front.Listener.Addr().String(), api)
	var log strings.Builder
	cmd.Stderr = &log
	_, err := cmd.StdinPipe() // it ends with this process
	testenv.Check(t, err)
	out, err := cmd.StdoutPipe()
	testenv.Check(t, err)
	testenv.Check(t, cmd.Start())
	t.Cleanup(func() {
		if _ = cmd.Wait(); t.Failed() {
			t.Log(log.String())
		}
	})
	var port string
	_, err = fmt.Fscanln(out, &port)
	testenv.Check(t, err)
	front.Config.Handler = &httputil.ReverseProxy{Rewrite: func(r *httputil.ProxyRequest) {
		r.SetURL(&url.URL{Scheme: "http", Host: "127.0.0.1:" + port})
		r.SetXForwarded()
	}}
	front.StartTLS()
	return front
}

var (
	formAction  = regexp.MustCompile(`<form[^>]* action="([^"]+)"`)
	hiddenInput = regexp.MustCompile(`<input type="hidden" name="([^"]+)" value="([^"]*)"`)
)

// agreeToAll submits each page's form, as a user would, and returns the last page.
func agreeToAll(t *testing.T, provider *httptest.Server, address string) string {
	jar, _ := cookiejar.New(nil)
	browser := &http.Client{Transport: provider.Client().Transport, Jar: jar}
	page := visit(t, browser, address, nil)
	for range 6 {
		action := formAction.FindStringSubmatch(page.body)
		if action == nil {
			break
		}
		form := url.Values{"login": {"ada"}, "password": {"any"}}
		for _, input := range hiddenInput.FindAllStringSubmatch(page.body, -1) {
			form.Set(input[1], html.UnescapeString(input[2]))
		}
		target, err := page.url.Parse(html.UnescapeString(action[1]))
		testenv.Check(t, err)
		page = visit(t, browser, target.String(), form)
	}
	return page.body
}

func TestNodeProvider(t *testing.T) {
	t.Run("with its defaults", func(t *testing.T) {
		t.Parallel()
		api, provider := startSite(t), startNodeProvider(t, "")
		clear(api.routes)
		bothFlows(t, provider, Options{APIBase: api.base, Issuer: provider.URL}, func(t *testing.T, token *vault.Token) {
			if got := visit(t, provider.Client(), provider.URL+"/me", url.Values{"access_token": {token.Access}}); !strings.Contains(got.body, `"sub":"ada"`) {
				t.Errorf("the provider does not accept the token: %d %s", got.status, got.body)
			}
		})
	})
	t.Run("with a resource server", func(t *testing.T) {
		t.Parallel()
		api := startSite(t)
		provider := startNodeProvider(t, api.base)
		api.resource["authorization_servers"] = []string{provider.URL}
		api.resource["scopes_supported"] = []string{"payments:write", "password:change"}
		bothFlows(t, provider, Options{APIBase: api.base}, func(t *testing.T, token *vault.Token) {
			_, rest, _ := strings.Cut(token.Access, ".")
			payload, _, _ := strings.Cut(rest, ".")
			text, err := base64.RawURLEncoding.DecodeString(payload)
			testenv.Check(t, err)
			var claims struct{ Aud, Scope, Sub string }
			if testenv.Check(t, json.Unmarshal(text, &claims)); claims.Aud != api.base || claims.Scope != "password:change" || claims.Sub != "ada" {
				t.Errorf("the token says %s", text)
			}
		})
	})
}

// bothFlows signs in by code and by device, and judges each token before and after a refresh.
func bothFlows(t *testing.T, provider *httptest.Server, opts Options, judge func(*testing.T, *vault.Token)) {
	c := Client{HTTP: provider.Client()}
	for _, opts.Device = range []bool{false, true} {
		s, err := c.Begin(t.Context(), opts)
		testenv.Check(t, err)
		t.Cleanup(s.Close)
		if end := agreeToAll(t, provider, s.URL); !strings.Contains(end, "go back to keyturn") && !strings.Contains(end, "Sign-in Success") {
			t.Fatalf("device %v: the browser ended at %s", opts.Device, end)
		}
		token, err := s.Wait(t.Context())
		testenv.Check(t, err)
		judge(t, token)
		token, err = c.Refresh(t.Context(), *token)
		testenv.Check(t, err)
		judge(t, token)
	}
}
