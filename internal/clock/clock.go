// Package clock is the time as a dependency, which tests and the demo can replace.
package clock

import (
	"context"
	"fmt"
	"strings"
	"time"

	"keyturn/internal/hint"
)

// Clock tells the time and waits.
type Clock interface {
	Now() time.Time
	// Sleep returns ctx's error if it ends first.
	Sleep(ctx context.Context, d time.Duration) error
}

// System is the real Clock.
type System struct{}

// Now implements Clock.
func (System) Now() time.Time { return time.Now().Round(0) }

// Sleep implements Clock.
func (System) Sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(d):
		return nil
	}
}

// Slack is the difference between two clocks that is not worth correcting.
const Slack = time.Minute

// WentBack reports a clock that was set back after it read then. A wait
// reckoned from then would last too long by as much.
func WentBack(then, now time.Time) bool { return then.Sub(now) > Slack }

// ParseDate reads a day, as 2026-01-31, or an RFC 3339 time. Empty text and
// "unknown" give the zero time.
func ParseDate(text string) (time.Time, error) {
	text = strings.TrimSpace(text)
	if text == "" || text == "unknown" {
		return time.Time{}, nil
	}
	for _, layout := range []string{time.DateOnly, time.RFC3339} {
		if t, err := time.Parse(layout, text); err == nil {
			return t, nil
		}
	}
	return time.Time{}, hint.New(fmt.Sprintf("%q is not a date", text), "write it as YYYY-MM-DD")
}
