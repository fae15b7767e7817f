package discovery

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"net/http"
	"strings"
	"time"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"keyturn/internal/web"
)

const (
	// maxBody is how much of a body is read, after decompression.
	maxBody = 1 << 20
	// shortBody is how much may be read without one of the scan's longReads,
	// which keep a scan of hostile sites from holding a megabyte for each.
	shortBody = 64 << 10
	// drainTime is how long a body that we do not need may take, before a new
	// connection becomes the better deal.
	drainTime = 500 * time.Millisecond
)

// reply is what the verdicts need from a response. The body is not kept.
type reply struct {
	// err is a failure to get the response, or a body that matters.
	err       error
	status    int
	mediaType string
	location  string
	refresh   *refresh
	// download is set for a page served as a file, which a browser would save.
	download bool
	captcha  bool
	// object is the body, if that is a JSON object.
	object        object
	objectDropped bool
	// size is how much of the body was read.
	size int
	// oversize is set for what may be a JSON object but is longer than maxBody.
	oversize bool
}

func (r reply) ok() bool { return r.status/100 == 2 }

func (r reply) missing() bool {
	return r.status == http.StatusNotFound || r.status == http.StatusGone
}

func (r reply) forbidden() bool {
	return r.status == http.StatusUnauthorized || r.status == http.StatusForbidden
}

func (r reply) redirects() bool {
	switch r.status {
	case http.StatusMovedPermanently, http.StatusFound, http.StatusSeeOther, http.StatusTemporaryRedirect, http.StatusPermanentRedirect:
		return r.location != ""
	}
	return false
}

// trouble returns why nothing can be concluded from the reply, or "".
func (r reply) trouble(subject string) string {
	switch {
	case r.err != nil:
		return web.Explain(r.err)
	case r.status == http.StatusRequestTimeout, r.status == http.StatusTooManyRequests, r.status >= 500:
		return r.answers(subject) + "; try again later"
	}
	return ""
}

func (r reply) answers(subject string) string {
	return fmt.Sprintf("%s answers %d", subject, r.status)
}

// read digests a response, and reports whether its body was read to the end.
// abort ends the request.
func (s *scan) read(ctx context.Context, abort func(), resp *http.Response) (r reply, complete bool) {
	mediaType, _, _ := strings.Cut(resp.Header.Get("Content-Type"), ";")
	r = reply{
		status:    resp.StatusCode,
		mediaType: strings.ToLower(strings.TrimSpace(mediaType)),
		location:  resp.Header.Get("Location"),
		captcha:   resp.Header.Get("Cf-Mitigated") == "challenge" || resp.Header.Get("X-Amzn-Waf-Action") != "",
	}
	switch {
	case r.status == http.StatusSwitchingProtocols: // the body is a socket that no context ends
		return r, false
	case !r.ok() && r.status != http.StatusUnauthorized:
		defer time.AfterFunc(drainTime, abort).Stop()
		n, err := io.Copy(io.Discard, io.LimitReader(resp.Body, shortBody))
		return r, err == nil && n < shortBody
	}

	body, err := io.ReadAll(io.LimitReader(resp.Body, shortBody))
	if err == nil && len(body) == shortBody {
		s.longReads.take()
		defer s.longReads.give()
		long := bytes.NewBuffer(append(make([]byte, 0, maxBody+1+bytes.MinRead), body...))
		_, err = long.ReadFrom(io.LimitReader(resp.Body, maxBody+1-shortBody))
		body = long.Bytes()
	}
	r.digest(body, resp.Header.Get("Refresh"))
	if err != nil && r.refresh == nil {
		r.err = fmt.Errorf("read the body: %w", web.Cause(ctx, err))
	}
	return r, err == nil && len(body) <= maxBody
}

// digest notes what a body and a Refresh header say. A body longer than
// maxBody is taken to be cut off.
func (r *reply) digest(body []byte, refreshHeader string) {
	r.size = len(body)
	cut := r.size > maxBody
	body = withoutBOM(body[:min(len(body), maxBody)])
	if start := bytes.TrimLeft(body, whitespace); len(start) == 0 || start[0] == '{' {
		r.oversize = cut
		if !cut {
			r.object = parseObject(start)
		}
	}
	if !r.ok() {
		return
	}
	r.refresh = parseRefresh(refreshHeader)

	// A static file with no extension is often served with no useful type.
	download := r.mediaType == "application/octet-stream"
	if download || r.mediaType == "" || r.mediaType == "text/html" || r.mediaType == "application/xhtml+xml" {
		p := readPage(body)
		r.captcha = r.captcha || p.isCaptcha()
		if r.refresh == nil {
			r.refresh, r.download = p.refresh, download
		}
	}
}

// withoutBOM returns body without its byte order mark, as UTF-8 if the mark
// was UTF-16's.
func withoutBOM(body []byte) []byte {
	if len(body) == 0 || body[0] < 0xef {
		return body
	}
	decoded, _, err := transform.Bytes(unicode.BOMOverride(encoding.Nop.NewDecoder()), body)
	if err != nil {
		return body
	}
	return decoded
}
