package redact

import (
	"errors"
	"io"
	"net/url"
	"strings"
	"testing"
)

func TestClean(t *testing.T) {
	s := Secrets{}.With(`p<w "d&`).With("abcdef").With("defghi").With("")
	for text, want := range map[string]string{
		"nothing here":                       "nothing here",
		`raw p<w "d& end`:                    "raw [redacted] end",
		`json p\u003cw \"d\u0026`:            "json [redacted]",
		`quoted p<w \"d&`:                    "quoted [redacted]",
		`form p%3Cw+%22d%26`:                 "form [redacted]",
		`page p&lt;w &#34;d&amp;`:            "page [redacted]",
		"overlap abcdefghi":                  "overlap [redacted]",
		"split abc\x1b[0mdef\u202e\n":        "split [redacted]",
		strings.Repeat("é", 497) + "abcdef!": strings.Repeat("é", 497) + "[re…",
	} {
		if got := s.Clean(text); got != want {
			t.Errorf("Clean(%q) = %q, want %q", text, got, want)
		}
	}
}

func TestLinkIsWholeOrAbsent(t *testing.T) {
	s := Secrets{}.With("tok123")
	for text, want := range map[string]string{
		"https://a.example/help?x=1":                     "https://a.example/help?x=1",
		"https://a.example/?t=tok123":                    "",
		"https://a.example/\u202ex":                      "",
		"https://a.example/" + strings.Repeat("x", 3000): "",
	} {
		if got := s.Link(text); got != want {
			t.Errorf("Link(%.40q) = %q, want %q", text, got, want)
		}
	}
}

func TestWrapKeepsTheCauseAndDropsTheQuery(t *testing.T) {
	inner := &url.Error{Op: "Get", URL: "https://a.example/s?id=77", Err: io.EOF}
	outer := &url.Error{Op: "Get", URL: inner.URL, Err: inner}
	err := Secrets{}.Wrap("no reply", outer)
	if want := `no reply: Get "https://a.example/s": EOF`; err.Error() != want || !errors.Is(err, io.EOF) {
		t.Errorf("got %q, want %q wrapping io.EOF", err, want)
	}
}
