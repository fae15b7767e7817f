package browser

import (
	"cmp"
	_ "embed" // for the page script
	"encoding/json"
	"net/http"
	"slices"
	"time"
)

// The script runs in every frame, in a world of its own that the page can neither see nor alter.
var (
	//go:embed snapshot.js
	snapshotScript string
	//go:embed act.js
	actScript string
)

const (
	worldName = "keyturn"
	// stirName is the function by which the script says that the page has changed.
	stirName = "keyturnChanged"
)

// target is a tab, or a frame that has a process of its own.
type target struct {
	session, id string
	window      *Window
	// tab is the target itself, or the tab that holds it.
	tab *target

	// The rest is kept for tabs alone.
	worlds   []world
	loading  bool
	dialog   string
	requests map[string]request
}

// world is where the script runs in one frame.
type world struct {
	session, frame, unique string
	id                     int
}

// request is something that a page is waiting for.
type request struct {
	since time.Time
	// sends is set if it may change something at the site.
	sends bool
}

// event holds the parameters of all the events that are heeded.
type event struct {
	SessionID  string
	TargetInfo struct{ TargetID, Type, BrowserContextID string }
	Context    struct {
		ID             int
		UniqueID, Name string
		AuxData        struct{ FrameID string }
	}
	ExecutionContextUniqueID string
	FrameID, RequestID       string
	Type, ResourceType       string
	Message                  string
	Request                  outgoing
}

func attachTo(kind string) object {
	return object{"autoAttach": true, "waitForDebuggerOnStart": true, "flatten": true, "filter": []object{{"type": kind}}}
}

func (b *Browser) handle(m message) {
	var e event
	if json.Unmarshal(m.Params, &e) != nil {
		return
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	switch from := b.targets[m.SessionID]; {
	case m.Method == "Target.attachedToTarget":
		b.attach(from, e)
	case m.Method == "Target.detachedFromTarget":
		b.detach(e.SessionID)
	case from != nil && from.note(m.Method, e):
		from.window.stir()
	}
}

// attach prepares a new target, which waits until it is told to run.
func (b *Browser) attach(parent *target, e event) {
	defer b.conn.send(e.SessionID, "Runtime.runIfWaitingForDebugger", nil)
	t := &target{session: e.SessionID, id: e.TargetInfo.TargetID, window: b.windows[e.TargetInfo.BrowserContextID]}
	switch {
	case t.window == nil:
		return
	case parent != nil:
		t.tab = parent.tab
	default:
		t.tab, t.requests = t, map[string]request{}
		t.window.tabs = append(t.window.tabs, t)
		// A page fires no focus events while the terminal has the focus.
		b.conn.send(t.session, "Emulation.setFocusEmulationEnabled", object{"enabled": true})
	}
	b.targets[t.session] = t
	b.conn.send(t.session, "Page.enable", nil)
	b.conn.send(t.session, "Runtime.enable", nil)
	b.conn.send(t.session, "Network.enable", object{"maxTotalBufferSize": 0, "maxResourceBufferSize": 0})
	b.conn.send(t.session, "Fetch.enable", object{"patterns": watchedRequests})
	b.conn.send(t.session, "Runtime.addBinding", object{"name": stirName, "executionContextName": worldName})
	b.conn.send(t.session, "Page.addScriptToEvaluateOnNewDocument", object{"source": snapshotScript + actScript, "worldName": worldName, "runImmediately": true})
	b.conn.send(t.session, "Target.setAutoAttach", attachTo("iframe"))
	t.window.stir()
}

func (b *Browser) detach(session string) {
	t := b.targets[session]
	if t == nil {
		return
	}
	delete(b.targets, session)
	t.forget(func(world) bool { return true })
	w := t.window
	if w.tabs = slices.DeleteFunc(w.tabs, func(tab *target) bool { return tab == t }); len(w.tabs) == 0 {
		w.closed = true
	}
	w.stir()
}

func (t *target) forget(gone func(world) bool) {
	t.tab.worlds = slices.DeleteFunc(t.tab.worlds, func(w world) bool { return w.session == t.session && gone(w) })
}

// note records an event, and reports whether the page may have changed.
func (t *target) note(method string, e event) bool {
	tab, conn := t.tab, t.window.browser.conn
	switch method {
	case "Runtime.bindingCalled", "Page.navigatedWithinDocument":
	case "Runtime.executionContextCreated":
		if e.Context.Name == worldName {
			t.forget(func(w world) bool { return w.frame == e.Context.AuxData.FrameID })
			tab.worlds = append(tab.worlds, world{t.session, e.Context.AuxData.FrameID, e.Context.UniqueID, e.Context.ID})
			if e.Context.AuxData.FrameID == tab.id {
				clear(tab.requests) // those of the last document are never answered
			}
		}
	case "Runtime.executionContextDestroyed":
		t.forget(func(w world) bool { return w.unique == e.ExecutionContextUniqueID })
	case "Runtime.executionContextsCleared":
		t.forget(func(world) bool { return true })
	case "Inspector.targetCrashed":
		t.window.closed = t.window.closed || t == tab
	case "Page.frameStartedLoading", "Page.frameStoppedLoading":
		if e.FrameID == tab.id {
			tab.loading = method == "Page.frameStartedLoading"
		}
	case "Page.javascriptDialogOpening":
		if e.Type == "beforeunload" {
			conn.send(t.session, "Page.handleJavaScriptDialog", object{"accept": true})
		} else {
			tab.dialog = cmp.Or(e.Message, "(no text)")
		}
	case "Page.javascriptDialogClosed":
		tab.dialog = ""
	case "Network.requestWillBeSent":
		if !slices.Contains([]string{"Document", "XHR", "Fetch", "Script", "Stylesheet"}, e.Type) {
			return false
		}
		tab.requests[e.RequestID] = request{time.Now(), e.Request.Method != http.MethodGet}
	case "Network.webSocketCreated", "Network.webSocketFrameSent":
		tab.requests[e.RequestID] = request{since: time.Now()}
	case "Network.loadingFinished", "Network.loadingFailed", "Network.webSocketFrameReceived", "Network.webSocketClosed":
		_, waited := tab.requests[e.RequestID]
		delete(tab.requests, e.RequestID)
		return waited
	case "Fetch.requestPaused":
		origin, leaks := t.window.guard.leaks(e.Request, e.ResourceType == "Document")
		if !leaks {
			conn.send(t.session, "Fetch.continueRequest", object{"requestId": e.RequestID})
			return false
		}
		t.window.guard.blocked = origin
		conn.send(t.session, "Fetch.failRequest", object{"requestId": e.RequestID, "errorReason": "Aborted"})
	default:
		return false
	}
	return true
}
