// Package redact makes a server's text fit to show, when the server may have
// echoed the secrets that it was sent.
package redact

import (
	"encoding/json"
	"errors"
	"html"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"keyturn/internal/plain"
)

// Limits on text from the server, in characters.
const (
	maxText = 500
	maxLink = 2048
)

// Secrets holds what a request carried, in each spelling that a server is
// likely to echo it in.
type Secrets []string

// With returns s with secret added. An empty secret adds nothing.
func (s Secrets) With(secret string) Secrets {
	inJSON, _ := json.Marshal(secret) // a string always encodes
	inGo := strconv.Quote(secret)
	for _, form := range []string{
		secret, string(inJSON[1 : len(inJSON)-1]), inGo[1 : len(inGo)-1],
		url.QueryEscape(secret), url.PathEscape(secret), html.EscapeString(secret),
	} {
		form = plain.Text(form)
		if form != "" && !slices.Contains(s, form) {
			s = append(slices.Clip(s), form)
		}
	}
	return s
}

// Clean returns text as one short, harmless line with no secret in it.
// Disarming comes first and shortening last, so that neither can join or
// split a secret unseen.
func (s Secrets) Clean(text string) string {
	text = strings.TrimSpace(s.redact(plain.Text(text)))
	count := 0
	for i := range text {
		count++
		if count > maxText {
			return text[:i] + "…"
		}
	}
	return text
}

// Term is Clean for a word that callers compare. A known word is returned in
// its own spelling, and whole even if a password happens to be part of it.
func (s Secrets) Term(text string, known ...string) string {
	for _, word := range known {
		if strings.EqualFold(strings.TrimSpace(text), word) {
			return word
		}
	}
	return s.Clean(text)
}

// Link returns text, or "" if it would need cleaning: an altered link leads
// somewhere else.
func (s Secrets) Link(text string) string {
	text = strings.TrimSpace(text)
	if len(text) > maxLink || s.redact(plain.Text(text)) != text {
		return ""
	}
	return text
}

// Wrap describes a transport's error without any URL's query, and without the
// secrets that a broken reply echoed.
func (s Secrets) Wrap(what string, err error) error {
	detail := err.Error()
	var urlErr *url.Error
	if errors.As(err, &urlErr) {
		urlErr.URL, _, _ = strings.Cut(urlErr.URL, "?")
		detail = urlErr.Err.Error()
	}
	// Secrets go first: one with a "?" in it would not be found afterwards.
	detail = regexp.MustCompile(`\?[^\s"]+`).ReplaceAllString(s.Clean(detail), "")
	return &transportError{what + ": " + detail, err}
}

// transportError keeps a cause for errors.Is and errors.As, but has text of
// its own: net/http quotes the bytes of a malformed reply.
type transportError struct {
	text  string
	cause error
}

func (e *transportError) Error() string { return e.text }
func (e *transportError) Unwrap() error { return e.cause }

// redact replaces every stretch of text that secrets cover, overlaps included.
func (s Secrets) redact(text string) string {
	var b strings.Builder
	hiddenUntil := 0
	for i := range len(text) {
		wasHidden := i < hiddenUntil
		for _, secret := range s {
			if strings.HasPrefix(text[i:], secret) {
				hiddenUntil = max(hiddenUntil, i+len(secret))
			}
		}
		switch {
		case i >= hiddenUntil:
			b.WriteByte(text[i])
		case !wasHidden:
			b.WriteString("[redacted]")
		}
	}
	return b.String()
}
