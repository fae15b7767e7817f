package discovery

import (
	"context"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"

	"keyturn/internal/site"
)

// maxEarly bounds a document that is kept until a question needs it. A longer
// one is asked for again.
const maxEarly = 8 << 10

// http2Limits keeps a site from filling our memory with what we have not read.
var http2Limits = &http.HTTP2Config{MaxReceiveBufferPerStream: shortBody, MaxReadFrameSize: 16 << 10}

// earlyKey names a reply for the visits to one origin, whose guard admitted it.
type earlyKey struct {
	origin   site.Origin
	resource string
}

func (v *visit) key(u *url.URL) earlyKey { return earlyKey{v.origin, resource(u)} }

// askTogether returns the reply to u over HTTP/2, and at the same time asks the
// host what the visit is likely to need next. It reports false if the protocol
// failed, where HTTP/1.1 may do better.
func (v *visit) askTogether(ctx context.Context, u *url.URL) (r reply, ok bool) {
	ok = true
	if originOf(u) == v.origin {
		// The origin's three questions may fall to three visitors.
		v.host.opened.Do(func() { _, ok = v.askAll(ctx, nil, v.opening()) })
		if r, found := v.host.takeEarly(v.key(u)); found || !ok {
			return r, found
		}
	}
	return v.askAll(ctx, u, v.leadsBeside(u))
}

// askAll returns the reply to u, which may be nil, and keeps those to others.
func (v *visit) askAll(ctx context.Context, u *url.URL, others []*url.URL) (r reply, ok bool) {
	replies := make([]reply, len(others), len(others)+1)
	var asking sync.WaitGroup
	for i, other := range others {
		asking.Go(func() { replies[i], _ = v.ask(ctx, other) })
	}
	if u != nil {
		r, _ = v.ask(ctx, u)
	}
	asking.Wait()

	broken := func(r reply) bool { return r.err != nil && ctx.Err() == nil }
	for i, early := range replies {
		if !broken(early) && (early.object == nil || early.size <= maxEarly) {
			v.host.keepEarly(v.key(others[i]), early)
		}
	}
	replies = append(replies, r)
	v.host.note(replies...)
	return r, !broken(r) && (u != nil || !slices.ContainsFunc(replies, broken))
}

// opening returns the addresses that the three questions begin with.
func (v *visit) opening() []*url.URL {
	urls := []*url.URL{v.at(sapiPath), v.at(compliancePath), v.at(changePath), v.at(probePath)}
	if v.origin.Port == "" && !site.IsIP(v.origin.Host) {
		urls = append(urls, v.at(passkeysPath))
	}
	return urls
}

// leadsBeside returns where else on u's origin the replies so far redirect, as
// when a site sends every path to www. Another site is asked only what is needed.
func (v *visit) leadsBeside(u *url.URL) (urls []*url.URL) {
	if site.Registrable(u.Hostname()) != site.Registrable(v.origin.Host) {
		return nil
	}
	taken := map[string]bool{resource(u): true}
	for address, r := range v.replies {
		from, err := url.Parse(address)
		if err != nil || !r.redirects() || strings.HasSuffix(address, passkeysPath) {
			continue
		}
		next := resolve(from, r.location)
		if next == nil || originOf(next) != originOf(u) || next.Scheme != "https" {
			continue
		}
		if _, asked := v.replies[resource(next)]; !asked && !taken[resource(next)] && !v.host.hasEarly(v.key(next)) {
			urls, taken[resource(next)] = append(urls, next), true
		}
	}
	return urls
}

func (h *host) keepEarly(key earlyKey, r reply) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.early == nil {
		h.early = map[earlyKey]reply{}
	}
	h.early[key] = r
}

func (h *host) hasEarly(key earlyKey) bool {
	h.mu.Lock()
	defer h.mu.Unlock()
	_, found := h.early[key]
	return found
}

func (h *host) takeEarly(key earlyKey) (r reply, found bool) {
	h.mu.Lock()
	defer h.mu.Unlock()
	r, found = h.early[key]
	delete(h.early, key)
	return r, found
}
