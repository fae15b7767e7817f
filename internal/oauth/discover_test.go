package oauth

import (
	"cmp"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

func TestDiscovery(t *testing.T) {
	tenant := func(s *testSite, path string) {
		s.resource["authorization_servers"] = []string{s.origin + "/t1"}
		s.server["issuer"] = s.origin + "/t1"
		s.move(serverPath, path)
	}
	for name, arrange := range map[string]func(*testSite){
		"well-known URL of the base": func(*testSite) {},
		"well-known URL of the origin": func(s *testSite) {
			s.move(resourcePath+"/sapi/v1", resourcePath)
			s.resource["resource"] = s.origin + "/"
		},
		"the challenge comes first": func(s *testSite) {
			s.move(resourcePath+"/sapi/v1", "/meta")
			s.routes[resourcePath+"/sapi/v1"] = document{"resource": s.base}
			s.routes["/sapi/v1/compliance"] = replying(401, "", "WWW-Authenticate", `Basic realm="a", Bearer resource_metadata="`+s.origin+`/meta"`)
		},
		"a catch-all page on the way": func(s *testSite) {
			s.move(serverPath, "/.well-known/openid-configuration")
			s.routes[serverPath] = replying(200, "<html>")
		},
		"redirected metadata": func(s *testSite) {
			s.move(serverPath, "/moved")
			s.routes[serverPath] = replying(301, "", "Location", "/moved")
		},
		"RFC 8414 with a path":   func(s *testSite) { tenant(s, serverPath+"/t1") },
		"OpenID with a path":     func(s *testSite) { tenant(s, "/t1/.well-known/openid-configuration") },
		"a member of wrong type": func(s *testSite) { s.server["scopes_supported"] = "all" },
		"the second issuer":      func(s *testSite) { s.resource["authorization_servers"] = []string{s.origin + "/gone", s.origin} },
	} {
		t.Run(name, func(t *testing.T) {
			s := startSite(t)
			arrange(s)
			in, params := s.begin(t, Options{})
			if in.Issuer != s.server["issuer"] || !strings.HasPrefix(in.URL, s.origin+"/authorize?") || params.Get("resource") != s.resource["resource"] {
				t.Errorf("issuer %s, URL %s", in.Issuer, in.URL)
			}
		})
	}
}

func TestIssuerAndClientIDCoverASiteWithoutMetadata(t *testing.T) {
	s := startSite(t)
	delete(s.routes, resourcePath+"/sapi/v1")
	_, params := s.begin(t, Options{Issuer: s.origin + "/", ClientID: "mine"})
	if params.Get("client_id") != "mine" || params.Has("resource") || len(s.requests("/register")) > 0 {
		t.Errorf("parameters %v, registrations %v", params, s.requests("/register"))
	}
}

func TestABadIssuerIsNotAskedForAgain(t *testing.T) {
	s := startSite(t)
	for issuer, cause := range map[string]string{"login.example": "not an https URL", s.origin + "/typo": "publishes no"} {
		_, err := s.client.Begin(t.Context(), Options{APIBase: s.base, Issuer: issuer})
		checkError(t, err, cause, "check --issuer")
	}
}

func TestBeginRefuses(t *testing.T) {
	plain := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { t.Errorf("sent %s in the clear", r.URL) }))
	defer plain.Close()
	for _, tt := range []struct {
		name, cause, next string
		device            bool
		arrange           func(*testSite)
	}{
		{"no metadata", "does not say where", "--issuer", false, func(s *testSite) { clear(s.routes) }},
		{"outage", "503", "later", false, func(s *testSite) { s.routes[resourcePath+"/sapi/v1"] = replying(503, "") }},
		{"huge metadata", "does not say where", "--token-stdin", false, func(s *testSite) { s.resource["pad"] = strings.Repeat("x", maxBody) }},
		{"another origin's resource", "is for the resource", "--issuer", false, func(s *testSite) { s.resource["resource"] = "https://bank.example/sapi/v1" }},
		{"a sibling resource", "is for the resource", "--issuer", false, func(s *testSite) { s.resource["resource"] = s.origin + "/sapi/v" }},
		{"no issuer", "names no authorisation server", "--issuer", false, func(s *testSite) { delete(s.resource, "authorization_servers") }},
		{"another issuer", "another issuer", "--issuer", false, func(s *testSite) { s.server["issuer"] = "https://bank.example\x1b[2J" }},
		{"http base", "https", "operator", false, func(s *testSite) { s.base = plain.URL }},
		{"http issuer", "https", "--issuer", false, func(s *testSite) { s.resource["authorization_servers"] = []string{plain.URL} }},
		{"http in the challenge", "does not say where", "--issuer", false, func(s *testSite) {
			s.routes = map[string]http.Handler{"/sapi/v1/compliance": replying(401, "", "WWW-Authenticate", `Bearer resource_metadata="`+plain.URL+`"`)}
		}},
		{"redirect to http", "publishes no", "--issuer", false, func(s *testSite) { s.routes[serverPath] = replying(302, "", "Location", plain.URL) }},
		{"http token endpoint", "https", "--token-stdin", false, func(s *testSite) { s.server["token_endpoint"] = plain.URL }},
		{"http registration", "https", "--token-stdin", false, func(s *testSite) { s.server["registration_endpoint"] = plain.URL }},
		{"http device endpoint", "https", "--token-stdin", true, func(s *testSite) { s.server["device_authorization_endpoint"] = plain.URL }},
		{"a script for a page", "https", "--token-stdin", false, func(s *testSite) { s.server["authorization_endpoint"] = "javascript:alert(1)" }},
		{"bidi in a page's URL", "https", "--token-stdin", false, func(s *testSite) { s.server["authorization_endpoint"] = s.origin + "/a?\u202e" }},
		{"http device page", "https", "--token-stdin", true, func(s *testSite) { s.routes["/device"].(document)["verification_uri"] = plain.URL }},
		{"no S256", "PKCE", "--device", false, func(s *testSite) { s.server["code_challenge_methods_supported"] = []string{"plain"} }},
		{"no code flow", "through a browser", "--device", false, func(s *testSite) { delete(s.server, "authorization_endpoint") }},
		{"no device flow", "another device", "without --device", true, func(s *testSite) { delete(s.server, "device_authorization_endpoint") }},
		{"scope refused", "invalid_scope", "--scope", true, func(s *testSite) { s.routes["/device"] = replying(400, `{"error": "invalid_scope"}`) }},
		{"no registration", "register", "--client-id", false, func(s *testSite) { delete(s.server, "registration_endpoint") }},
		{"registration refused", "invalid_redirect_uri", "--client-id", false, func(s *testSite) { s.routes["/register"] = replying(400, `{"error": "invalid_redirect_uri"}`) }},
		{"unsupported client", "private_key_jwt", "--client-id", false, func(s *testSite) {
			s.routes["/register"] = document{"client_id": "c1", "client_secret": "Secret", "token_endpoint_auth_method": "private_key_jwt"}
		}},
	} {
		t.Run(tt.name, func(t *testing.T) {
			s := startSite(t)
			tt.arrange(s)
			_, err := s.client.Begin(t.Context(), Options{APIBase: s.base, Device: tt.device})
			checkError(t, err, tt.cause, tt.next)
		})
	}
}

