package assist

import (
	"context"
	"errors"
	"fmt"
	"time"

	"keyturn/internal/audit"
	"keyturn/internal/catalog"
	"keyturn/internal/hint"
	"keyturn/internal/plain"
	"keyturn/internal/site"
	"keyturn/vault"
)

// shunnedFor is how long a site's refusal of the browser is remembered.
const shunnedFor = 180 * plain.Day

const retryHint = `change it the manual way; to try the browser again, press A on the login in the app, or run "keyturn rotate LOGIN --assist --yes" in a terminal`

// Available says why no change can be assisted here, if none can.
func (r *Route) Available() error {
	if r.Launcher == nil {
		return errors.New("no browser is driven while offline")
	}
	return r.Launcher.Available()
}

// Refusals holds when each site last refused a driven browser, where that is still remembered.
type Refusals map[site.Origin]time.Time

// RefusalsIn gathers the refusals that a view's accounts have met.
func RefusalsIn(v *catalog.View) Refusals {
	refusals := Refusals{}
	for _, it := range v.Items {
		refusals.note(it.Account, v.Now)
	}
	return refusals
}

func (r Refusals) note(a *vault.Account, now time.Time) {
	since := a.Assist.Shunned
	if since.IsZero() || now.Sub(since) >= shunnedFor {
		return
	}
	service := audit.Identify(a).Origin.Service()
	if since.After(r[service]) {
		r[service] = since
	}
}

// Has reports whether the login's site is among them.
func (r Refusals) Has(it catalog.Item) bool {
	return len(r) > 0 && !r[it.Origin.Service()].IsZero()
}

// Offers says why keyturn cannot sign in to a login, if it cannot, given a
// browser. It is cheap enough for every row of a list.
func (r Refusals) Offers(it catalog.Item) error {
	switch {
	case it.Address == "":
		return errors.New("the login has no web address")
	case it.Password == "" && it.Pending == nil:
		return errors.New("the password to sign in with is not known")
	case r.Has(it):
		since := r[it.Origin.Service()].Format(time.DateOnly)
		return hint.With(fmt.Errorf("%w, as was seen on %s", errShunned, since), retryHint)
	}
	return nil
}

// Offers says why keyturn cannot sign in to a login on this machine, if it cannot.
func (r *Route) Offers(it catalog.Item) error {
	if err := r.Available(); err != nil {
		return err
	}
	c, err := r.Ledger.Load()
	if err != nil {
		return err
	}
	refusals, now := Refusals{}, r.Ledger.Clock.Now()
	for _, a := range c.Accounts {
		refusals.note(a, now)
	}
	return refusals.Offers(it)
}

// reoffer is Offers, but forgets a site's refusal if the person wants to try again.
func (r *Route) reoffer(ctx context.Context, it catalog.Item, person Person) error {
	err := r.Offers(it)
	if !errors.Is(err, errShunned) {
		return err
	}
	if !person.agrees(ctx, Return, sentence(err.Error())+"Try it again?") {
		return err
	}
	return r.Ledger.Update(func(c *vault.Contents) error {
		for _, a := range c.Accounts {
			if !a.Assist.Shunned.IsZero() && audit.Identify(a).Origin.Service() == it.Origin.Service() {
				a.Assist.Shunned = time.Time{}
			}
		}
		return nil
	})
}

// agrees puts a question while no window is open. Nobody's answer is a no.
func (p Person) agrees(ctx context.Context, topic Topic, text string) bool {
	return p.Ask != nil && p.Ask(ctx, Question{Topic: topic, Text: text}).Yes
}
