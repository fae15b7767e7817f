package audit

import (
	"context"
	"errors"
	"net/http"
	"os"
	"path/filepath"
	"strconv"
	"sync"
	"time"

	"keyturn/internal/plain"
)

const (
	// maxWait is how long the breach service may put one request off.
	maxWait = 2 * time.Minute
	// maxKeptPause stops one wild reply, or a wrong clock, from ending the checks for good.
	maxKeptPause = plain.Day
)

// retryAfter is the service's demand for a wait.
type retryAfter time.Duration

func (r retryAfter) Error() string {
	return "the breach service is busy, and asks for a wait of " + plain.Span(time.Duration(r))
}

func retryAfterOf(resp *http.Response) (wait retryAfter, asked bool) {
	value := resp.Header.Get("Retry-After")
	if seconds, err := strconv.ParseUint(value, 10, 32); err == nil || errors.Is(err, strconv.ErrRange) {
		return retryAfter(max(1, time.Duration(seconds)) * time.Second), true
	}
	then, err := http.ParseTime(value)
	if err != nil {
		return 0, false
	}
	// The service's own clock, since ours may be wrong.
	now, err := http.ParseTime(resp.Header.Get("Date"))
	if err != nil {
		now = time.Now()
	}
	return retryAfter(max(time.Second, then.Sub(now))), true
}

// A pause holds every worker back once one has been told to wait.
type pause struct {
	mu    sync.Mutex
	until time.Time
	// file carries until over to later checks. If it is "" or cannot be used,
	// they ask again, and are told again.
	file string
}

// keptPause returns what is left of the pause in file.
func keptPause(file string) *pause {
	p := &pause{file: file}
	text, err := os.ReadFile(file)
	if err != nil {
		return p
	}
	until, err := time.Parse(time.RFC3339Nano, string(text))
	if err == nil && time.Until(until) <= maxKeptPause {
		p.until = until
	}
	return p
}

// left returns how long the pause has yet to run.
func (p *pause) left() time.Duration {
	p.mu.Lock()
	defer p.mu.Unlock()
	return time.Until(p.until)
}

// extend makes the pause last at least wait from now.
func (p *pause) extend(wait time.Duration) {
	p.mu.Lock()
	defer p.mu.Unlock()
	now := time.Now()
	if !now.Add(wait).After(p.until) {
		return
	}
	p.until = now.Add(wait)
	if p.file == "" {
		return
	}
	if err := os.MkdirAll(filepath.Dir(p.file), 0o700); err == nil {
		_ = os.WriteFile(p.file, []byte(now.Add(min(wait, maxKeptPause)).Format(time.RFC3339Nano)), 0o600)
	}
}

// fetchAfterPause returns a retryAfter only when it has waited for maxWait.
func (s BreachService) fetchAfterPause(ctx context.Context, prefix string, p *pause) (map[string]int, error) {
	for start := time.Now(); ; {
		for left := p.left(); left > 0; left = p.left() {
			if left > maxWait-time.Since(start) {
				return nil, retryAfter(left)
			}
			select {
			case <-ctx.Done():
				return nil, ctx.Err()
			case <-time.After(left):
			}
		}
		counts, err := s.fetch(ctx, prefix)
		wait, putOff := errors.AsType[retryAfter](err)
		if !putOff {
			return counts, err
		}
		p.extend(time.Duration(wait))
	}
}
