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
	// patience is how long the breach service may put one request off.
	patience = 2 * time.Minute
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
	if text, err := os.ReadFile(file); err != nil || p.until.UnmarshalText(text) != nil || time.Until(p.until) > maxKeptPause {
		p.until = time.Time{}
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
	if p.file != "" && os.MkdirAll(filepath.Dir(p.file), 0o700) == nil {
		_ = os.WriteFile(p.file, []byte(now.Add(min(wait, maxKeptPause)).Format(time.RFC3339Nano)), 0o600)
	}
}

// fetchPolitely returns a retryAfter only when its patience is spent.
func (s BreachService) fetchPolitely(ctx context.Context, prefix string, p *pause) (map[string]int, error) {
	for start := time.Now(); ; {
		for left := p.left(); left > 0; left = p.left() {
			if left > patience-time.Since(start) {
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
