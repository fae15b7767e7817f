package browser_test

import (
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"golang.org/x/net/websocket"

	"keyturn/internal/browser"
	"keyturn/internal/forms"
	"keyturn/internal/testkit/browsertest"
	"keyturn/internal/testkit/testenv"
)

const password = `a "secret" & more`

// site serves shop.example and other.example to one browser. An address says
// what its reply is: see ServeHTTP.
type site struct {
	browser *browser.Browser

	mu    sync.Mutex
	posts []string
}

func newSite(t *testing.T) *site {
	internet := testenv.Internet(t)
	s := &site{}
	internet.Handle("shop.example", s)
	internet.Handle("other.example", s)
	var err error
	s.browser, err = browsertest.Launcher(t, internet).Start(t.Context())
	testenv.Check(t, err)
	t.Cleanup(s.browser.Close)
	return s
}

func (s *site) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if r.URL.Path == "/socket" {
		websocket.Handler(func(c *websocket.Conn) { _, _ = io.Copy(c, c) }).ServeHTTP(w, r)
		return
	}
	if r.Method != http.MethodGet {
		s.mu.Lock()
		s.posts = append(s.posts, r.Host+r.URL.Path)
		s.mu.Unlock()
	}
	query := r.URL.Query()
	delay, _ := time.ParseDuration(query.Get("delay"))
	select {
	case <-time.After(delay):
	case <-r.Context().Done():
	}
	w.Header().Set("Cache-Control", "no-store")
	w.Header()["Set-Cookie"] = query["cookie"]
	switch {
	case query.Has("303"):
		http.Redirect(w, r, query.Get("303"), http.StatusSeeOther)
	case query.Has("307"):
		http.Redirect(w, r, query.Get("307"), http.StatusTemporaryRedirect)
	case query.Has("script"):
		w.Header().Set("Content-Type", "text/javascript")
		fmt.Fprint(w, query.Get("script"))
	case query.Has("cookies"):
		fmt.Fprintf(w, "<!doctype html><title>%s</title>", r.Header.Get("Cookie"))
	default:
		fmt.Fprint(w, "<!doctype html>", query.Get("page"))
	}
}

// takePosts returns where requests other than GET have arrived since it was last called.
func (s *site) takePosts() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	posts := strings.Join(slices.Sorted(slices.Values(s.posts)), " ")
	s.posts = nil
	return posts
}

func (s *site) open(t *testing.T) *browser.Window {
	t.Helper()
	w, err := s.browser.Open(t.Context())
	testenv.Check(t, err)
	t.Cleanup(w.Close)
	return w
}

// shop returns the address of a page with that markup.
func shop(markup string) string { return "https://shop.example/?page=" + url.QueryEscape(markup) }

func script(source string) string { return "/code?script=" + url.QueryEscape(source) }

func look(t *testing.T, w *browser.Window) forms.Page {
	t.Helper()
	page, err := w.Look(t.Context())
	testenv.Check(t, err)
	return page
}

// lookUntil is for what no request announces.
func lookUntil(t *testing.T, w *browser.Window, met func(forms.Page) bool) forms.Page {
	t.Helper()
	for {
		page := look(t, w)
		if met(page) {
			return page
		}
		changed, err := w.Wait(t.Context(), 30*time.Second)
		if err != nil || !changed {
			t.Fatalf("the page stays at %q, %+v: %v", page.Title, page.Activity, err)
		}
	}
}

func titled(title string) func(forms.Page) bool {
	return func(page forms.Page) bool { return page.Title == title }
}

func entry(field forms.Field, role forms.Role, value string) browser.Entry {
	return browser.Entry{Field: field.Ref, Role: role, Value: value, Origins: []string{"https://shop.example"}}
}

// signIn fills the page's first field with the password, and submits it by the first control.
func signIn(t *testing.T, w *browser.Window, page forms.Page) forms.Page {
	t.Helper()
	e := entry(page.Fields[0], forms.CurrentPassword, password)
	testenv.Check(t, w.Fill(t.Context(), e))
	testenv.Check(t, w.Submit(t.Context(), []browser.Entry{e}, page.Controls[0].Ref))
	return look(t, w)
}
