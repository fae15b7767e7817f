package browser

import (
	"testing"
	"time"
)

// network drives a traffic by a clock of its own.
type network struct {
	traffic
	clock time.Time
	from  source
}

func newNetwork() *network {
	n := &network{traffic: newTraffic(map[string]bool{}), clock: time.Unix(1e9, 0), from: source{tab: &tab{}, loader: "first"}}
	n.now = func() time.Time { return n.clock }
	return n
}

func (n *network) pass(d time.Duration) { n.clock = n.clock.Add(d) }

func (n *network) get(kind, path string) {
	n.start("id", startedRequest{source: n.from, kind: kind, outgoing: outgoing{Method: "GET", URL: "https://shop.example" + path}})
}

func (n *network) post(path string, holdsSecret bool) {
	n.start("id", startedRequest{source: n.from, kind: "XHR", outgoing: posting("https://shop.example"+path, ""), holdsSecret: holdsSecret})
}

// fetched makes a request that is answered after d.
func (n *network) fetched(path string, d time.Duration) {
	n.get("Fetch", path)
	n.pass(d)
	n.finish("id")
}

func TestTraffic(t *testing.T) {
	const second = time.Second
	polled := func(n *network) {
		n.fetched("/poll?t=1", second)
		n.fetched("/poll?t=22", second)
	}
	nextDocument := func(n *network) {
		n.forget(func(source) bool { return true })
		n.from.loader = "second"
	}
	for name, c := range map[string]struct {
		events func(*network)
		wait   time.Duration
	}{
		"a script":  {func(n *network) { n.get("Script", "/app.js") }, requestTimeout},
		"a picture": {func(n *network) { n.get("Image", "/a.png") }, 0},
		"a script's numbered parts": {func(n *network) {
			n.get("Script", "/1.js")
			n.finish("id")
			n.get("Script", "/2.js")
		}, requestTimeout},
		"a reply that is never read":   {func(n *network) { n.get("Fetch", "/a"); n.progress("id") }, bodyTimeout},
		"a redirect to the same shape": {func(n *network) { n.get("Fetch", "/v1"); n.get("Fetch", "/v2") }, requestTimeout},

		"a repeat, digits aside":       {func(n *network) { n.fetched("/poll?t=1", second); n.get("Fetch", "/poll?t=22") }, 0},
		"a repeat in another document": {func(n *network) { polled(n); nextDocument(n); n.get("Fetch", "/poll?t=3") }, requestTimeout},
		"a repeat just after an act":   {func(n *network) { polled(n); n.noteAct(false); n.get("Fetch", "/poll?t=3") }, requestTimeout},
		"a repeat long after an act":   {func(n *network) { polled(n); n.noteAct(false); n.pass(3 * second); n.get("Fetch", "/poll?t=3") }, 0},
		"a second repeat after an act": {func(n *network) { polled(n); n.noteAct(false); n.fetched("/poll?t=3", 0); n.get("Fetch", "/poll?t=4") }, 0},
		"one for each act, however late": {func(n *network) {
			n.fetched("/me", second)
			n.noteAct(false)
			n.fetched("/save", 3*second)
			n.get("Fetch", "/me")
		}, requestTimeout},

		"a long poll":           {func(n *network) { n.fetched("/events?id=a", 9*second); nextDocument(n); n.get("Fetch", "/events?id=b") }, 0},
		"its path's other use":  {func(n *network) { n.fetched("/?events", 9*second); n.get("Fetch", "/?settings") }, requestTimeout},
		"a slow reply":          {func(n *network) { n.fetched("/me", 7*second); nextDocument(n); n.get("Fetch", "/me") }, requestTimeout},
		"one cut off by a load": {func(n *network) { n.get("Fetch", "/me"); nextDocument(n); n.pass(time.Minute); n.get("Fetch", "/me") }, requestTimeout},

		"a write":                {func(n *network) { n.post("/a", false) }, requestTimeout},
		"a write after a submit": {func(n *network) { n.noteAct(true); n.post("/a", false) }, loadTimeout},
		"a write after the form's": {func(n *network) {
			n.noteAct(true)
			n.post("/in", true)
			n.finish("id")
			n.post("/a", false)
		}, requestTimeout},
		"a password to a long poll's path": {func(n *network) { n.post("/api", false); n.pass(9 * second); n.finish("id"); n.post("/api", true) }, loadTimeout},
	} {
		n := newNetwork()
		c.events(n)
		if got := max(0, n.busyUntil(n.from.tab, n.clock).Sub(n.clock)); got != c.wait {
			t.Errorf("%s: waits %v, want %v", name, got, c.wait)
		}
	}
}

func TestAChainOfRequestsIsNotWaitedForWithoutEnd(t *testing.T) {
	n := newNetwork()
	start := n.clock
	for _, path := range []string{"/a", "/b", "/c"} {
		n.fetched(path, 6*time.Second)
	}
	n.get("Fetch", "/d")
	if got := n.busyUntil(n.from.tab, start).Sub(start); got != chainTimeout {
		t.Errorf("waits %v", got)
	}
}
