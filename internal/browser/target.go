package browser

import (
	"slices"
	"time"
)

// target is a tab, a frame that has a process of its own, or a worker.
type target struct {
	session string
	window  *Window
	// tab is the target itself, or the one that holds it.
	tab *tab
}

// tab is a tab or a pop-up window, with all its frames.
type tab struct {
	session, topFrame string
	worlds            []world
	dialog            *dialog
	// sockets holds the address of each open WebSocket.
	sockets map[string]string

	// loadingUntil is when to stop waiting for the page to load. It is zero once it has.
	loadingUntil time.Time
	// postingLoader names the navigation whose latest request is not a GET, and
	// posted is set if the present document came by such a one.
	postingLoader string
	posted        bool
}

func newTab(session, topFrame string) *tab {
	return &tab{session: session, topFrame: topFrame, sockets: map[string]string{}}
}

func (t *target) send(method string, params object) {
	t.window.browser.conn.send(t.session, method, params)
}

func (t *target) isTopFrame(frame string) bool { return frame == t.tab.topFrame }

// attachTo makes the browser hold each new target of these kinds until it has been prepared.
func attachTo(kinds ...string) object {
	var filter []object
	for _, kind := range kinds {
		filter = append(filter, object{"type": kind})
	}
	return object{"autoAttach": true, "waitForDebuggerOnStart": true, "flatten": true, "filter": filter}
}

// attach prepares a new target, and lets it run. Its parent is nil unless a page holds it.
func (b *Browser) attach(parent *target, e event) {
	defer b.conn.send(e.SessionID, "Runtime.runIfWaitingForDebugger", nil)
	w := b.windows[e.TargetInfo.BrowserContextID]
	if parent != nil {
		w = parent.window
	}
	if w == nil {
		return
	}
	t := &target{session: e.SessionID, window: w}
	b.targets[t.session] = t
	t.watchRequests()

	switch e.TargetInfo.Type {
	case "page":
		t.tab = newTab(t.session, e.TargetInfo.TargetID)
		w.tabs = append(w.tabs, t.tab)
		// A page fires no focus events while the terminal has the focus.
		t.send("Emulation.setFocusEmulationEnabled", object{"enabled": true})
		t.watchPage()
	case "iframe":
		t.tab = parent.tab
		t.watchPage()
	default:
		// A worker shows nothing, so its tab is one that the window does not list.
		t.tab = newTab("", e.TargetInfo.TargetID)
	}
	// A worker that is left out here is held all the same, and never starts.
	t.send("Target.setAutoAttach", attachTo("iframe", "worker", "worklet"))
}

func (t *target) watchRequests() {
	t.send("Network.enable", object{"maxTotalBufferSize": 0, "maxResourceBufferSize": 0})
	// A service worker that relays a request would take it past the page's guard.
	t.send("Network.setBypassServiceWorker", object{"bypass": true})
	t.send("Fetch.enable", object{"patterns": interceptPatterns()})
}

func (t *target) watchPage() {
	t.send("Page.enable", nil)
	t.send("Runtime.enable", nil)
	for _, name := range []string{changeBinding, inputBinding} {
		t.send("Runtime.addBinding", object{"name": name, "executionContextName": worldName})
	}
	t.send("Page.addScriptToEvaluateOnNewDocument", object{"source": pageScript, "worldName": worldName, "runImmediately": true})
	t.window.notifyChange()
}

func (b *Browser) detach(session string) {
	b.conn.abandon(session)
	t := b.targets[session]
	if t == nil {
		return
	}
	delete(b.targets, session)
	t.forgetWorlds(func(world) bool { return true })

	w := t.window
	if session == t.tab.session {
		w.tabs = slices.DeleteFunc(w.tabs, func(other *tab) bool { return other == t.tab })
		w.traffic.forget(func(s source) bool { return s.tab == t.tab })
		w.popupDueUntil = time.Time{}
	}
	if len(w.tabs) == 0 {
		w.closed = true
	}
	w.notifyChange()
}

// forgetWorlds drops those of this target's worlds that have gone.
func (t *target) forgetWorlds(gone func(world) bool) {
	t.tab.worlds = slices.DeleteFunc(t.tab.worlds, func(w world) bool { return w.session == t.session && gone(w) })
}
