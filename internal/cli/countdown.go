package cli

import (
	"fmt"
	"sync"
	"time"

	"keyturn/internal/plain"
	"keyturn/internal/rotation/api"
)

// countdown announces waits, and on a terminal counts them down.
type countdown struct {
	*cli
	mu    sync.Mutex
	timer *time.Timer
}

// of counts down a site's rate limits.
func (c *countdown) of(name string) api.Waiting {
	return func(until time.Time) {
		c.start(until, func(left string) string { return name + ": waiting " + left + " for the site's rate limit" })
	}
}

// start replaces the line with one that words the time left.
func (c *countdown) start(until time.Time, word func(left string) string) {
	c.stop()
	c.mu.Lock()
	defer c.mu.Unlock()
	c.draw(until, word)
}

func (c *countdown) draw(until time.Time, word func(left string) string) {
	left := max(0, until.Sub(c.Clock.Now()).Round(time.Second))
	text := word(plain.Span(left))
	if c.Terminal == nil {
		c.note(text)
		return
	}
	fmt.Fprint(c.Stderr, "\r"+text+"\x1b[K")
	var timer *time.Timer
	timer = time.AfterFunc(time.Second, func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		if c.timer == timer && left > 0 {
			c.draw(until, word)
		}
	})
	c.timer = timer
}

// stop clears the line for other output.
func (c *countdown) stop() {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.timer != nil {
		c.timer = nil
		fmt.Fprint(c.Stderr, "\r\x1b[K")
	}
}
