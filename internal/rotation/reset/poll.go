package reset

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"keyturn/internal/catalog"
	"keyturn/internal/details"
	"keyturn/internal/plain"
	"keyturn/internal/rotation/api"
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

// Poll asks about every reset whose time has come, or only those of the
// accounts in ids. What goes wrong with a site is kept with its reset; the
// error is the vault's.
func (s *Route) Poll(ctx context.Context, ids ...string) error {
	c, err := s.Ledger.Load()
	if err != nil {
		return err
	}
	var workers errgroup.Group
	workers.SetLimit(8)
	for _, a := range c.Accounts {
		if s.needsPoll(a.Reset) && (len(ids) == 0 || slices.Contains(ids, a.ID)) {
			workers.Go(func() error { return s.poll(ctx, a.ID) })
		}
	}
	return workers.Wait()
}

// Due reports whether Poll has work to do.
func (s *Route) Due(v *catalog.View) bool {
	return slices.ContainsFunc(v.Items, func(it catalog.Item) bool { return s.needsPoll(it.Reset) })
}

func (s *Route) needsPoll(r *vault.Reset) bool {
	if r == nil {
		return false
	}
	now := s.Ledger.Clock.Now()
	if r.Status == catalog.StatusDone {
		return now.Sub(r.Ended) > doneShownFor // it is time to forget it
	}
	next := catalog.DescribeReset(r, now).NextCheck
	checkIsDue := !next.IsZero() && !now.Before(next)
	return checkIsDue && !s.API.Net.Offline
}

func (s *Route) poll(ctx context.Context, id string) error {
	// The turn is taken under the lock before the request leaves, so neither a
	// second process nor a restart can ask early.
	var turn vault.Reset
	err := s.Ledger.UpdateAccount(id, func(c *vault.Contents, a *vault.Account) error {
		r, now := a.Reset, s.Ledger.Clock.Now()
		switch {
		case !s.needsPoll(r):
			return vault.ErrNoChange
		case r.Status == catalog.StatusDone:
			a.Reset = nil
		case api.HeldUntil(c, api.OriginOf(r.APIBase), now).After(now):
			r.Asked, r.NextCheck = now, api.HeldUntil(c, api.OriginOf(r.APIBase), now)
		default:
			turn = *r
			r.Asked, r.NextCheck = now, now.Add(max(interval(r), api.MaxWait))
		}
		return nil
	})
	if err != nil || turn.ID == "" {
		return err
	}
	it, err := s.Ledger.Item(id)
	if err != nil {
		return err
	}
	a := s.API.ForReset(it, &turn)
	defer a.Close()
	var progress *sapiclient.Progress
	pollErr := a.Authorized(ctx, func(auth sapiclient.Auth) (err error) {
		a.Close() // on a reused connection, net/http would repeat a GET whose reply was lost
		progress, err = a.Client.Status(ctx, auth, turn.ID)
		return err
	})
	if pollErr != nil && ctx.Err() != nil {
		return nil // being stopped is no news about the reset
	}
	a.Heed(pollErr)
	return s.Ledger.UpdateAccount(id, func(_ *vault.Contents, account *vault.Account) error {
		if account.Reset == nil || account.Reset.ID != turn.ID {
			return vault.ErrNoChange
		}
		r, now := account.Reset, s.Ledger.Clock.Now()
		if r.SiteValidUntil.IsZero() {
			r.SiteValidUntil = r.ValidUntil // format 1 has the site's time there
		}
		setExpiry(r, a.SiteTime, now)
		recordPoll(r, progress, pollErr, now)
		return nil
	})
}

func recordPoll(r *vault.Reset, progress *sapiclient.Progress, err error, now time.Time) {
	wait := interval(r)
	r.Problem = ""
	r.NeedsLogin = errors.Is(err, api.ErrNeedsLogin) || api.LacksScope(err)
	switch reply := api.ReplyOf(err); {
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
		r.Failures++
		if reply.StatusCode == http.StatusNotFound {
			r.Status = catalog.StatusNotFound
		} else {
			r.Problem = plain.Text(err.Error())
		}
		if wait < maxBackoff {
			wait = min(wait<<min(r.Failures, 15), maxBackoff)
		}
	}
	r.NextCheck = now.Add(max(wait, api.HoldOff(err)))
	if r.Status == sapiclient.StatusRejected || r.Status == sapiclient.StatusUnknownID {
		details.EndReset(r, r.Status, now)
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
