package api

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"time"

	"keyturn/internal/catalog"
	"keyturn/internal/clock"
	"keyturn/internal/hint"
	"keyturn/internal/plain"
	"keyturn/vault"
)

// MaxWait is the longest rate limit that is waited out.
const MaxWait = 2 * time.Minute

// Waiting is told that a rate limit is being waited out. It may be nil.
type Waiting func(until time.Time)

var errStopped = errors.New("stopped while waiting")

// ComeBack reports a rate limit that is too long to wait out.
func ComeBack(at, now time.Time) error {
	return hint.New("the site's rate limit lasts another "+plain.Span(at.Sub(now)),
		fmt.Sprintf("come back after %s", at.Local().Format("15:04 on 2 Jan")))
}

func tooLong(at, now time.Time) error {
	if at.Sub(now) > MaxWait {
		return ComeBack(at, now)
	}
	return nil
}

// NotBefore returns the end of the limits on a change: the account's own, and any hold on its API.
func (s *Route) NotBefore(it catalog.Item) time.Time {
	c, err := s.Ledger.Load()
	if err != nil {
		return it.API.NotBefore // no change can start either
	}
	return later(it.API.NotBefore, HeldUntil(c, OriginOf(it.Site.APIBase), s.Ledger.Clock.Now()))
}

// WaitUntil waits for at, and for the end of any hold on the whole API. It
// reports a wait that is too long instead.
func (a *Conn) WaitUntil(ctx context.Context, at time.Time) error {
	c, err := a.Ledger.Load()
	if err != nil {
		return err
	}
	now := a.Ledger.Clock.Now()
	at = later(at, HeldUntil(c, a.origin, now))
	wait := at.Sub(now)
	if wait <= 0 {
		return nil
	}
	if wait > MaxWait {
		return ComeBack(at, now)
	}
	if a.Waiting != nil {
		a.Waiting(at)
	}
	// An idle connection may die during the wait, and leave the next request unconfirmed.
	a.Close()
	if err := a.Ledger.Clock.Sleep(ctx, wait); err != nil {
		return errStopped
	}
	return nil
}

// HoldOff returns how long the server has asked to be left alone.
func HoldOff(err error) time.Duration {
	reply := ReplyOf(err)
	if reply.RetryAfter == 0 && reply.StatusCode == http.StatusTooManyRequests {
		return time.Minute
	}
	return reply.RetryAfter
}

// Heed keeps every account away from the API for as long as the reply behind err asks.
func (a *Conn) Heed(err error) {
	wait := HoldOff(err)
	if wait <= 0 {
		return
	}
	// A failure must not get in the way of saving an outcome. At worst, the site says it again.
	_ = a.Ledger.Update(func(c *vault.Contents) error {
		now := a.Ledger.Clock.Now()
		maps.DeleteFunc(c.Holds, func(origin string, _ vault.Hold) bool { return !HeldUntil(c, origin, now).After(now) })
		if c.Holds == nil {
			c.Holds = map[string]vault.Hold{}
		}
		c.Holds[a.origin] = vault.Hold{Since: now, Until: later(c.Holds[a.origin].Until, now.Add(wait))}
		return nil
	})
}

// Held reports whether the API has asked to be left alone just now.
func (a *Conn) Held() bool {
	c, err := a.Ledger.Load()
	now := a.Ledger.Clock.Now()
	return err == nil && HeldUntil(c, a.origin, now).After(now)
}

// HeldUntil returns the end of the hold on an API's origin, or the zero time.
func HeldUntil(c *vault.Contents, origin string, now time.Time) time.Time {
	if hold := c.Holds[origin]; !clock.WentBack(hold.Since, now) {
		return hold.Until
	}
	return time.Time{}
}

// startCooldown runs before a request as well as after it, in case we die in between.
func (a *Conn) startCooldown(account *vault.Account, err error) {
	if wait := max(time.Duration(account.API.CooldownSeconds)*time.Second, HoldOff(err)); wait > 0 {
		account.API.NotBefore = later(account.API.NotBefore, a.Ledger.Clock.Now().Add(wait))
	}
}

func later(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}