func TestScopes(t *testing.T) {
	for _, tt := range []struct{ chosen, challenged, resource, server, want string }{
		{"", "", "", "", ""},
		{"a  b", "c", "d", "openid offline_access", "a b"},
		{"", "c", "d", "offline_access", "c offline_access"},
		{"", "", "payments:write password:change reset profile", "openid", "password:change"},
		{"", "", "changePassword PASSWORD_RESET sapi https://id.example/auth/pwd.write", "", "changePassword PASSWORD_RESET sapi https://id.example/auth/pwd.write"},
		{"", "", "password:Admin helpdesk.password User-Password.ReadWrite.All passwords:export", "", ""},
		{"", "", "passwordless newsapi https://password.example/payments", "", ""},
		{"", "", "payments:write", "payments:write email openid offline_access", "openid offline_access"},
		{"", "", "", "payments:write password", "password"},
		{"", "", "", "email openid", "openid"},
	} {
		s := startSite(t)
		s.routes["/sapi/v1/compliance"] = replying(401, "", "WWW-Authenticate", `Bearer scope="`+tt.challenged+`"`)
		s.resource["scopes_supported"], s.server["scopes_supported"] = strings.Fields(tt.resource), strings.Fields(tt.server)
		if in, params := s.begin(t, Options{Scope: tt.chosen}); params.Get("scope") != tt.want || !strings.HasPrefix(in.Asks(), cmp.Or(tt.want, "no named scope")) {
			t.Errorf("%+v: asks for %q and shows %q", tt, params.Get("scope"), in.Asks())
		}
	}
}
