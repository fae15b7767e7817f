package discovery

import (
	"cmp"
	"context"
	"errors"
	"net"
	"net/http"
	"net/url"

	"keyturn/internal/site"
	"keyturn/internal/web"
)

// visitor makes the requests for one site. It holds one of the scan's turns
// and at most one connection, and gives up both whenever it waits in line
// behind another visitor: that is why a slow host holds up no other, and why
// visitors cannot deadlock.
type visitor struct {
	scan    *scan
	current *visit

	host *host // whose slot is held, if any
	conn *http.ClientConn
	// multiplexed is set if conn takes several requests at once.
	multiplexed bool
}

// visit is a visitor's inquiry into one origin, wherever its redirects lead.
type visit struct {
	*visitor
	origin  site.Origin
	guard   *web.Guard
	replies map[string]reply
}

func (v *visitor) visit(origin site.Origin) *visit {
	if v.current == nil || v.current.origin != origin {
		v.hangUp() // the connection was admitted by another origin's guard
		v.current = &visit{v, origin, v.scan.network.Guard(origin.Host), map[string]reply{}}
	}
	return v.current
}

func (v *visitor) standAside(wait func()) {
	v.hangUp()
	v.scan.turns.give()
	wait()
	v.scan.turns.take()
}

// occupy takes one of h's connection slots.
func (v *visitor) occupy(h *host) {
	if v.host == h {
		return
	}
	v.hangUp()
	if !h.connections.tryTake() {
		v.standAside(h.connections.take)
	}
	v.host = h
}

func (v *visitor) closeConn() {
	if v.conn != nil {
		_ = v.conn.Close() // nothing was left to send
		v.conn = nil
	}
}

func (v *visitor) hangUp() {
	v.closeConn()
	if v.host != nil {
		v.host.connections.give()
		v.host = nil
	}
}

// at returns the URL of a path on the visit's origin.
func (v *visit) at(path string) *url.URL {
	return &url.URL{Scheme: v.origin.Scheme, Host: v.origin.HostPort(), Path: path}
}

// get returns the reply to u, without its object, following no redirect. It
// requests an address once a visit.
func (v *visit) get(ctx context.Context, u *url.URL) reply {
	if _, found := v.replies[resource(u)]; !found {
		v.getDocument(ctx, u)
	}
	return v.replies[resource(u)]
}

// getDocument is get with the reply's object. Objects are not remembered: a
// scan would hold megabytes for each hostile site in progress.
func (v *visit) getDocument(ctx context.Context, u *url.URL) reply {
	if r, found := v.replies[resource(u)]; found && !r.objectDropped {
		return r
	}
	r := v.fetch(ctx, u)
	kept := r
	kept.object, kept.objectDropped = nil, r.object != nil
	v.replies[resource(u)] = kept
	return r
}

func (v *visit) fetch(ctx context.Context, u *url.URL) reply {
	h := v.scan.host(originOf(u))
	if r, found := h.takeEarly(v.key(u)); found {
		return r
	}
	v.occupy(h)
	if err := cmp.Or(ctx.Err(), h.givenUp()); err != nil {
		return reply{err: err}
	}

	// The clock starts here: waiting in line is no fault of the site's.
	ctx, cancel := v.scan.network.Bound(ctx)
	defer cancel()
	for {
		reused := v.conn != nil
		if !reused {
			if err := v.connect(ctx, u); err != nil {
				return reply{err: web.Cause(ctx, err)}
			}
		}
		if v.multiplexed {
			if r, ok := v.askTogether(ctx, u); ok {
				return r
			}
			h.noHTTP2.Store(true)
			v.closeConn()
			continue
		}
		r, reusable := v.ask(ctx, u)
		if !reusable {
			v.closeConn()
		}
		// A server may close an idle connection at any moment.
		if r.status != 0 || !reused || ctx.Err() != nil {
			h.note(r)
			return r
		}
	}
}

// ask makes one request on the open connection, and reports whether HTTP/1.1
// can make another there.
func (v *visit) ask(ctx context.Context, u *url.URL) (r reply, reusable bool) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	req, err := http.NewRequestWithContext(ctx, http.MethodGet, resource(u), nil)
	if err != nil {
		return reply{err: err}, false
	}
	req.Header.Set("User-Agent", v.scan.network.Agent())
	req.Header.Set("Accept", "*/*")
	resp, err := v.conn.RoundTrip(req)
	if err != nil {
		return reply{err: web.Cause(ctx, err)}, false
	}
	r, complete := v.scan.read(ctx, cancel, resp)
	return r, resp.Body.Close() == nil && complete && !resp.Close
}

func (v *visit) connect(ctx context.Context, u *url.URL) error {
	// NewClientConn would choose the proxy by a request of its own making,
	// which lacks the port and mangles an IPv6 host.
	transport := v.guard.Transport()
	proxy, err := transport.Proxy((&http.Request{Method: http.MethodGet, URL: u, Header: http.Header{}}).WithContext(ctx))
	if err == nil {
		transport.Proxy, transport.HTTP2 = http.ProxyURL(proxy), http2Limits
		// net/http would offer HTTP/2 to an https proxy too, and then not speak it.
		transport.ForceAttemptHTTP2 = !v.host.noHTTP2.Load() && (proxy == nil || proxy.Scheme != "https")
		v.conn, err = transport.NewClientConn(ctx, u.Scheme, net.JoinHostPort(u.Hostname(), u.Port()))
	}
	switch {
	case err == nil:
		v.multiplexed = v.conn.Available() > 1
	case errors.Is(err, web.ErrInside): // our refusal says nothing about the host
	case originOf(u) == v.origin:
		v.host.strike(maxStrikes, web.Cause(ctx, err))
	default:
		v.host.strike(1, web.Cause(ctx, err))
	}
	return err
}
