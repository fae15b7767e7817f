package rotation

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"time"

	"keyturn/internal/hint"
	"keyturn/internal/plain"
	"keyturn/vault"
)

// maxWait is the longest rate limit that is waited out.
const maxWait = 2 * time.Minute

// Waiting is told that a rate limit is being waited out. It may be nil.
type Waiting func(until time.Time)

var errStopped = errors.New("stopped while waiting")

func comeBack(at, now time.Time) error {
	return hint.New("the site's rate limit lasts another "+plain.Span(at.Sub(now)),
		fmt.Sprintf("come back after %s", at.Local().Format("15:04 on 2 Jan")))
}

// waitUntil waits for at, and for the end of any hold on the whole API. It
// reports a wait that is too long instead.
func (a *api) waitUntil(ctx context.Context, at time.Time) error {
	c, err := a.load()
	if err != nil {
		return err
	}
	now := a.Clock.Now()
	at = later(at, heldUntil(c, a.origin, now))
	switch wait := at.Sub(now); {
	case wait <= 0:
		return nil
	case wait > maxWait:
		return comeBack(at, now)
	default:
		if a.waiting != nil {
			a.waiting(at)
		}
		// An idle connection may die during the wait, and turn the next request into a doubt.
		a.close()
		if a.Clock.Sleep(ctx, wait) != nil {
			return errStopped
		}
		return nil
	}
}

// waitForResets is waitUntil for the limit on resets, as it is now.
func (a *api) waitForResets(ctx context.Context) error {
	account, err := a.account()
	if err != nil {
		return err
	}
	return a.waitUntil(ctx, account.API.ResetNotBefore)
}

// holdOff returns how long the server has asked to be left alone.
func holdOff(err error) time.Duration {
	reply := replyOf(err)
	if reply.RetryAfter == 0 && reply.StatusCode == http.StatusTooManyRequests {
		return time.Minute
	}
	return reply.RetryAfter
}

// heed keeps every account away from the API for as long as the reply behind err asks.
func (a *api) heed(err error) {
	wait := holdOff(err)
	if wait <= 0 {
		return
	}
	// A failure must not get in the way of saving an outcome. At worst, the site says it again.
	_ = a.Vault.Update(func(c *vault.Contents) error {
		now := a.Clock.Now()
		maps.DeleteFunc(c.Holds, func(origin string, _ vault.Hold) bool { return !heldUntil(c, origin, now).After(now) })
		if c.Holds == nil {
			c.Holds = map[string]vault.Hold{}
		}
		c.Holds[a.origin] = vault.Hold{Since: now, Until: later(c.Holds[a.origin].Until, now.Add(wait))}
		return nil
	})
}

// held reports whether the API has asked to be left alone just now.
func (a *api) held() bool {
	c, err := a.load()
	now := a.Clock.Now()
	return err == nil && heldUntil(c, a.origin, now).After(now)
}

// heldUntil returns the end of the hold on an API's origin, or the zero time.
func heldUntil(c *vault.Contents, origin string, now time.Time) time.Time {
	if hold := c.Holds[origin]; !wentBack(hold.Since, now) {
		return hold.Until
	}
	return time.Time{}
}

// clockSlack is the difference between two clocks that is not worth correcting.
const clockSlack = time.Minute

// wentBack reports a clock that was set back after it read then. A wait
// reckoned from then would last too long by as much.
func wentBack(then, now time.Time) bool { return then.Sub(now) > clockSlack }

// startCooldown runs before a request as well as after it, in case we die in between.
func (a *api) startCooldown(account *vault.Account, err error) {
	if wait := max(time.Duration(account.API.CooldownSeconds)*time.Second, holdOff(err)); wait > 0 {
		account.API.NotBefore = later(account.API.NotBefore, a.Clock.Now().Add(wait))
	}
}

func later(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}
