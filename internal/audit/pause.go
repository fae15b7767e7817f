package audit

import (
	"context"
	"errors"
	"net/http"
	"strconv"
	"sync"
	"time"

	"keyturn/internal/plain"
)

// patience is how long the breach service may put one request off.
const patience = 2 * time.Minute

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
}

// extend makes the pause last at least wait from now, and returns what is left of it.
func (p *pause) extend(wait time.Duration) time.Duration {
	p.mu.Lock()
	defer p.mu.Unlock()
	if until := time.Now().Add(wait); until.After(p.until) {
		p.until = until
		return wait
	}
	return time.Until(p.until)
}

// fetchPolitely returns a retryAfter only when its patience is spent.
func (s BreachService) fetchPolitely(ctx context.Context, prefix string, p *pause) (map[string]int, error) {
	for start := time.Now(); ; {
		for left := p.extend(0); left > 0; left = p.extend(0) {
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
