package discovery

import (
	"context"
	"crypto"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
)

// routes maps "host/path", "/path", "host" or "*" to a handler; the first of
// those to match wins, and otherwise the answer is 404.
type routes map[string]http.HandlerFunc

// internet is a TLS server on loopback that plays every host. Its Checker
// dials nothing else, whatever the address.
type internet struct {
	*Checker
	server *httptest.Server

	mu       sync.Mutex
	requests []string // as "host/path"
	dials    []string
	open     map[string]int // by address, and in all under ""
	peak     map[string]int
}

func newInternet(tb testing.TB, sites routes) *internet {
	return startInternet(tb, sites, ecdsaKey(tb), http1)
}

// protocol is the newest that a server speaks.
type protocol string

const (
	http1 protocol = "HTTP1"
	http2 protocol = "HTTP2"
)

// overBoth runs a test once for each protocol.
func overBoth(t *testing.T, test func(t *testing.T, start func(routes) *internet)) {
	for _, p := range []protocol{http1, http2} {
		t.Run(string(p), func(t *testing.T) {
			test(t, func(sites routes) *internet { return startInternet(t, sites, ecdsaKey(t), p) })
		})
	}
}

func ecdsaKey(tb testing.TB) crypto.Signer {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		tb.Fatal(err)
	}
	return key
}

func startInternet(tb testing.TB, sites routes, key crypto.Signer, p protocol) *internet {
	in := &internet{open: map[string]int{}, peak: map[string]int{}}
	in.server = httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		in.mu.Lock()
		in.requests = append(in.requests, r.Host+r.URL.Path)
		in.mu.Unlock()
		for _, key := range []string{r.Host + r.URL.Path, r.URL.Path, r.Host, "*"} {
			if handler := sites[key]; handler != nil {
				handler(w, r)
				return
			}
		}
		http.NotFound(w, r)
	}))
	cert := certificate(tb, key)
	in.server.TLS = &tls.Config{Certificates: []tls.Certificate{cert}}
	if p == http2 {
		in.server.TLS.NextProtos = []string{"h2", "http/1.1"}
	}
	in.server.Config.ErrorLog = log.New(io.Discard, "", 0)
	in.server.EnableHTTP2 = p == http2
	in.server.StartTLS()
	tb.Cleanup(in.server.Close)
	in.Checker = &Checker{Dial: in.dial, Roots: x509.NewCertPool(), Timeout: time.Minute}
	in.Roots.AddCert(cert.Leaf)
	return in
}

func certificate(tb testing.TB, key crypto.Signer) tls.Certificate {
	template := &x509.Certificate{
		NotAfter:    time.Now().Add(time.Hour),
		DNSNames:    []string{"*.example", "*.shop.example", "*.github.io", "*.internal", "localhost"},
		IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1), net.IPv6loopback},
	}
	der, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	if err != nil {
		tb.Fatal(err)
	}
	leaf, err := x509.ParseCertificate(der)
	if err != nil {
		tb.Fatal(err)
	}
	return tls.Certificate{Certificate: [][]byte{der}, PrivateKey: key, Leaf: leaf}
}

func (in *internet) dial(ctx context.Context, _, addr string) (net.Conn, error) {
	conn, err := dialServer(ctx, in.server)
	if err != nil {
		return nil, err
	}
	return in.track(conn, addr), nil
}

func dialServer(ctx context.Context, server *httptest.Server) (net.Conn, error) {
	return new(net.Dialer).DialContext(ctx, "tcp", server.Listener.Addr().String())
}

func (in *internet) track(conn net.Conn, addr string) net.Conn {
	count := func(change int) {
		in.mu.Lock()
		defer in.mu.Unlock()
		if change > 0 {
			in.dials = append(in.dials, addr)
		}
		for _, key := range []string{addr, ""} {
			in.open[key] += change
			in.peak[key] = max(in.peak[key], in.open[key])
		}
	}
	count(1)
	return trackedConn{conn, sync.OnceFunc(func() { count(-1) })}
}

type trackedConn struct {
	net.Conn
	closed func()
}

func (c trackedConn) Close() error {
	c.closed()
	return c.Conn.Close()
}

// asked counts the requests whose "host/path" starts with prefix.
func (in *internet) asked(prefix string) int {
	in.mu.Lock()
	defer in.mu.Unlock()
	return len(slices.DeleteFunc(slices.Clone(in.requests), func(r string) bool { return !strings.HasPrefix(r, prefix) }))
}

func (in *internet) connections(addr string) (open, peak int) {
	in.mu.Lock()
	defer in.mu.Unlock()
	return in.open[addr], in.peak[addr]
}

func serve(code int, contentType, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", contentType)
		w.WriteHeader(code)
		_, _ = io.WriteString(w, body)
	}
}

func status(code int) http.HandlerFunc       { return serve(code, "text/plain", "") }
func htmlPage(body string) http.HandlerFunc  { return serve(http.StatusOK, "text/html", body) }
func jsonReply(body string) http.HandlerFunc { return serve(http.StatusOK, "application/json", body) }

func withHeader(name, value string, next http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set(name, value)
		next(w, r)
	}
}

// redirect answers 302. {path} in the location stands for the path asked.
func redirect(location string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Location", strings.ReplaceAll(location, "{path}", r.URL.Path))
		w.WriteHeader(http.StatusFound)
	}
}

func hang(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }

var form = htmlPage(`<title>Account</title><form><input type=password></form>`)

func wantVerdict(t *testing.T, status Status, reason string, wantStatus Status, wantReason string) {
	t.Helper()
	if status != wantStatus || reason == "" || !strings.Contains(reason, wantReason) {
		t.Errorf("got %s (%s), want %s (…%s…)", status, reason, wantStatus, wantReason)
	}
}
