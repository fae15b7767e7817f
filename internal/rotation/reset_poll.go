package rotation

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"keyturn/internal/plain"
	"keyturn/sapiclient"
	"keyturn/vault"
)

const (
	defaultInterval = 5 * time.Minute
	maxBackoff      = 6 * time.Hour
	// doneShownFor is how long a finished reset stays on the timeline.
	doneShownFor = 7 * plain.Day
)

func interval(r *vault.Reset) time.Duration {
	return cmp.Or(time.Duration(r.IntervalSeconds)*time.Second, defaultInterval)
}

// PollResets asks about every reset whose time has come, or only those of the
// accounts in ids. What goes wrong with a site is kept with its reset; the
// error is the vault's.
func (s *Service) PollResets(ctx context.Context, ids ...string) error {
	c, err := s.load()
	if err != nil {
		return err
	}
	var workers errgroup.Group
	workers.SetLimit(sitesAtOnce)
	for _, a := range c.Accounts {
		if s.resetNeedsCare(a.Reset) && (len(ids) == 0 || slices.Contains(ids, a.ID)) {
			workers.Go(func() error { return s.poll(ctx, a.ID) })
		}
	}
	return workers.Wait()
}

func (s *Service) resetNeedsCare(r *vault.Reset) bool {
	if r == nil {
		return false
	}
	now := s.Clock.Now()
	next := DescribeReset(r, now).NextCheck
	return r.Status == statusDone && now.Sub(r.Ended) > doneShownFor || !s.Net.Offline && !next.IsZero() && !now.Before(next)
}

func (s *Service) poll(ctx context.Context, id string) error {
	// The turn is taken under the lock before the request leaves, so neither a
	// second process nor a restart can ask early.
	var turn vault.Reset
	err := s.update(id, func(c *vault.Contents, a *vault.Account) error {
		switch r, now := a.Reset, s.Clock.Now(); {
		case !s.resetNeedsCare(r):
			return vault.ErrNoChange
		case r.Status == statusDone:
			a.Reset = nil
		case heldUntil(c, originOf(r.APIBase), now).After(now):
			r.Asked, r.NextCheck = now, heldUntil(c, originOf(r.APIBase), now)
		default:
			turn, r.Asked, r.NextCheck = *r, now, now.Add(max(interval(r), maxWait))
		}
		return nil
	})
	if err != nil || turn.ID == "" {
		return err
	}
	it, err := s.item(id)
	if err != nil {
		return err
	}
	a := s.resetAPI(it, &turn)
	defer a.close()
	var progress *sapiclient.Progress
	pollErr := a.authorized(ctx, func(auth sapiclient.Auth) (err error) {
		a.close() // on a reused connection, net/http would repeat a GET whose reply was lost
		progress, err = a.client.Status(ctx, auth, turn.ID)
		return err
	})
	if pollErr != nil && ctx.Err() != nil {
		return nil // being stopped is no news about the reset
	}
	a.heed(pollErr)
	return s.Vault.UpdateAccount(id, func(account *vault.Account) error {
		if account.Reset == nil || account.Reset.ID != turn.ID {
			return vault.ErrNoChange
		}
		r, now := account.Reset, s.Clock.Now()
		if r.SiteValidUntil.IsZero() {
			r.SiteValidUntil = r.ValidUntil // format 1 has the site's time there
		}
		setExpiry(r, a.siteTime, now)
		recordPoll(r, progress, pollErr, now)
		return nil
	})
}

// resetAPI talks to the base where the reset began, whatever discovery has said since.
func (s *Service) resetAPI(it Item, r *vault.Reset) *api {
	a := s.apiAt(it, r.APIBase)
	a.client.Locale = r.Locale
	if it.Site.APIBase == r.APIBase && it.Approval() == nil {
		a.client.PolicyEndpoint = it.Site.PolicyEndpoint
	}
	return a
}

func recordPoll(r *vault.Reset, progress *sapiclient.Progress, err error, now time.Time) {
	wait := interval(r)
	r.Problem, r.NeedsLogin = "", errors.Is(err, ErrNeedsLogin) || lacksScope(err)
	switch reply := replyOf(err); {
	case err == nil:
		r.Status, r.Failures = strings.TrimSpace(progress.Status), 0
		if progress.NextCheck > 0 {
			r.IntervalSeconds = int((progress.NextCheck + time.Second - 1) / time.Second)
		}
		wait = max(interval(r), progress.RetryAfter)
	case r.NeedsLogin:
	case statusByCode(reply) != "":
		r.Status = statusByCode(reply)
	default:
		if r.Failures++; reply.StatusCode == http.StatusNotFound {
			r.Status = statusNotFound
		} else {
			r.Problem = plain.Text(err.Error())
		}
		if wait < maxBackoff {
			wait = min(wait<<min(r.Failures, 15), maxBackoff)
		}
	}
	r.NextCheck = now.Add(max(wait, holdOff(err)))
	if r.Status == sapiclient.StatusRejected || r.Status == sapiclient.StatusUnknownID {
		endReset(r, r.Status, now)
	}
}

// statusByCode reads a status out of a refusal. A 5xx or a gateway's
// status is an outage, whatever it says.
func statusByCode(reply *sapiclient.Error) string {
	if reply.StatusCode != http.StatusOK && !sapiclient.Refused(reply) {
		return ""
	}
	return map[string]string{
		sapiclient.CodePending: sapiclient.StatusPending, sapiclient.CodeRejected: sapiclient.StatusRejected,
		sapiclient.CodeUnknownID: sapiclient.StatusUnknownID,
	}[reply.Code]
}
