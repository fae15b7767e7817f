package sapiclient

import (
	"compress/gzip"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"

	"golang.org/x/net/http2"
)

func bothProtocols(t *testing.T, test func(t *testing.T, h2 bool)) {
	t.Run("HTTP1", func(t *testing.T) { test(t, false) })
	t.Run("HTTP2", func(t *testing.T) { test(t, true) })
}

func transportOf(c *Client) *http.Transport { return c.HTTP.Transport.(*http.Transport) }

func TestPlainHTTPIsNeverUsed(t *testing.T) {
	srv := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { t.Errorf("sent %s", r.URL) }))
	defer srv.Close()
	errs := everyCall(t, &Client{Base: srv.URL}, Bearer("tok"))
	c := answering(t, 200, "{}")
	c.PolicyEndpoint = srv.URL
	errs["policy endpoint"] = errOf(c.Policy(t.Context(), Bearer("tok")))
	for name, err := range errs {
		if !NotSent(err) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestNoRedirectIsFollowed(t *testing.T) {
	for _, status := range []int{301, 302, 303, 307, 308} {
		c := clientOf(startTLS(t, false, func(w http.ResponseWriter, r *http.Request) {
			if r.URL.Path == "/elsewhere" {
				t.Errorf("followed a %d", status)
			}
			http.Redirect(w, r, "/elsewhere", status)
		}))
		c.HTTP.CheckRedirect = func(*http.Request, []*http.Request) error { return nil }
		for name, err := range everyCall(t, c, Bearer("tok")) {
			if replyError(t, err).StatusCode != status || Refused(err) {
				t.Errorf("%s, %d: %v", name, status, err)
			}
		}
	}
}

func TestFailureBeforeAConnectionIsNotSent(t *testing.T) {
	bothProtocols(t, func(t *testing.T, h2 bool) {
		start := func() *Client {
			return clientOf(startTLS(t, h2, func(_ http.ResponseWriter, r *http.Request) { t.Errorf("sent %s", r.URL) }))
		}
		unreachable, untrusted, blocked := start(), start(), start()
		errDial := errors.New("no route")
		transportOf(unreachable).DialContext = func(context.Context, string, string) (net.Conn, error) { return nil, errDial }
		transportOf(untrusted).TLSClientConfig.ServerName = "other.invalid"
		proxy := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusBadGateway) }))
		defer proxy.Close()
		transportOf(blocked).Proxy = func(*http.Request) (*url.URL, error) { return url.Parse(proxy.URL) }

		for _, c := range []*Client{unreachable, untrusted, blocked} {
			for name, err := range everyCall(t, c, Auth{}) {
				if outcome(err) != "not sent" || strings.Contains(err.Error(), "process-77") {
					t.Errorf("%s: %s: %v", name, outcome(err), err)
				}
			}
		}
		if _, err := unreachable.Change(t.Context(), Auth{}, change); !errors.Is(err, errDial) {
			t.Errorf("the cause is lost: %v", err)
		}
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		if _, err := start().Change(ctx, Auth{}, change); !NotSent(err) || !errors.Is(err, context.Canceled) {
			t.Errorf("cancelled: %v", err)
		}
	})
}

func TestLostReplyOnAReusedConnectionIsUnconfirmedAndNotResent(t *testing.T) {
	bothProtocols(t, func(t *testing.T, h2 bool) {
		var posts atomic.Int32
		c := clientOf(startTLS(t, h2, func(w http.ResponseWriter, r *http.Request) {
			if r.Method == http.MethodPost {
				_, _ = io.ReadAll(r.Body)
				posts.Add(1)
				panic(http.ErrAbortHandler)
			}
			fmt.Fprint(w, `{"compliance": true}`)
		}))
		if _, err := c.Policy(t.Context(), Auth{}); err != nil {
			t.Fatal(err)
		}
		_, err := c.Change(t.Context(), Auth{}, change)
		if outcome(err) != "unconfirmed" || posts.Load() != 1 {
			t.Errorf("%s after %d requests: %v", outcome(err), posts.Load(), err)
		}
	})
}

