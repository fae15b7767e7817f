package browser

import (
	"encoding/base64"
	"net/http"
	"net/url"
	"strings"

	"keyturn/internal/site"
)

// outgoing is a request as the browser describes it. It may hold a password.
type outgoing struct {
	URL, Method     string
	Headers         map[string]string
	PostDataEntries []struct{ Bytes []byte }
}

// address is empty if the URL cannot be read.
func (r outgoing) address() *url.URL {
	u, err := url.Parse(r.URL)
	if err != nil {
		return &url.URL{}
	}
	return u
}

func (r outgoing) body() string {
	var body strings.Builder
	for _, part := range r.PostDataEntries {
		body.Write(part.Bytes)
	}
	return body.String()
}

func (r outgoing) header(name string) string {
	for key, value := range r.Headers {
		if strings.EqualFold(key, name) {
			return value
		}
	}
	return ""
}

// basicCredentials returns "user:password" if the request signs in by HTTP Basic authentication.
func (r outgoing) basicCredentials() string {
	encoded, isBasic := strings.CutPrefix(r.header("Authorization"), "Basic ")
	if !isBasic {
		return ""
	}
	decoded, _ := base64.StdEncoding.DecodeString(encoded) // as much as can be read
	return string(decoded)
}

// hasSafeMethod reports a method that HTTP defines as changing nothing.
func (r outgoing) hasSafeMethod() bool {
	return r.Method == http.MethodGet || r.Method == http.MethodHead || r.Method == http.MethodOptions
}

// usesNetwork is false for data: and blob: addresses, which never leave the browser.
func (r outgoing) usesNetwork() bool { return strings.HasPrefix(r.URL, "http") }

// socketFrame is a WebSocket message.
type socketFrame struct {
	Opcode      int
	PayloadData string
}

func (f socketFrame) payload() string {
	const textOpcode = 1
	if f.Opcode == textOpcode {
		return f.PayloadData
	}
	decoded, _ := base64.StdEncoding.DecodeString(f.PayloadData) // the browser encoded it
	return string(decoded)
}

// Origin returns an address's origin as a page would name it, or "null" if it has none.
func Origin(address string) string {
	u, err := site.URL(address)
	if err != nil || !strings.HasPrefix(strings.ToLower(address), u.Scheme+"://") {
		return "null"
	}
	defaultPort := map[string]string{"http": ":80", "https": ":443"}[u.Scheme]
	return u.Scheme + "://" + strings.TrimSuffix(u.Host, defaultPort)
}
