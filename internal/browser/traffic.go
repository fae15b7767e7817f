package browser

import (
	"crypto/sha256"
	"maps"
	"regexp"
	"slices"
	"strings"
	"time"
)

// How long a request is waited for.
const (
	// requestTimeout is for a frame's document, a script, a style sheet, or a script's request.
	requestTimeout = 8 * time.Second
	// socketTimeout is for an answer on a WebSocket, where many messages get none.
	socketTimeout = 3 * time.Second
	// greetingTimeout is for the first message on a socket that has just opened.
	greetingTimeout = 250 * time.Millisecond
	// bodyTimeout is for more of a reply to fetch. One that the page never reads may never be reported as finished.
	bodyTimeout = time.Second
	// beaconTimeout is for a beacon to reach the guard. Its reply is of no use to the page.
	beaconTimeout = time.Second
)

// reactionTime is how soon after an act a request must start to count as its direct result.
const reactionTime = 2 * time.Second

// traffic knows which requests a window's pages are waiting for, and which
// only go on in the background. It does no I/O.
type traffic struct {
	now func() time.Time
	// longPolls holds the endpoints that have outlasted their time. All windows share it.
	longPolls map[string]bool

	pending map[string]*pendingRequest // by the browser's ID
	history map[requestKey]requestHistory
	// lastAnswer is when a pending request last ended.
	lastAnswer time.Time

	// acts counts our acts and the person's.
	acts    int
	lastAct time.Time
	// formDue is set after an act that may send a form, until a request with the secret has started.
	formDue bool
}

// source is the document that made a request.
type source struct {
	tab           *tab
	frame, loader string
}

// startedRequest is what traffic needs to know of a request.
type startedRequest struct {
	source
	outgoing
	// kind is the browser's resource type.
	kind                    string
	isTopFrame, holdsSecret bool
}

type pendingRequest struct {
	source
	kind     string
	deadline time.Time
	// isMain is set on a top frame's document and on a form's request, to which chainTimeout does not apply.
	isMain bool
	// endpoint is set if the request could turn out to be a long poll.
	endpoint string
	// replyAt is when the last part of a reply to fetch came.
	replyAt time.Time
}

// giveUpAt is the deadline, or sooner if the reply has stalled.
func (r *pendingRequest) giveUpAt() time.Time {
	if r.replyAt.IsZero() {
		return r.deadline
	}
	return earlier(r.deadline, r.replyAt.Add(bodyTimeout))
}

// requestKey is the same for the requests of one document that differ only in their digits.
type requestKey struct {
	source
	digest [sha256.Size]byte
}

type requestHistory struct {
	// acts is the window's count when the request was last made.
	acts     int
	periodic bool
}

func newTraffic(longPolls map[string]bool) traffic {
	return traffic{now: time.Now, longPolls: longPolls, pending: map[string]*pendingRequest{}, history: map[requestKey]requestHistory{}}
}

func (t *traffic) noteAct(maySendForm bool) {
	t.acts++
	t.lastAct = t.now()
	t.formDue = maySendForm
}

func (t *traffic) followsAct() bool { return t.now().Sub(t.lastAct) < reactionTime }

// start notes a request, or the next hop of its redirects.
func (t *traffic) start(id string, r startedRequest) {
	wait := func(timeout time.Duration) *pendingRequest {
		t.pending[id] = &pendingRequest{source: r.source, kind: r.kind, deadline: t.now().Add(timeout)}
		return t.pending[id]
	}
	switch r.kind {
	case "Document":
		// Rule 1. The page itself is waited for longest.
		if r.isTopFrame {
			wait(loadTimeout).isMain = true
			return
		}
	case "Script", "Stylesheet":
	case "XHR", "Fetch":
		// Rule 2. So is the request that sends a password or a code.
		if r.holdsSecret && !r.hasSafeMethod() {
			t.formDue = false
			wait(loadTimeout).isMain = true
			return
		}
		// Rule 3. A periodic request is not waited for. A redirect is no repetition.
		isRedirect := t.pending[id] != nil
		if !isRedirect && t.isPeriodic(r) {
			return
		}
	case "WebSocket":
		if !t.isPeriodic(r) {
			wait(socketTimeout)
		}
		return
	case "Ping":
		wait(beaconTimeout)
		return
	default:
		// Rule 4. Images, fonts, media and event streams do not decide what a page offers.
		return
	}

	// Rule 5. A long poll is not waited for.
	endpoint := endpointOf(r.outgoing)
	if t.longPolls[endpoint] {
		delete(t.pending, id)
		return
	}

	// Rule 6. A page may hash a password first. So until one is seen to leave,
	// any write that directly follows a submit may be the form's.
	mayBeForm := t.formDue && t.followsAct() && !r.hasSafeMethod()
	timeout := requestTimeout
	if mayBeForm {
		timeout = loadTimeout
	}
	request := wait(timeout)
	request.isMain = mayBeForm
	request.endpoint = endpoint
}

