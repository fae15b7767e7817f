package browser

import (
	"context"
	"errors"
)

// input gives the window input that the page cannot tell from a person's.
func (w *Window) input(ctx context.Context, method string, params object) error {
	var session string
	err := w.withTab(ctx, func(t *tab) { session = t.session })
	if err == nil {
		_, err = call[struct{}](ctx, w.browser.conn, session, method, params)
	}
	return err
}

// PersonClicks clicks at a point of the page.
func (w *Window) PersonClicks(ctx context.Context, x, y int) error {
	mouse := func(kind string) error {
		return w.input(ctx, "Input.dispatchMouseEvent", object{"type": kind, "x": x, "y": y, "button": "left", "clickCount": 1})
	}
	return errors.Join(mouse("mousePressed"), mouse("mouseReleased"))
}

// PersonPresses presses a key that writes text.
func (w *Window) PersonPresses(ctx context.Context, key, text string) error {
	return w.input(ctx, "Input.dispatchKeyEvent", object{"type": "keyDown", "key": key, "text": text})
}
