package oauth

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"

	"keyturn/internal/plain"
	"keyturn/internal/plain/redact"
	"keyturn/internal/site"
)

const (
	maxBody      = 1 << 20 // after decompression; x/oauth2 keeps the same bound
	maxRedirects = 5
)

// errNoDocument reports a server that answered, but not with the document.
var errNoDocument = errors.New("no such document")

// httpsURL parses an address that is safe to request, show and open.
func httpsURL(raw string) (*url.URL, bool) {
	u, err := url.Parse(raw)
	if err != nil || u.Scheme != "https" || u.Hostname() == "" || u.User != nil ||
		plain.Text(raw) != raw || strings.Contains(raw, " ") {
		return nil, false
	}
	u, err = site.URL(raw)
	return u, err == nil
}

// outside returns a server's text as fit for an error.
func outside(text string) string { return redact.Secrets{}.Clean(text) }

// strict returns an HTTP client that sends each request once, to one place.
func (c Client) strict() *http.Client {
	var client http.Client
	if c.HTTP != nil {
		client = *c.HTTP
	}
	if client.Transport == nil {
		client.Transport = http.DefaultTransport
	}
	client.Transport = sendOnce{client.Transport}
	client.Jar = nil
	client.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return &client
}

// sendOnce stops net/http from repeating a POST after an HTTP/2 stream error.
// A server takes a second use of a refresh token for theft, and revokes it.
type sendOnce struct{ next http.RoundTripper }

func (t sendOnce) RoundTrip(req *http.Request) (*http.Response, error) {
	req = req.Clone(req.Context())
	req.GetBody = nil
	return t.next.RoundTrip(req)
}

// An answer is a reply that has been read and closed.
type answer struct {
	status int
	header http.Header
	body   []byte // nil if over maxBody
}

func send(client *http.Client, req *http.Request, hidden redact.Secrets) (*answer, error) {
	req.Header.Set("Accept", "application/json")
	resp, err := client.Do(req)
	if err != nil {
		return nil, hidden.Wrap("no reply from "+req.URL.Host, err)
	}
	defer func() { _ = resp.Body.Close() }()
	body, err := io.ReadAll(io.LimitReader(resp.Body, maxBody+1))
	if err != nil {
		return nil, hidden.Wrap("the reply from "+req.URL.Host+" was cut short", err)
	}
	if len(body) > maxBody {
		body = nil
	}
	return &answer{resp.StatusCode, resp.Header, body}, nil
}

// decode fills doc from a JSON object. A member of the wrong type stays zero.
func decode[T any](body []byte, doc *T) bool {
	var mistyped *json.UnmarshalTypeError
	err := json.Unmarshal(body, doc)
	if errors.As(err, &mistyped) {
		return mistyped.Field != ""
	}
	return err == nil
}

// fetch reads a public document. Carrying no secret, it may be redirected,
// though never away from https.
func fetch[T any](ctx context.Context, c Client, address string) (*T, error) {
	req, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return nil, err
	}
	client := c.strict()
	client.CheckRedirect = func(next *http.Request, via []*http.Request) error {
		if _, ok := httpsURL(next.URL.String()); !ok || len(via) > maxRedirects {
			return http.ErrUseLastResponse
		}
		return nil
	}
	a, err := send(client, req, nil)
	if err != nil {
		return nil, err
	}
	if passing(a.status) {
		return nil, fmt.Errorf("%s answered %d", req.URL.Host, a.status)
	}
	var doc T
	if a.status != http.StatusOK || !decode(a.body, &doc) {
		return nil, errNoDocument
	}
	return &doc, nil
}

// passing reports a status that says nothing about the request but "not now".
func passing(status int) bool {
	return status >= 500 || status == http.StatusRequestTimeout || status == http.StatusTooManyRequests
}
