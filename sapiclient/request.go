package sapiclient

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"unicode/utf8"

	"keyturn/internal/hint"
	"keyturn/internal/plain/redact"
)

// A call is one request, before it is checked and encoded.
type call struct {
	method   string
	endpoint string // a URL reference, resolved against the base
	locale   string
	fields   []field // the query of a GET, the JSON body of a POST
}

// A field is one parameter. An empty one is left out.
type field struct {
	name, value      string
	secret, required bool
}

// request builds the HTTP request and lists the secrets that it carries.
func (c *Client) request(ctx context.Context, auth Auth, call call) (*http.Request, redact.Secrets, error) {
	target, err := c.resolve(call.endpoint)
	if err != nil {
		return nil, nil, err
	}
	credentials, err := auth.credentials()
	if err != nil {
		return nil, nil, err
	}
	hidden := redact.Secrets{}.With(auth.secret).With(credentials)
	values := map[string]string{}
	for _, f := range call.fields {
		switch {
		case f.value == "" && f.required:
			return nil, nil, fmt.Errorf("%s is required", f.name)
		case !utf8.ValidString(f.value):
			// JSON would carry U+FFFD instead, and the server would then hold
			// a password that nobody knows.
			return nil, nil, hint.New(f.name+" is not valid UTF-8", "enter it again, from a terminal set to UTF-8")
		case f.value != "":
			values[f.name] = f.value
		}
		if f.secret {
			hidden = hidden.With(f.value)
		}
	}
	req, err := encode(ctx, call.method, target, values)
	if err != nil {
		return nil, nil, err
	}
	req.Header.Set("Accept", "application/json")
	if credentials != "" {
		req.Header.Set("Authorization", auth.scheme+" "+credentials)
	}
	if locale := cmp.Or(call.locale, c.Locale); locale != "" {
		if strings.ContainsFunc(locale, func(r rune) bool { return r < ' ' || r > '~' }) {
			return nil, nil, hint.New("the locale is not a language tag", `write it like "de-DE"`)
		}
		req.Header.Set("Accept-Language", locale)
	}
	return req, hidden, nil
}

func encode(ctx context.Context, method string, target *url.URL, values map[string]string) (*http.Request, error) {
	if method == http.MethodGet {
		if len(values) > 0 {
			query := url.Values{}
			for name, value := range values {
				query.Set(name, value)
			}
			target.RawQuery = query.Encode()
		}
		return http.NewRequestWithContext(ctx, method, target.String(), nil)
	}
	body, err := json.Marshal(values)
	if err != nil {
		return nil, err
	}
	// A reader of a type unknown to net/http cannot be rewound, so the body
	// cannot be resent. Otherwise HTTP/2 repeats a POST after some stream
	// errors, and the second answer would hide that the first was applied.
	req, err := http.NewRequestWithContext(ctx, method, target.String(), io.NopCloser(bytes.NewReader(body)))
	if err != nil {
		return nil, err
	}
	req.ContentLength = int64(len(body))
	req.Header.Set("Content-Type", "application/json")
	return req, nil
}

func (c *Client) resolve(endpoint string) (*url.URL, error) {
	const next = "the site's operator has to correct its SAPI address"
	// The errors of url.Parse are dropped because they quote the whole URL.
	base, baseErr := url.Parse(c.Base)
	ref, refErr := url.Parse(endpoint)
	if baseErr != nil || refErr != nil {
		return nil, hint.New("the API's address is not a URL", next)
	}
	target := base.JoinPath("/").ResolveReference(ref)
	switch {
	case target.Scheme != "https" || target.Hostname() == "":
		return nil, hint.New("the API's address is not an https URL, and SAPI allows no other", next)
	case target.User != nil:
		return nil, hint.New("the API's address has credentials in it", next)
	}
	return target, nil
}
