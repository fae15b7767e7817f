package browser

import (
	"slices"
	"strings"
)

// interceptedTypes are those of the requests by which a page can send a body.
var interceptedTypes = []string{"Document", "XHR", "Fetch", "Ping"}

func interceptPatterns() (patterns []object) {
	for _, kind := range interceptedTypes {
		patterns = append(patterns, object{"resourceType": kind})
	}
	return patterns
}

// intercept decides whether a request may leave. The browser holds it until then.
func (t *target) intercept(e event) {
	w, r := t.window, e.Request
	isDocument := e.ResourceType == "Document"
	origin, leaks := w.guard.leaks(r, isDocument)
	switch {
	case leaks:
		w.guard.blocked = origin
		t.failRequest(e)
	case w.readOnly && !r.hasSafeMethod() && !r.isGraphQLQuery():
		w.activity.Withheld++
		t.failRequest(e)
	default:
		t.countIntercepted(e)
		t.send("Fetch.continueRequest", object{"requestId": e.RequestID})
	}
	w.traffic.intercepted(e.NetworkID)
	w.wakeWaiters()
}

// failRequest aborts, which leaves the page as it is, with no error page.
func (t *target) failRequest(e event) {
	t.send("Fetch.failRequest", object{"requestId": e.RequestID, "errorReason": "Aborted"})
	t.window.notifyChange()
}

func (t *target) countIntercepted(e event) {
	w, r := t.window, e.Request
	isDocument := e.ResourceType == "Document"
	isRedirect := e.RedirectedRequestID != ""
	if !isRedirect {
		navigatesTop := isDocument && t.isTopFrame(e.FrameID)
		w.activity.count(navigatesTop || !r.hasSafeMethod())
	}
	holdsPassword := slices.ContainsFunc(w.activity.passwords, func(s secret) bool { return s.sentBy(r) })
	if holdsPassword && w.guard.approves(r, isDocument) {
		w.activity.Carried = true
		w.notifyChange()
	}
}

// countFrame counts a WebSocket frame, which the browser reports only once it has left.
func (w *Window) countFrame(socketURL string, frame socketFrame) {
	w.activity.count(true)
	handshake := outgoing{URL: strings.Replace(socketURL, "ws", "http", 1)}
	holdsPassword := slices.ContainsFunc(w.activity.passwords, func(s secret) bool { return s.in(frame.payload()) })
	if holdsPassword && w.guard.approves(handshake, false) {
		w.activity.Carried = true
		w.notifyChange()
	}
}
