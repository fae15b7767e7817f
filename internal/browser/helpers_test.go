package browser_test

import (
	"testing"

	"keyturn/internal/browser"
	"keyturn/internal/forms"
	"keyturn/internal/testkit/testenv"
)

func window(t *testing.T, l browser.Launcher) *browser.Window {
	t.Helper()
	b, err := l.Start(t.Context())
	testenv.Check(t, err)
	t.Cleanup(b.Close)
	w, err := b.Open(t.Context())
	testenv.Check(t, err)
	return w
}

func load(t *testing.T, w *browser.Window, address string) forms.Page {
	t.Helper()
	testenv.Check(t, w.Go(t.Context(), address))
	page, err := w.Look(t.Context())
	testenv.Check(t, err)
	return page
}
