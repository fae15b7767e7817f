package sapiclient

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"keyturn/internal/web/challenge"
)

// The error codes that the draft recommends. A server may send others.
const (
	CodeUnauthorized         = "AUTH.UNAUTHORIZED"
	CodeMalformed            = "INPUT.MALFORMED"
	CodeMissingParameter     = "INPUT.MISSING_PARAMETER"
	CodeNotStrongEnough      = "SECURITY_REQUIREMENT.NOT_STRONG_ENOUGH"
	CodePasswordReused       = "SECURITY_REQUIREMENT.PASSWORD_REUSED"
	CodePolicyViolation      = "SECURITY_REQUIREMENT.POLICY_VIOLATION"
	CodeUnknownID            = "OOB.UNKNOWN_ID"
	CodePending              = "OOB.PENDING"
	CodeRejected             = "OOB.REJECTED"
	CodeConfirmationRequired = "OOB.ADDITIONAL_CONFIRMATION_REQUIRED"
	CodeRateLimited          = "RATE_LIMIT.EXCEEDED"
	CodeServerError          = "SERVER.ERROR"
)

// The errors of a Bearer challenge (RFC 6750, section 3.1) that blame the token.
const (
	TokenInvalid           = "invalid_token"
	TokenInsufficientScope = "insufficient_scope"
)

// refusalCodes are the draft's codes that say a request was turned down.
var refusalCodes = []string{
	CodeUnauthorized, CodeMalformed, CodeMissingParameter, CodeNotStrongEnough, CodePasswordReused, CodePolicyViolation,
	CodeUnknownID, CodePending, CodeRejected, CodeConfirmationRequired, CodeRateLimited,
}

// Error is an HTTP reply that is not the call's success, whatever its status.
// It does not by itself mean that nothing changed: ask [Refused].
type Error struct {
	StatusCode int
	// Code and Description are empty when the body does not give them.
	Code        string
	Description string
	// Detail is what the server says that the password lacked.
	Detail     Requirements
	RetryAfter time.Duration
	// OffersBasic and OffersBearer report the challenges in WWW-Authenticate.
	OffersBasic  bool
	OffersBearer bool
	// TokenError is [TokenInvalid], [TokenInsufficientScope] or empty, by the
	// Bearer challenge or else the body.
	TokenError string

	denied      bool // the body says "success": false
	claimed     bool // the body says "success": true
	notOfChange bool
	noSAPI      bool
	unread      error // why the body could not be read to its end
}

func (e *Error) Error() string {
	text := strings.TrimSpace(fmt.Sprintf("the site answered %d %s", e.StatusCode, http.StatusText(e.StatusCode)))
	switch {
	case e.StatusCode == http.StatusOK && e.noSAPI:
		text += ` with "compliance": false`
	case e.StatusCode == http.StatusOK && e.refuses():
		text = "the site declined"
	case e.StatusCode/100 == 2 && e.unread == nil:
		text += ", but not with the SAPI reply"
	case e.StatusCode/100 == 3:
		text += ", a redirect that is not followed"
	}
	switch {
	case e.unread != nil:
		return text + ": " + e.unread.Error()
	case e.Description != "" && e.Code != "":
		return text + ": " + e.Description + " (" + e.Code + ")"
	case e.Description != "" || e.Code != "":
		return text + ": " + e.Description + e.Code
	}
	return text
}

// Unwrap returns why the body could not be read, or nil if it could.
func (e *Error) Unwrap() error { return e.unread }

// Refused reports whether the request was [NotSent], or met a refusal that the
// draft defines:
//   - 400, 401 or 429, or for a reset 404 or 409;
//   - one of the draft's codes, with another standard 4xx than 408 or with 200
//     and "success": false;
//   - 403 with [TokenInsufficientScope].
//
// A reply with SERVER.ERROR, or one that was cut short, is never a refusal.
// After any other error the request may have been applied.
func Refused(err error) bool {
	if e, ok := errors.AsType[*Error](err); ok {
		return e.refuses()
	}
	return NotSent(err)
}

func (e *Error) refuses() bool {
	if e.unread != nil || e.claimed || strings.HasPrefix(strings.ToUpper(e.Code), "SERVER") {
		return false
	}
	coded := slices.Contains(refusalCodes, e.Code)
	switch e.StatusCode {
	case http.StatusOK:
		return coded && e.denied
	case http.StatusBadRequest, http.StatusUnauthorized, http.StatusTooManyRequests:
		return true
	case http.StatusNotFound, http.StatusConflict:
		return coded || !e.notOfChange
	case http.StatusForbidden:
		return coded || e.TokenError == TokenInsufficientScope
	case http.StatusRequestTimeout:
		return false
	}
	// A status with no name, such as 460 or 499, is a gateway's own.
	return coded && e.StatusCode/100 == 4 && http.StatusText(e.StatusCode) != ""
}

// Unsupported reports whether [Client.Policy] was told that there is no SAPI
// at that address: by 404, 410 or "compliance": false.
func Unsupported(err error) bool {
	e, ok := errors.AsType[*Error](err)
	return ok && e.noSAPI
}

// NotSent reports whether the call certainly failed before any of the request
// was written. Once there is a connection to write on, it is false.
func NotSent(err error) bool {
	return errors.As(err, new(unsentError))
}

type unsentError struct{ error }

func (e unsentError) Unwrap() error { return e.error }

func (r *reply) failure() *Error {
	e := &Error{
		StatusCode:  r.status,
		Code:        r.secrets.Term(r.body.text("error"), slices.Concat(refusalCodes, []string{CodeServerError})...),
		Description: r.secrets.Clean(cmp.Or(r.body.text("error_description"), r.body.text("message"))),
		Detail:      requirements(r.body.object("detail")),
		RetryAfter:  r.retryAfter,
		denied:      r.body.is("success", "false"),
		claimed:     r.body.is("success", "true"),
		notOfChange: r.notOfChange,
		unread:      r.unread,
	}
	_, e.OffersBasic = challenge.Find(r.header, "Basic")
	var bearer map[string]string
	bearer, e.OffersBearer = challenge.Find(r.header, "Bearer")
	if said := strings.ToLower(cmp.Or(bearer["error"], r.body.text("error"))); said == TokenInvalid || said == TokenInsufficientScope {
		e.TokenError = said
	}
	return e
}
