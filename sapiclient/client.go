// Package sapiclient makes the five calls of the Standard API Password
// Interface, version 1 (draft-sabitzer-sapi-password-02).
//
// It keeps no state and repeats no call. Save a new password before sending
// it: after an error for which [Refused] is false, the server may hold either
// the old password or the new one.
//
// Requests go over HTTPS only and follow no redirect. Text from the server is
// shortened, made safe for a terminal and cleared of the request's secrets.
package sapiclient

import (
	"context"
	"net/http"
	"time"
)

// Client talks to one server. It is safe for concurrent use.
type Client struct {
	// HTTP supplies the transport and time-out; nil means the defaults. Its
	// redirect policy and cookie jar are not used.
	HTTP *http.Client
	// Base is the API's URL, such as "https://example.com/sapi-password/v1".
	Base string
	// PolicyEndpoint, if set, is asked for the policy instead of "compliance".
	// A relative one is resolved against Base.
	PolicyEndpoint string
	// Locale, if set, is sent as Accept-Language.
	Locale string
	// Now is the clock for Retry-After dates. Nil means the reply's own Date,
	// or time.Now for a reply without one.
	Now func() time.Time
	// SawDate, if set, is given each reply's Date, or the zero time, before the
	// call returns. That is the clock by which [Process.ValidUntil] is meant.
	SawDate func(time.Time)
}

// ChangeRequest replaces a password that is known.
type ChangeRequest struct {
	CurrentPassword string
	NewPassword     string
	UserID          string // optional
}

// Result is the server's confirmation that it holds the new password.
type Result struct {
	Message string
	// RotationDays is when the server suggests the next change, or 0.
	RotationDays int
}

// Change sets a new password. The current one is sent in the body whatever
// auth is, since a server may check it apart from the authentication.
func (c *Client) Change(ctx context.Context, auth Auth, req ChangeRequest) (*Result, error) {
	r, err := c.do(ctx, auth, call{
		method:   http.MethodPost,
		endpoint: "change",
		fields: []field{
			{name: "current_password", value: req.CurrentPassword, secret: true},
			{name: "new_password", value: req.NewPassword, secret: true, required: true},
			{name: "user_id", value: req.UserID},
		},
	})
	if err != nil {
		return nil, err
	}
	r.notOfChange = r.status == http.StatusNotFound || r.status == http.StatusConflict
	return r.result()
}

// result accepts nothing short of 200 with "success": true: a login page or a
// catch-all route also answers 200, and 202 promises nothing.
func (r *reply) result() (*Result, error) {
	if r.status != http.StatusOK || !r.body.is("success", "true") {
		return nil, r.failure()
	}
	return &Result{
		Message:      r.secrets.Clean(r.body.text("message")),
		RotationDays: r.body.days("suggested_next_password_rotation_days"),
	}, nil
}