var digits = regexp.MustCompile(`[0-9]+`)

// isPeriodic records a request, and reports whether its document has made it
// twice with no act in between. Such a request counts again when it directly follows an act.
func (t *traffic) isPeriodic(r startedRequest) bool {
	shape := digits.ReplaceAllString(r.Method+" "+r.URL+" "+r.body(), "")
	key := requestKey{r.source, sha256.Sum256([]byte(shape))}
	last, seen := t.history[key]
	repeatsUnasked := seen && last.acts == t.acts
	t.history[key] = requestHistory{acts: t.acts, periodic: last.periodic || repeatsUnasked}
	return repeatsUnasked || (last.periodic && !t.followsAct())
}

// endpointOf is a request's method and path. The names in its query count too,
// since some applications serve everything from one path.
func endpointOf(r outgoing) string {
	u := r.address()
	names := slices.Sorted(maps.Keys(u.Query()))
	return r.Method + " " + u.Host + digits.ReplaceAllString(u.Path+"?"+strings.Join(names, "&"), "")
}

// progress notes that a reply has begun, or that more of it has come.
func (t *traffic) progress(id string) {
	r := t.pending[id]
	if r == nil {
		return
	}
	switch r.kind {
	case "Fetch":
		r.replyAt = t.now()
	case "WebSocket":
		r.deadline = earlier(r.deadline, t.now().Add(greetingTimeout))
	}
}

// intercepted notes that the guard has seen a request.
func (t *traffic) intercepted(id string) {
	if r := t.pending[id]; r != nil && r.kind == "Ping" {
		delete(t.pending, id)
	}
}

// finish notes the end of a request, and reports whether it was waited for.
func (t *traffic) finish(id string) bool {
	t.expire()
	if t.pending[id] == nil {
		return false
	}
	delete(t.pending, id)
	t.lastAnswer = t.now()
	return true
}

// expire gives up on the requests whose time is over, and remembers the long polls among them.
func (t *traffic) expire() {
	for id, r := range t.pending {
		if t.now().Before(r.giveUpAt()) {
			continue
		}
		stalled := r.giveUpAt().Before(r.deadline)
		if r.endpoint != "" && !stalled {
			t.longPolls[r.endpoint] = true
		}
		delete(t.pending, id)
	}
}

// forget drops the requests of documents that have gone, which are never reported as finished.
func (t *traffic) forget(gone func(source) bool) {
	t.expire()
	maps.DeleteFunc(t.pending, func(_ string, r *pendingRequest) bool { return gone(r.source) })
	maps.DeleteFunc(t.history, func(key requestKey, _ requestHistory) bool { return gone(key.source) })
}

// busyUntil returns when the last of a tab's pending requests is given up, in a wait that began at start.
func (t *traffic) busyUntil(in *tab, start time.Time) (end time.Time) {
	t.expire()
	for _, r := range t.pending {
		if r.tab != in {
			continue
		}
		limit := start.Add(chainTimeout)
		if r.isMain {
			limit = start.Add(loadTimeout)
		}
		end = later(end, earlier(r.giveUpAt(), limit))
	}
	return end
}

func earlier(a, b time.Time) time.Time {
	if a.Before(b) {
		return a
	}
	return b
}

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}
