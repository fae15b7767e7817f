package sapiserver

import (
	"cmp"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"net/http"
	"net/url"
	"time"

	"keyturn/internal/demo/page"
)

const (
	resourcePath = "/.well-known/oauth-protected-resource" + Base
	deviceGrant  = "urn:ietf:params:oauth:grant-type:device_code"
)

// grant is an authorisation code, a device code or a refresh token. Each works once.
type grant struct {
	kind string
	// challenge is the PKCE challenge of a code; userCode is set until a device is approved.
	challenge, userCode string
}

func (s *Server) routeOAuth() {
	s.mux.HandleFunc("GET "+resourcePath, func(w http.ResponseWriter, _ *http.Request) {
		reply(w, http.StatusOK, struct {
			Resource string   `json:"resource"`
			Servers  []string `json:"authorization_servers"`
			Scopes   []string `json:"scopes_supported"`
		}{s.url(Base), []string{s.url("")}, []string{"password:reset", "payments:write"}})
	})
	s.mux.HandleFunc("GET /.well-known/oauth-authorization-server", func(w http.ResponseWriter, _ *http.Request) {
		reply(w, http.StatusOK, struct {
			Issuer    string   `json:"issuer"`
			Authorize string   `json:"authorization_endpoint"`
			Device    string   `json:"device_authorization_endpoint"`
			Token     string   `json:"token_endpoint"`
			Register  string   `json:"registration_endpoint"`
			Grants    []string `json:"grant_types_supported"`
			PKCE      []string `json:"code_challenge_methods_supported"`
		}{
			s.url(""), s.url("/oauth/authorize"), s.url("/oauth/device"), s.url("/oauth/token"), s.url("/oauth/register"),
			[]string{"authorization_code", "refresh_token", deviceGrant}, []string{"S256"},
		})
	})
	s.mux.HandleFunc("POST /oauth/register", func(w http.ResponseWriter, _ *http.Request) {
		reply(w, http.StatusCreated, map[string]string{"client_id": rand.Text(), "token_endpoint_auth_method": "none"})
	})
	s.mux.HandleFunc("/oauth/authorize", s.authorize)
	s.mux.HandleFunc("POST /oauth/device", s.startDevice)
	s.mux.HandleFunc("/device", s.devicePage)
	s.mux.HandleFunc("POST /oauth/token", s.token)
}

func (s *Server) authorize(w http.ResponseWriter, r *http.Request) {
	query := r.URL.Query()
	back, err := url.Parse(query.Get("redirect_uri"))
	if err != nil || back.Scheme != "http" || back.Hostname() != "127.0.0.1" || query.Get("code_challenge_method") != "S256" {
		http.Error(w, "A loopback redirect and PKCE are required.", http.StatusBadRequest)
		return
	}
	if r.Method != http.MethodPost {
		page.Page{Host: s.Host, Title: "Sign in", Text: "Let keyturn manage the password of " + s.owner + "?", Button: "Allow"}.ServeHTTP(w, r)
		return
	}
	code := rand.Text()
	s.grants[code] = &grant{kind: "authorization_code", challenge: query.Get("code_challenge")}
	back.RawQuery = url.Values{"code": {code}, "state": {query.Get("state")}}.Encode()
	http.Redirect(w, r, back.String(), http.StatusSeeOther)
}

func (s *Server) startDevice(w http.ResponseWriter, _ *http.Request) {
	device, user := rand.Text(), newCode()
	s.grants[device] = &grant{kind: deviceGrant, userCode: user}
	reply(w, http.StatusOK, struct {
		Device   string `json:"device_code"`
		User     string `json:"user_code"`
		URI      string `json:"verification_uri"`
		Life     int    `json:"expires_in"`
		Interval int    `json:"interval"`
	}{device, user, s.url("/device"), 600, 1})
}

func (s *Server) devicePage(w http.ResponseWriter, r *http.Request) {
	p := page.Page{Host: s.Host, Title: "Sign in a device", Fields: []page.Field{{Name: "code", Label: "The code that keyturn shows"}}, Button: "Allow"}
	if r.Method == http.MethodPost {
		if s.approve(r.PostFormValue("code")) {
			p = page.Page{Host: s.Host, Title: "Signed in", Text: "Go back to keyturn."}
		} else {
			p.Problem = "That code is not known."
		}
	}
	p.ServeHTTP(w, r)
}

// Approve does what a user does on the device page, and reports whether the code was known.
func (s *Server) Approve(userCode string) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.approve(userCode)
}

func (s *Server) approve(userCode string) bool {
	for _, g := range s.grants {
		if g.userCode == userCode && userCode != "" {
			g.userCode = ""
			return true
		}
	}
	return false
}

func (s *Server) token(w http.ResponseWriter, r *http.Request) {
	key := cmp.Or(r.PostFormValue("code"), r.PostFormValue("device_code"), r.PostFormValue("refresh_token"))
	verifier := sha256.Sum256([]byte(r.PostFormValue("code_verifier")))
	switch g := s.grants[key]; {
	case g == nil, g.kind != r.PostFormValue("grant_type"), g.kind == "authorization_code" && g.challenge != base64.RawURLEncoding.EncodeToString(verifier[:]):
		fail(w, http.StatusBadRequest, "invalid_grant", "The grant is unknown or used up")
		return
	case g.userCode != "":
		fail(w, http.StatusBadRequest, "authorization_pending", "The user has not answered")
		return
	}
	delete(s.grants, key)
	access, refresh, life := rand.Text(), rand.Text(), cmp.Or(s.TokenLife, time.Hour)
	s.tokens[access], s.grants[refresh] = s.Now().Add(life), &grant{kind: "refresh_token"}
	reply(w, http.StatusOK, struct {
		Access  string `json:"access_token"`
		Type    string `json:"token_type"`
		Life    int    `json:"expires_in"`
		Refresh string `json:"refresh_token"`
	}{access, "Bearer", int(life / time.Second), refresh})
}
