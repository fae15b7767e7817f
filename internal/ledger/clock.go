package ledger

import (
	"context"
	"time"
)

// Clock tells the time and waits.
type Clock interface {
	Now() time.Time
	// Sleep returns ctx's error if it ends first.
	Sleep(ctx context.Context, d time.Duration) error
}

// SystemClock is the real Clock.
type SystemClock struct{}

// Now implements Clock.
func (SystemClock) Now() time.Time { return time.Now().Round(0) }

// Sleep implements Clock.
func (SystemClock) Sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(d):
		return nil
	}
}

// ClockSlack is the difference between two clocks that is not worth correcting.
const ClockSlack = time.Minute

// WentBack reports a clock that was set back after it read then. A wait
// reckoned from then would last too long by as much.
func WentBack(then, now time.Time) bool { return then.Sub(now) > ClockSlack }
