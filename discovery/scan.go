package discovery

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"

	"keyturn/internal/site"
	"keyturn/internal/web"
)

const (
	// maxTurns bounds the sites in progress and, as each holds one connection
	// at a time, the connections. It is a little under the promised 256, since
	// a proxy or router sees a connection close later than we do.
	maxTurns     = 240
	maxPerHost   = 2
	maxLongReads = 16
	// maxStrikes is how many failures in a row make a scan give a host up.
	// Without it, every site that leads to one dead host would wait out its
	// own time-out there, two at a time.
	maxStrikes = 2
)

// scan is what the sites of one call to Scan share.
type scan struct {
	network   web.Network
	turns     slots
	longReads slots

	changePage question[ChangePassword]
	passkeys   question[Passkeys]
	sapi       question[SAPI]

	mu    sync.Mutex
	hosts map[site.Origin]*host
}

func newScan(network web.Network) *scan {
	return &scan{
		network:    network,
		turns:      make(slots, maxTurns),
		longReads:  make(slots, maxLongReads),
		changePage: question[ChangePassword]{find: (*visit).changePage},
		passkeys:   question[Passkeys]{find: (*visit).passkeys},
		sapi:       question[SAPI]{find: (*visit).sapi},
		hosts:      map[site.Origin]*host{},
	}
}

func (s *scan) host(origin site.Origin) *host {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.hosts[origin] == nil {
		s.hosts[origin] = &host{connections: make(slots, maxPerHost)}
	}
	return s.hosts[origin]
}

// slots is a semaphore. Waiting on it needs no context: whoever holds a slot
// is making a request, which ends when the scan is cancelled.
type slots chan struct{}

func (s slots) take() { s <- struct{}{} }
func (s slots) give() { <-s }

func (s slots) tryTake() bool {
	select {
	case s <- struct{}{}:
		return true
	default:
		return false
	}
}

// host is the state of one origin across a scan.
type host struct {
	connections slots
	// opened makes the first round of requests over HTTP/2, and noHTTP2 is
	// set once that protocol has failed here.
	opened  sync.Once
	noHTTP2 atomic.Bool

	mu      sync.Mutex
	strikes int
	failure error
	// early holds replies that came before any question needed them.
	early map[earlyKey]reply
}

func (h *host) strike(count int, failure error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.strikes, h.failure = h.strikes+count, failure
}

// note counts time-outs among replies that were asked for together, unless one
// of them was answered. A dripping reply costs as much as none.
func (h *host) note(replies ...reply) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, r := range replies {
		if errors.Is(r.err, context.DeadlineExceeded) {
			h.strikes, h.failure = h.strikes+1, r.err
		} else if r.status != 0 {
			h.strikes, h.failure = 0, nil
			return
		}
	}
}

// givenUp returns the last failure of a host that is not worth asking again.
func (h *host) givenUp() error {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.strikes < maxStrikes {
		return nil
	}
	return h.failure
}

// question puts one question to each origin at most once.
type question[T any] struct {
	find func(*visit, context.Context) T

	mu      sync.Mutex
	answers map[site.Origin]*answer[T]
}

type answer[T any] struct {
	ready chan struct{}
	value T
}

// ask returns origin's answer. The first visitor to want it fetches it.
func (q *question[T]) ask(ctx context.Context, v *visitor, origin site.Origin) T {
	a, first := q.claim(origin)
	if first {
		a.value = q.find(v.visit(origin), ctx)
		close(a.ready)
	}
	select {
	case <-a.ready:
	default:
		v.standAside(func() { <-a.ready })
	}
	return a.value
}

func (q *question[T]) claim(origin site.Origin) (a *answer[T], first bool) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if a, found := q.answers[origin]; found {
		return a, false
	}
	if q.answers == nil {
		q.answers = map[site.Origin]*answer[T]{}
	}
	a = &answer[T]{ready: make(chan struct{})}
	q.answers[origin] = a
	return a, true
}
