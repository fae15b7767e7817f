package browser

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
)

// Cookie is a cookie that outlasts its browser session. One may stand in for
// a second factor, so keep it in memory. It prints without its value.
type Cookie struct {
	Name  string `json:"name"`
	Value string `json:"value"`
	// Domain begins with a dot, unless the cookie is for that host alone.
	Domain string `json:"domain"`
	Path   string `json:"path"`
	// Expires is in seconds since 1970.
	Expires  float64 `json:"expires"`
	Secure   bool    `json:"secure"`
	HTTPOnly bool    `json:"httpOnly"`

	// The rest goes back to the browser as it came.
	SameSite     string          `json:"sameSite,omitempty"`
	Priority     string          `json:"priority,omitempty"`
	SourceScheme string          `json:"sourceScheme,omitempty"`
	SourcePort   int             `json:"sourcePort,omitempty"`
	PartitionKey json.RawMessage `json:"partitionKey,omitempty"`
}

// Format implements fmt.Formatter.
func (c Cookie) Format(f fmt.State, _ rune) {
	_, _ = io.WriteString(f, c.Name+" of "+c.Domain+c.Path) // a Formatter has no way to fail
}

// Cookies returns the window's lasting cookies, of every site.
func (w *Window) Cookies(ctx context.Context) ([]Cookie, error) {
	type jar struct {
		Cookies []struct {
			Cookie
			Session, PartitionKeyOpaque bool
		}
	}
	all, err := callStorage[jar](ctx, w, "Storage.getCookies", object{})
	if err != nil {
		return nil, fmt.Errorf("read the window's cookies: %w", err)
	}
	var lasting []Cookie
	for _, c := range all.Cookies {
		// An opaque partition ends with its frame.
		if !c.Session && !c.PartitionKeyOpaque {
			lasting = append(lasting, c.Cookie)
		}
	}
	return lasting, nil
}

// SetCookies gives the window cookies that another one had.
func (w *Window) SetCookies(ctx context.Context, cookies []Cookie) error {
	if len(cookies) == 0 {
		return nil
	}
	_, err := callStorage[struct{}](ctx, w, "Storage.setCookies", object{"cookies": cookies})
	if err != nil {
		return fmt.Errorf("set the window's cookies: %w", err)
	}
	return nil
}

// callStorage gives a command about the window's storage, which no dialog holds up.
func callStorage[R any](ctx context.Context, w *Window, method string, params object) (result R, err error) {
	err = w.withTab(ctx, func(*tab) {}) // reports a closed window
	if err != nil {
		return result, err
	}
	ctx, cancel := context.WithTimeoutCause(ctx, callTimeout, errNoAnswer)
	defer cancel()
	params["browserContextId"] = w.contextID
	return call[R](ctx, w.browser.conn, "", method, params)
}
