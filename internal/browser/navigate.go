package browser

import (
	"context"
	"errors"
	"fmt"
	"strings"
)

// LoadError reports an address that gave no page at all.
type LoadError struct{ address, reason string }

func (e *LoadError) Error() string {
	what := Origin(e.address)
	if what == "null" {
		what = "the page"
	}
	return fmt.Sprintf("%s did not load (%s)", what, e.reason)
}

// Go starts to load an address.
func (w *Window) Go(ctx context.Context, address string) error {
	return w.navigate(ctx, address, plainAct)
}

// TryAddress is Go under the restriction of Try.
func (w *Window) TryAddress(ctx context.Context, address string) error {
	return w.navigate(ctx, address, readOnlyAct)
}

func (w *Window) navigate(ctx context.Context, address string, kind actKind) error {
	var session string
	err := w.withTab(ctx, func(t *tab) {
		session = t.session
		w.beginAct(kind)
		w.activity.formClosed = true
	})
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeoutCause(ctx, loadTimeout, &LoadError{address, "no reply"})
	defer cancel()
	ctx, done := w.callContext(ctx)
	defer done()

	reply, err := call[struct{ ErrorText string }](ctx, w.browser.conn, session, "Page.navigate", object{"url": address})
	switch {
	case errors.Is(err, errDialog):
		return nil
	case isProtocolError(err):
		return &LoadError{address, "not an address"}
	case err != nil:
		return err
	}

	reason := strings.TrimPrefix(reply.ErrorText, "net::ERR_")
	switch reason {
	// A download is aborted, and an error status with no body is still the site's answer.
	case "", "ABORTED", "HTTP_RESPONSE_CODE_FAILURE":
		return nil
	}
	return &LoadError{address, strings.ToLower(strings.ReplaceAll(reason, "_", " "))}
}
