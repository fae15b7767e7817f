package cli

import (
	"fmt"
	"sync"
	"time"

	"keyturn/internal/plain"
	"keyturn/internal/rotation/api"
)

// countdown announces rate limits that are being waited out, and on a terminal counts them down.
type countdown struct {
	*cli
	mu    sync.Mutex
	timer *time.Timer
}

func (c *countdown) of(name string) api.Waiting {
	return func(until time.Time) {
		c.stop()
		c.mu.Lock()
		defer c.mu.Unlock()
		c.draw(name, until)
	}
}

func (c *countdown) draw(name string, until time.Time) {
	left := until.Sub(c.Clock.Now()).Round(time.Second)
	text := name + ": waiting " + plain.Span(left) + " for the site's rate limit"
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
			c.draw(name, until)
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
