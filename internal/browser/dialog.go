package browser

import (
	"cmp"
	"context"
	"errors"
)

// errDialog ends a call that an alert or prompt is holding up.
var errDialog = errors.New("the page is showing a dialog")

// dialog is an open alert, confirm or prompt. It stops the page's scripts, and ours.
type dialog struct {
	session    string
	kind, text string
	// suggestion is what a prompt has in its field.
	suggestion string
}

// openDialog runs under the lock. Any tab's dialog counts, since tabs may share a process.
func (w *Window) openDialog() *dialog {
	for _, t := range w.tabs {
		if t.dialog != nil {
			return t.dialog
		}
	}
	return nil
}

func (t *target) dialogOpened(e event) {
	// "Leave this page?" asks about a navigation that has been decided on.
	if e.Type == "beforeunload" {
		t.send("Page.handleJavaScriptDialog", object{"accept": true})
		return
	}
	t.tab.dialog = &dialog{session: t.session, kind: e.Type, text: cmp.Or(e.Message, "(no text)"), suggestion: e.DefaultPrompt}
}

// AnswerDialog presses OK or Cancel in the open alert, confirm or prompt. It
// returns Gone if there is none. It does not end the restriction of a Try.
func (w *Window) AnswerDialog(ctx context.Context, accept bool) error {
	var open *dialog
	err := w.withTab(ctx, func(*tab) {
		open = w.openDialog()
		if open != nil {
			w.traffic.noteAct(accept) // OK may send the form that asked
		}
	})
	if err != nil {
		return err
	}
	if open == nil {
		return Gone
	}

	ctx, cancel := context.WithTimeoutCause(ctx, callTimeout, errNoAnswer)
	defer cancel()
	answer := object{"accept": accept, "promptText": open.suggestion}
	_, err = call[struct{}](ctx, w.browser.conn, open.session, "Page.handleJavaScriptDialog", answer)
	if isProtocolError(err) {
		return Gone // the person was quicker
	}
	if err != nil {
		return err
	}
	// The reply may come before the event, and the next Look must not find this dialog.
	return w.await(ctx, until(func() bool { return w.openDialog() != open }))
}
