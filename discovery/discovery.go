// Package discovery finds out what a site offers a password manager: a
// change-password page (W3C, "A Well-Known URL for Changing Passwords"),
// passkeys (W3C, "A Well-Known URL for Relying Party Passkey Endpoints"), and
// the Standard API Password Interface (draft-sabitzer-sapi-password-02).
//
// It sends only GETs, without cookies or credentials, and does not let a
// public site redirect it into the user's own network.
package discovery

import (
	"context"
	"crypto/x509"
	"net"
	"net/http"
	"net/url"
	"sync"
	"time"

	"keyturn/internal/plain"
	"keyturn/internal/site"
	"keyturn/internal/web"
)

const defaultTimeout = 10 * time.Second

// Checker asks sites what they support. The zero value connects directly and
// trusts the system's roots. It remembers nothing between calls, and is safe
// for concurrent use.
type Checker struct {
	// Dial replaces the system dialer. It then decides where a name leads, so
	// redirects into the user's network are recognised by spelling alone.
	Dial func(ctx context.Context, network, addr string) (net.Conn, error)
	// Roots replaces the system's certificate authorities.
	Roots *x509.CertPool
	// Proxy chooses each connection's proxy, as http.ProxyFromEnvironment
	// does; nil means none.
	Proxy func(*http.Request) (*url.URL, error)
	// Timeout bounds each request, its body included; 0 means 10 seconds.
	Timeout time.Duration
	// UserAgent replaces keyturn's own.
	UserAgent string
	// Offline makes every verdict that needs a request Unknown.
	Offline bool
	// Pause is the least time between the starts of two sites. It spreads a
	// scan's TLS handshakes, which otherwise take every core.
	Pause time.Duration
}

// Check reports on one address: a URL or a bare host. Whatever goes wrong,
// cancellation included, is a verdict of Unknown with its reason.
func (c *Checker) Check(ctx context.Context, address string) Report {
	var report Report
	if err := c.Scan(ctx, []string{address}, func(_ int, r Report) { report = r }); err != nil {
		return allUnknown("not checked: " + web.Explain(err)).about(address)
	}
	return report
}

// Scan checks many addresses at once. It calls found once for each, with its
// index, as the verdicts arrive; the calls are made one at a time, on the
// caller's goroutine.
//
// Each origin and parent domain is asked once, however many addresses share
// it. Scan holds at most two connections to a host and port and 256 in all,
// and none when it returns. If ctx ends first, it returns ctx.Err() and
// reports nothing that was cut short.
func (c *Checker) Scan(ctx context.Context, addresses []string, found func(index int, r Report)) error {
	var origins []site.Origin
	var unchecked []int
	indexes := map[site.Origin][]int{}
	for i, address := range addresses {
		origin, err := site.Parse(address)
		if err != nil {
			unchecked = append(unchecked, i)
			continue
		}
		if indexes[origin] == nil {
			origins = append(origins, origin)
		}
		indexes[origin] = append(indexes[origin], i)
	}

	left := len(addresses)
	deliver := func(indexes []int, r Report) {
		for _, i := range indexes {
			if ctx.Err() != nil {
				return
			}
			found(i, r.about(addresses[i]))
			left--
		}
	}
	deliver(unchecked, allUnknown("not checked: it has no web address"))
	for r := range newScan(c.network()).run(ctx, origins, c.Pause) {
		deliver(indexes[r.origin], r.report)
	}
	if left > 0 {
		return ctx.Err()
	}
	return nil
}

func (c *Checker) network() web.Network {
	n := web.Network{Dial: c.Dial, Roots: c.Roots, Proxy: c.Proxy, Timeout: c.Timeout, UserAgent: c.UserAgent, Offline: c.Offline}
	if n.Timeout <= 0 {
		n.Timeout = defaultTimeout
	}
	return n
}

type result struct {
	origin site.Origin
	report Report
}

// run checks the origins, and closes the channel when every goroutine and
// connection has ended. A site is started only when there is a turn for it,
// so memory follows the sites in progress rather than the length of the list.
func (s *scan) run(ctx context.Context, origins []site.Origin, pause time.Duration) <-chan result {
	results := make(chan result)
	go func() {
		defer close(results)
		var started sync.WaitGroup
		defer started.Wait()
		for i, origin := range origins {
			if i > 0 && pause > 0 {
				select {
				case <-time.After(pause):
				case <-ctx.Done():
				}
			}
			if ctx.Err() != nil {
				return
			}
			s.turns.take()
			started.Go(func() {
				defer s.turns.give()
				results <- result{origin, s.judge(ctx, origin)}
			})
		}
	}()
	return results
}

// about returns the report on an origin as the report on one of its addresses.
func (r Report) about(address string) Report {
	r.Site = plain.Text(site.WithoutPassword(address))
	r.SAPI = r.SAPI.clone()
	if r.ChangePassword.Status == Supported {
		return r
	}
	if home, err := site.URL(address); err == nil {
		if !site.IsLoopback(home.Hostname()) {
			home = secure(home)
		}
		r.ChangePassword.URL, r.ChangePassword.Source = href(home), SourceHomePage
	}
	return r
}
