package discovery

import (
	"cmp"
	"context"
	"errors"
	"net/url"
	"strings"

	"keyturn/internal/site"
)

const (
	maxRedirects = 10
	// maxRefreshDelay separates, on a real page, a redirect from a timer that
	// signs an idle user out.
	maxRefreshDelay = 30
)

var (
	errLoop   = errors.New("the redirects loop, or number more than 10")
	errNotWeb = errors.New("a redirect leads to something that is not a web address")
)

// chain is the way that a browser without cookies goes from a well-known path.
type chain struct {
	// lead holds the addresses that still contain the path, and onward the
	// rest: the first of those is the target.
	lead, onward []*url.URL
	// end is the last reply. It has no status if the last address is plain
	// http, which is not requested.
	end reply
	// detour is set if a browser should not take the way to the target itself.
	detour bool
}

func (c chain) target() *url.URL {
	if len(c.onward) == 0 {
		return nil
	}
	return c.onward[0]
}

func (c chain) last() *url.URL {
	if len(c.onward) == 0 {
		return c.lead[len(c.lead)-1]
	}
	return c.onward[len(c.onward)-1]
}

// follow walks the redirects from path. Plain http is never requested from a
// site that has https: on the way to the target its https form is asked
// instead, and from the target on the change page's chain stops there.
func (v *visit) follow(ctx context.Context, path string) chain {
	u := v.at(path)
	c := chain{lead: []*url.URL{u}}
	for redirects := 0; ; redirects++ {
		c.end = v.get(ctx, u)
		next, err := c.next(u)
		if next != nil && redirects == maxRedirects {
			err = errLoop
		}
		if err != nil || next == nil {
			c.end.err = cmp.Or(c.end.err, err)
			return c
		}

		insecure := v.insecure(next)
		if c.target() == nil && (insecure || c.end.download) {
			c.detour = true
		}
		if c.target() == nil && strings.Contains(strings.ToLower(next.Path), path) {
			c.lead = append(c.lead, next)
		} else {
			c.onward = append(c.onward, next)
		}
		insecureChangePage := insecure && c.target() != nil && path == changePath
		if err := v.guard.Check(ctx, next.Hostname()); err != nil || insecureChangePage {
			c.end = reply{err: err}
			return c
		}
		u = next
		if insecure {
			u = secure(next)
		}
	}
}

// insecure reports plain http, other than from one loopback address to another.
func (v *visit) insecure(u *url.URL) bool {
	return u.Scheme == "http" && (v.origin.Scheme == "https" || !site.IsLoopback(u.Hostname()))
}

// next returns where the reply from u leads, or nil if it is the end.
func (c chain) next(u *url.URL) (*url.URL, error) {
	r := c.end
	switch {
	case r.redirects():
		if next := resolve(u, r.location); next != nil {
			return next, nil
		}
		return nil, errNotWeb
	case r.refresh == nil, r.refresh.address == "", r.captcha, c.target() != nil && r.refresh.seconds > maxRefreshDelay:
		return nil, nil
	}
	next := resolve(cmp.Or(resolve(u, r.refresh.base), u), r.refresh.address)
	switch {
	case next == nil && c.target() == nil:
		return nil, errNotWeb
	case next == nil, resource(next) == resource(u): // the page stays
		return nil, nil
	}
	return next, nil
}
