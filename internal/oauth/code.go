package oauth

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"fmt"
	"html"
	"io"
	"log"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"sync/atomic"
	"time"

	"golang.org/x/oauth2"

	"keyturn/internal/hint"
	"keyturn/internal/plain/redact"
	"keyturn/vault"
)

const callbackPath = "/callback"

// beginCode starts the code flow with PKCE on a loopback port (RFC 8252).
func (g *grant) beginCode(ctx context.Context, srv *server) (*SignIn, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		listener, err = net.Listen("tcp", "[::1]:0")
	}
	if err != nil {
		return nil, hint.With(fmt.Errorf("listen for the browser: %w", err), "try --device, or "+pasteToken)
	}
	g.config.RedirectURL = "http://" + listener.Addr().String() + callbackPath
	if err := g.register(ctx, srv, "authorization_code"); err != nil {
		_ = listener.Close()
		return nil, err
	}

	cb := &callback{server: srv, state: rand.Text(), result: make(chan authorization, 1)}
	web := &http.Server{Handler: cb, ReadHeaderTimeout: 10 * time.Second, ErrorLog: log.New(io.Discard, "", 0)}
	go func() { _ = web.Serve(listener) }()

	verifier := oauth2.GenerateVerifier()
	params := g.withResource(oauth2.S256ChallengeOption(verifier))
	if slices.Contains(g.config.Scopes, "openid") && slices.Contains(g.config.Scopes, "offline_access") {
		// Without it, an OpenID provider ignores offline_access (Core, section 11).
		params = append(params, oauth2.SetAuthURLParam("prompt", "consent"))
	}
	finish := func(ctx context.Context) (*vault.Token, error) {
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case got := <-cb.result:
			if got.err != nil {
				return nil, signInFailed(got.err)
			}
			return g.exchange(ctx, got.code, verifier)
		}
	}
	// The listener is closed too, in case Serve has not yet taken it over.
	stop := func() { _, _ = web.Close(), listener.Close() }
	return g.newSignIn(srv.Issuer, g.config.AuthCodeURL(cb.state, params...), finish, stop), nil
}

func (g *grant) exchange(ctx context.Context, code, verifier string) (*vault.Token, error) {
	issued, err := g.config.Exchange(g.context(ctx), code, g.withResource(oauth2.VerifierOption(verifier))...)
	if err != nil {
		return nil, signInFailed(explain(err, g.secrets().With(code).With(verifier)))
	}
	return g.token(issued)
}

// An authorization is what the browser brought back.
type authorization struct {
	code string
	err  error
}

// callback takes the first request that knows the state. Any program or page
// on this machine can reach the port, so no other request has any effect.
type callback struct {
	server *server
	state  string
	used   atomic.Bool
	result chan authorization
}

func (cb *callback) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	query := r.URL.Query()
	switch {
	case r.Method != http.MethodGet || r.URL.Path != callbackPath:
		page(w, http.StatusNotFound, "There is nothing here.")
	case subtle.ConstantTimeCompare([]byte(query.Get("state")), []byte(cb.state)) != 1:
		page(w, http.StatusBadRequest, "This is not the sign-in that keyturn is waiting for.")
	case cb.used.Swap(true):
		page(w, http.StatusConflict, "keyturn already has the answer to this sign-in.")
	default:
		got := cb.read(query)
		if got.err != nil {
			page(w, http.StatusBadRequest, "The sign-in failed: "+got.err.Error())
		} else {
			page(w, http.StatusOK, "You can close this tab and go back to keyturn.")
		}
		cb.result <- got
	}
}

func (cb *callback) read(query url.Values) authorization {
	code := query.Get("code")
	switch {
	// RFC 9207: another server's code must not go to this one's token endpoint.
	case (query.Has("iss") || cb.server.SendsIssuer) && query.Get("iss") != cb.server.Issuer:
		return authorization{err: hint.New("the answer does not name "+outside(cb.server.Issuer)+" as its issuer", nameIssuer)}
	case query.Get("error") != "":
		return authorization{err: newRefusal(0, query.Get("error"), query.Get("error_description"), redact.Secrets{}.With(code))}
	case code == "":
		return authorization{err: hint.New("the answer has no authorisation code", "try --device, or "+pasteToken)}
	}
	return authorization{code: code}
}

// page writes a whole reply and flushes it: the port may close straight after.
func page(w http.ResponseWriter, status int, text string) {
	body := "<!doctype html>\n<html lang=\"en\">\n<title>keyturn</title>\n<p>" + html.EscapeString(text) + "</p>\n</html>\n"
	h := w.Header()
	h.Set("Content-Type", "text/html; charset=utf-8")
	h.Set("Content-Length", strconv.Itoa(len(body)))
	h.Set("Content-Security-Policy", "default-src 'none'")
	h.Set("Cache-Control", "no-store")
	h.Set("Referrer-Policy", "no-referrer")
	w.WriteHeader(status)
	fmt.Fprint(w, body)
	_ = http.NewResponseController(w).Flush()
}