// net/http repeats a rewindable POST after the stream errors tried here.
func TestHTTP2StreamErrorDoesNotResend(t *testing.T) {
	for _, code := range []http2.ErrCode{http2.ErrCodeProtocol, http2.ErrCodeRefusedStream} {
		ctx, cancel := context.WithCancel(t.Context())
		var bodies atomic.Int32
		srv := httptest.NewUnstartedServer(nil)
		srv.EnableHTTP2 = true
		srv.Config.TLSNextProto = map[string]func(*http.Server, *tls.Conn, http.Handler){
			"h2": func(_ *http.Server, conn *tls.Conn, _ http.Handler) {
				_, _ = io.CopyN(io.Discard, conn, int64(len(http2.ClientPreface)))
				framer := http2.NewFramer(conn, conn)
				_ = framer.WriteSettings()
				for frame, err := framer.ReadFrame(); err == nil; frame, err = framer.ReadFrame() {
					if data, ok := frame.(*http2.DataFrame); ok && len(data.Data()) > 0 {
						if bodies.Add(1) > 1 {
							cancel()
						}
						_ = framer.WriteRSTStream(data.StreamID, code)
					}
				}
			},
		}
		srv.StartTLS()
		_, err := clientOf(srv).Change(ctx, Auth{}, change)
		if outcome(err) != "unconfirmed" || bodies.Load() != 1 {
			t.Errorf("%v: %s after %d requests: %v", code, outcome(err), bodies.Load(), err)
		}
		cancel()
		srv.CloseClientConnections()
		srv.Close()
	}
}

func TestCancelWhileWaitingIsUnconfirmed(t *testing.T) {
	bothProtocols(t, func(t *testing.T, h2 bool) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		returned := make(chan struct{})
		defer close(returned)
		c := clientOf(startTLS(t, h2, func(http.ResponseWriter, *http.Request) {
			cancel()
			<-returned
		}))
		if _, err := c.Change(ctx, Auth{}, change); outcome(err) != "unconfirmed" || !errors.Is(err, context.Canceled) {
			t.Errorf("%s: %v", outcome(err), err)
		}
	})
}

func TestTruncatedReply(t *testing.T) {
	const want = "unconfirmed" // the rest might have said SERVER.ERROR
	for _, status := range []int{200, 400} {
		_, err := answering(t, status, success, "Content-Length", "500").Change(t.Context(), Auth{}, change)
		if outcome(err) != want || !errors.Is(err, io.ErrUnexpectedEOF) {
			t.Errorf("%d: %s, want %s: %v", status, outcome(err), want, err)
		}
	}
}

func TestEndlessCompressedReplyIsCutOff(t *testing.T) {
	c := clientOf(startTLS(t, false, func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Encoding", "gzip")
		z := gzip.NewWriter(w)
		fmt.Fprint(z, success)
		for z.Flush() == nil {
			fmt.Fprint(z, strings.Repeat(" ", 1<<14))
		}
	}))
	if _, err := c.Change(t.Context(), Auth{}, change); outcome(err) != "unconfirmed" || !strings.Contains(err.Error(), "1 MiB") {
		t.Errorf("%s: %v", outcome(err), err)
	}
}

func TestMalformedReplyThatEchoesASecret(t *testing.T) {
	c := clientOf(startTLS(t, false, func(w http.ResponseWriter, r *http.Request) {
		_, _ = io.ReadAll(r.Body)
		if conn, _, err := http.NewResponseController(w).Hijack(); err == nil {
			fmt.Fprint(conn, change.NewPassword+"\r\n\r\n")
			_ = conn.Close()
		}
	}))
	_, err := c.Change(t.Context(), Auth{}, change)
	if outcome(err) != "unconfirmed" || strings.Contains(err.Error(), change.NewPassword) || !strings.Contains(err.Error(), "[redacted]") {
		t.Errorf("%s: %v", outcome(err), err)
	}
}

type roundTripFunc func(*http.Request) (*http.Response, error)

func (f roundTripFunc) RoundTrip(r *http.Request) (*http.Response, error) { return f(r) }

func TestTransportThatReportsNoEvents(t *testing.T) {
	for want, reads := range map[string]bool{"unconfirmed": true, "not sent": false} {
		var body io.Reader
		c := &Client{Base: "https://shop.example/v1", HTTP: &http.Client{Transport: roundTripFunc(func(r *http.Request) (*http.Response, error) {
			if body = r.Body; reads {
				_, _ = body.Read(make([]byte, 1))
			}
			return nil, io.ErrClosedPipe
		})}}
		if _, err := c.Change(t.Context(), Auth{}, change); outcome(err) != want {
			t.Errorf("%s, want %s", outcome(err), want)
		}
		if late, _ := io.ReadAll(body); len(late) > 0 {
			t.Errorf("the transport could still send %q", late)
		}
	}
}
