package web

import (
	"cmp"
	"context"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"sync"
	"syscall"

	"keyturn/internal/hint"
)

// ErrInside reports an address that a public site may not send keyturn to.
var ErrInside = hint.New("the address is inside your own network", "a public site may not send keyturn there; tell the site's operator")

// Guard keeps one site from aiming requests inside the user's network.
//
// The site's own host is always allowed: the user chose it. A host spelled as
// loopback or private may lead anywhere. A public name that resolves to a
// private address is an intranet site, and may lead to other private hosts.
// One that resolves to loopback may lead to other names that do.
type Guard struct {
	network  Network
	own      string
	resolver *net.Resolver // nil is the system's

	mu      sync.Mutex
	ownZone zone            // where own resolves to, once that is known
	proxies map[string]bool // the proxies' addresses, which the user chose too
}

// Guard returns the guard for the site at host, a name or an IP address.
func (n Network) Guard(host string) *Guard {
	if name, _, err := net.SplitHostPort(host); err == nil {
		host = name
	}
	return &Guard{network: n, own: canonical(host), proxies: map[string]bool{}}
}

// Check returns ErrInside if host's spelling puts it out of the site's reach.
func (g *Guard) Check(ctx context.Context, host string) error {
	host = canonical(host)
	z := zoneOfName(host)
	if z == public || host == g.own || g.ownIsInside() {
		return nil
	}
	if z == private && g.resolveOwn(ctx) == private {
		return nil // the site is on that network itself
	}
	return ErrInside
}

// Transport returns a transport that applies Check to each request. On a
// direct connection it also checks the very address that it is about to
// connect to; a proxy resolves names itself, out of our sight.
func (g *Guard) Transport() *http.Transport {
	t := g.network.transport()
	t.Proxy = g.route
	if t.DialContext == nil {
		t.DialContext = g.dial
	}
	return t
}

func (g *Guard) route(req *http.Request) (*url.URL, error) {
	proxy, err := g.network.route(req)
	if err != nil {
		return nil, err
	}
	if err := g.Check(req.Context(), req.URL.Hostname()); err != nil {
		return nil, err
	}
	if proxy != nil {
		usual := map[string]string{"http": "80", "https": "443", "socks5": "1080", "socks5h": "1080"}
		g.mu.Lock()
		defer g.mu.Unlock()
		g.proxies[net.JoinHostPort(canonical(proxy.Hostname()), cmp.Or(proxy.Port(), usual[proxy.Scheme]))] = true
	}
	return proxy, nil
}

func (g *Guard) dial(ctx context.Context, network, addr string) (net.Conn, error) {
	host, port, err := net.SplitHostPort(addr)
	if err != nil {
		return nil, err
	}
	host = canonical(host)
	g.mu.Lock()
	isProxy := g.proxies[net.JoinHostPort(host, port)]
	g.mu.Unlock()

	dialer := net.Dialer{Resolver: g.resolver}
	if !isProxy && !g.ownIsInside() {
		dialer.ControlContext = func(ctx context.Context, _, resolved string, _ syscall.RawConn) error {
			to, err := netip.ParseAddrPort(resolved)
			if err != nil {
				return err
			}
			return g.admit(ctx, host, to.Addr())
		}
	}
	return dialer.DialContext(ctx, network, addr)
}

// admit decides whether host may be reached at addr.
func (g *Guard) admit(ctx context.Context, host string, addr netip.Addr) error {
	switch z := zoneOfAddr(addr); {
	case host == g.own:
		g.noteOwn(z)
	case z != public && z != g.resolveOwn(ctx):
		return ErrInside
	}
	return nil
}

func (g *Guard) ownIsInside() bool {
	z := zoneOfName(g.own)
	return z == private || z == loopback
}

// noteOwn records a zone in which the site's own host was seen. A host seen
// in two is public, so that a site gains nothing by changing its DNS answer.
func (g *Guard) noteOwn(z zone) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.ownZone != unplaced && g.ownZone != z {
		z = public
	}
	g.ownZone = z
}

// resolveOwn returns the zone of the site's own host. It looks the name up
// only if no connection has shown that yet, and names are ours to resolve.
func (g *Guard) resolveOwn(ctx context.Context) zone {
	known := func() zone {
		g.mu.Lock()
		defer g.mu.Unlock()
		return g.ownZone
	}
	if known() == unplaced && g.network.Dial == nil {
		proxy, err := g.network.route(&http.Request{URL: &url.URL{Scheme: "https", Host: g.own}})
		if proxy == nil && err == nil {
			addrs, _ := g.resolver.LookupNetIP(ctx, "ip", g.own) // a name that does not resolve earns no trust
			for _, addr := range addrs {
				g.noteOwn(zoneOfAddr(addr))
			}
		}
	}
	return known()
}
