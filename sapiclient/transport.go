package sapiclient

import (
	"context"
	"errors"
	"io"
	"net/http"
	"net/http/httptrace"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"keyturn/internal/plain/redact"
)

// maxBody bounds a reply after decompression.
const maxBody = 1 << 20

// A reply is whatever the server answered, success or not.
type reply struct {
	status      int
	body        object // nil unless the body is one whole JSON object
	unread      error
	retryAfter  time.Duration
	header      http.Header
	notOfChange bool // the status is one that the draft gives a reset, but not a change
	secrets     redact.Secrets
}

// answered reports a 2xx with a JSON object that does not deny success.
func (r *reply) answered() bool {
	return r.status/100 == 2 && r.body != nil && !r.body.is("success", "false")
}

// do makes the call once. It fails only when no reply came.
func (c *Client) do(ctx context.Context, auth Auth, call call) (*reply, error) {
	if err := ctx.Err(); err != nil {
		return nil, unsentError{err}
	}
	req, hidden, err := c.request(ctx, auth, call)
	if err != nil {
		return nil, unsentError{err}
	}
	var client http.Client
	if c.HTTP != nil {
		client = *c.HTTP
	}
	client.Jar = nil
	client.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }

	var w witness
	resp, err := client.Do(w.watch(req))
	if err != nil {
		if w.nothingSent() {
			return nil, unsentError{hidden.Wrap("cannot reach "+req.URL.Host, err)}
		}
		return nil, hidden.Wrap("no reply from "+req.URL.Host, err)
	}
	defer func() { _ = resp.Body.Close() }()

	served, _ := http.ParseTime(resp.Header.Get("Date")) // zero if there is none
	if c.SawDate != nil {
		c.SawDate(served)
	}
	r := &reply{status: resp.StatusCode, header: resp.Header, retryAfter: c.retryAfter(resp.Header, served), secrets: hidden}
	switch body, err := io.ReadAll(io.LimitReader(resp.Body, maxBody+1)); {
	case err != nil:
		r.unread = hidden.Wrap("the reply was cut short", err)
	case len(body) > maxBody:
		r.unread = errors.New("the reply is larger than 1 MiB")
	default:
		r.body = parseObject(body)
	}
	return r, nil
}

func (c *Client) retryAfter(h http.Header, now time.Time) time.Duration {
	value := strings.TrimSpace(h.Get("Retry-After"))
	date, err := http.ParseTime(value)
	if err != nil {
		return seconds(parseNumber(value))
	}
	if c.Now != nil {
		now = c.Now()
	} else if now.IsZero() {
		now = time.Now()
	}
	return min(max(0, date.Sub(now)), maxNumber*time.Second)
}

// A witness observes one request to learn whether any of it can have left.
//
// It asks whether there was a connection, not whether a write was reported:
// writes happen on another goroutine, and may follow the error. A proxy's
// CONNECT and the TLS handshake come before the connection is handed over.
type witness struct {
	sought, connected atomic.Bool
	body              *sealedBody
}

func (w *witness) watch(req *http.Request) *http.Request {
	req = req.WithContext(httptrace.WithClientTrace(req.Context(), &httptrace.ClientTrace{
		GetConn: func(string) { w.sought.Store(true) },
		GotConn: func(httptrace.GotConnInfo) { w.connected.Store(true) },
	}))
	if req.Body != nil {
		w.body = &sealedBody{ReadCloser: req.Body}
		req.Body = w.body
	}
	return req
}

// nothingSent needs positive evidence, as a custom transport may report no
// events: a body that was never read, or a search for a connection that failed.
func (w *witness) nothingSent() bool {
	if w.body != nil {
		return w.body.seal() && !w.connected.Load()
	}
	return w.sought.Load() && !w.connected.Load()
}

type sealedBody struct {
	io.ReadCloser
	mu           sync.Mutex
	read, sealed bool
}

func (b *sealedBody) Read(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.sealed {
		return 0, http.ErrBodyReadAfterClose
	}
	b.read = true
	return b.ReadCloser.Read(p)
}

// seal forbids further reads and reports whether there was none before.
func (b *sealedBody) seal() (untouched bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.sealed = true
	return !b.read
}
