package browser

import (
	"encoding/json"
	"net/http"
	"slices"
	"strings"
	"time"
)

// navigationTimeout is for a navigation that a page has asked for to begin. A script may cancel it unannounced.
const navigationTimeout = time.Second

// event holds the parameters of all the events that are heeded.
type event struct {
	// Of Target events.
	SessionID  string
	TargetInfo struct{ TargetID, Type, BrowserContextID string }

	// Of Runtime events.
	Context struct {
		ID             int
		UniqueID, Name string
		AuxData        struct{ FrameID string }
	}
	ExecutionContextUniqueID string
	Name, Payload            string

	// Of Page events.
	Frame                  struct{ ID, LoaderID, URL string }
	Reason, Disposition    string
	UserGesture            bool
	Message, DefaultPrompt string

	// Of Network and Fetch events.
	RequestID, NetworkID, RedirectedRequestID string
	LoaderID, ResourceType                    string
	Initiator                                 struct{ Type string }
	Request                                   outgoing
	Response                                  socketFrame

	// Of several.
	FrameID, Type, URL string
}

// handle takes an event from the browser.
func (b *Browser) handle(m message) {
	var e event
	err := json.Unmarshal(m.Params, &e)
	if err != nil {
		return
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	from := b.targets[m.SessionID]
	domain, name, _ := strings.Cut(m.Method, ".")
	switch {
	case m.Method == "Target.attachedToTarget":
		b.attach(from, e)
	case m.Method == "Target.detachedFromTarget":
		b.detach(e.SessionID)
	case from == nil:
	case m.Method == "Inspector.targetCrashed":
		from.crashed()
	case m.Method == "Inspector.targetReloadedAfterCrash":
		from.send("Runtime.runIfWaitingForDebugger", nil) // a worker that starts again is held again
	case m.Method == "Fetch.requestPaused":
		from.intercept(e)
	case domain == "Runtime":
		from.runtimeEvent(name, e)
	case domain == "Page":
		from.pageEvent(name, e)
	case domain == "Network":
		from.networkEvent(name, e)
	}
}

func (t *target) crashed() {
	if t.session == t.tab.session {
		t.window.closed = true
	}
	t.window.notifyChange()
}

func (t *target) runtimeEvent(name string, e event) {
	switch name {
	case "bindingCalled":
		if e.Name == inputBinding {
			t.window.noteInput(e.Payload)
		}
	case "executionContextCreated":
		if e.Context.Name == worldName {
			frame := e.Context.AuxData.FrameID
			t.forgetWorlds(func(w world) bool { return w.frame == frame })
			t.tab.worlds = append(t.tab.worlds, world{session: t.session, frame: frame, uniqueID: e.Context.UniqueID, id: e.Context.ID})
		}
	case "executionContextDestroyed":
		t.forgetWorlds(func(w world) bool { return w.uniqueID == e.ExecutionContextUniqueID })
	case "executionContextsCleared":
		t.forgetWorlds(func(world) bool { return true })
	default:
		return
	}
	t.window.notifyChange()
}

func (t *target) pageEvent(name string, e event) {
	w, tab, now := t.window, t.tab, time.Now()
	switch name {
	case "frameRequestedNavigation":
		if t.isTopFrame(e.FrameID) && e.Disposition == "currentTab" {
			tab.loadingUntil = later(tab.loadingUntil, now.Add(navigationTimeout))
		}
	case "frameStartedLoading":
		if t.isTopFrame(e.FrameID) {
			tab.loadingUntil = now.Add(loadTimeout)
		}
	case "frameNavigated":
		t.documentCommitted(e)
	case "domContentEventFired":
		// Only images and frames are still to come, and one of them may never.
		if t.session == tab.session {
			tab.loadingUntil = earlier(tab.loadingUntil, now.Add(requestTimeout))
		}
	case "frameStoppedLoading":
		if t.isTopFrame(e.FrameID) {
			tab.loadingUntil = time.Time{}
		}
	case "frameDetached":
		// A frame that only moves to another process is detached too.
		if e.Reason == "remove" {
			w.traffic.forget(func(s source) bool { return s.frame == e.FrameID })
		}
	case "windowOpen":
		// Without a click, the browser blocks the pop-up.
		if e.UserGesture && strings.HasPrefix(e.URL, "http") {
			w.popupDueUntil = now.Add(requestTimeout)
		}
	case "navigatedWithinDocument":
	case "javascriptDialogOpening":
		t.dialogOpened(e)
	case "javascriptDialogClosed":
		tab.dialog = nil
	default:
		return
	}
	w.notifyChange()
}

func (t *target) documentCommitted(e event) {
	w, tab := t.window, t.tab
	isTop := t.isTopFrame(e.Frame.ID)
	w.traffic.forget(func(s source) bool {
		replaced := s.frame == e.Frame.ID || (isTop && s.tab == tab)
		return replaced && s.loader != e.Frame.LoaderID
	})
	if !isTop {
		return
	}
	tab.posted = tab.postingLoader == e.Frame.LoaderID
	clear(tab.sockets)
	if e.Frame.URL == "about:blank" {
		return
	}
	w.activity.Loads++
	w.activity.formClosed = true
	w.popupDueUntil = time.Time{}
	// A pop-up starts loading before it can be watched.
	tab.loadingUntil = time.Now().Add(loadTimeout)
}

func (t *target) networkEvent(name string, e event) {
	w := t.window
	switch name {
	case "requestWillBeSent":
		t.requestStarted(e)
	case "webSocketCreated":
		t.tab.sockets[e.RequestID] = e.URL
		w.activity.count(false)
		t.awaitSocket(e.RequestID, "")
	case "webSocketFrameSent":
		w.countFrame(t.tab.sockets[e.RequestID], e.Response)
		t.awaitSocket(e.RequestID, e.Response.PayloadData)
	case "responseReceived", "dataReceived", "webSocketHandshakeResponseReceived":
		w.traffic.progress(e.RequestID)
	case "loadingFinished", "loadingFailed", "webSocketFrameReceived", "webSocketClosed":
		awaited := w.traffic.finish(e.RequestID)
		if awaited {
			w.notifyChange()
		}
		return
	default:
		return
	}
	w.wakeWaiters()
}

func (t *target) requestStarted(e event) {
	w, r := t.window, e.Request
	if !r.usesNetwork() {
		return
	}
	isTop := t.isTopFrame(e.FrameID)
	if isTop && e.Type == "Document" {
		t.tab.postingLoader = ""
		if r.Method != http.MethodGet {
			t.tab.postingLoader = e.LoaderID
		}
	}

	// Intercepted requests are counted if they are let through. The browser fetches an icon when it likes.
	isIntercepted := slices.Contains(interceptedTypes, e.Type)
	isBrowsersOwn := e.Type == "Other" && e.Initiator.Type == "other"
	if !isIntercepted && !isBrowsersOwn {
		w.activity.count(false)
	}

	// A worker's requests have no loader. They are not waited for, since a worker may end without a word of them.
	if e.LoaderID == "" {
		return
	}
	w.traffic.start(e.RequestID, startedRequest{
		source:      source{tab: t.tab, frame: e.FrameID, loader: e.LoaderID},
		outgoing:    r,
		kind:        e.Type,
		isTopFrame:  isTop,
		holdsSecret: w.guard.holdsSecret(r),
	})
}

// awaitSocket waits for the next message on a socket, after it has opened or sent a payload.
func (t *target) awaitSocket(id, payload string) {
	t.window.traffic.start(id, startedRequest{
		source:   source{tab: t.tab},
		outgoing: outgoing{URL: t.tab.sockets[id] + " " + payload},
		kind:     "WebSocket",
	})
}
