//go:build unix

package webapps

import (
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"testing"
	"time"

	"keyturn/internal/demo/loopback"
)

// SlowProxy starts an HTTP proxy that holds back each of the application's
// replies, and returns its URL. It reaches nothing else. A WebSocket is late to
// open, but its messages are not held back.
func (s Server) SlowProxy(t testing.TB, delay time.Duration) string {
	address := "127.0.0.1:" + s.port
	transport := &http.Transport{DisableCompression: true}
	forward := &httputil.ReverseProxy{
		// The request has its whole address already, but parts of a query that do not parse would be dropped.
		Rewrite:   func(r *httputil.ProxyRequest) { r.Out.URL.RawQuery = r.In.URL.RawQuery },
		Transport: transport,
		ErrorLog:  log.New(io.Discard, "", 0),
		ModifyResponse: func(*http.Response) error {
			time.Sleep(delay)
			return nil
		},
	}
	proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch {
		case r.URL.Host != address:
			w.WriteHeader(http.StatusBadGateway)
		case r.Method == http.MethodConnect:
			time.Sleep(delay)
			loopback.Tunnel(w, r, new(net.Dialer).DialContext)
		default:
			forward.ServeHTTP(w, r)
		}
	}))
	t.Cleanup(func() {
		proxy.CloseClientConnections()
		proxy.Close()
		transport.CloseIdleConnections()
	})
	return proxy.URL
}
