// Package rotation chooses each login's route, and sees a run through. Each
// route is a package below it.
package rotation

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
	"keyturn/internal/rotation/api"
	"keyturn/internal/site"
	"keyturn/internal/survey"
	"keyturn/vault"
)

// Runner plans and makes runs.
type Runner struct {
	Ledger *ledger.Ledger
	Survey *survey.Survey
	API    *api.Route
}

// Unattended returns the result for a login that needs a manual change, when nobody is there to make it.
func Unattended(it catalog.Item) ledger.Result {
	if err := api.RequireSAPI(it); err != nil && !errors.Is(err, api.ErrNoSAPI) {
		return ledger.Failed(it.ID, ledger.Skipped, err)
	}
	return ledger.Result{ID: it.ID, Outcome: ledger.Manual, Reason: "left to do: it needs a manual change"}
}

// Event is news of one automatic change. With no Outcome, it has started or
// is waiting out a rate limit.
type Event struct {
	ledger.Result
	WaitUntil time.Time
}

// sitesAtOnce bounds a run's parallel work.
const sitesAtOnce = 8

// ChangeAll changes passwords through SAPI: sites side by side, one login at
// a time within a site. A failure stops nothing else. Once ctx ends, logins
// whose turn has not come are left as they are. report is called serially.
func (s *Runner) ChangeAll(ctx context.Context, items []catalog.Item, report func(Event)) {
	var reporting sync.Mutex
	reportSerially := func(e Event) {
		reporting.Lock()
		defer reporting.Unlock()
		report(e)
	}
	var workers sync.WaitGroup
	slots := make(chan struct{}, sitesAtOnce)
	for _, ids := range groupBySite(items) {
		slots <- struct{}{}
		workers.Go(func() {
			defer func() { <-slots }()
			for _, id := range ids {
				if ctx.Err() != nil {
					return
				}
				s.change(ctx, id, reportSerially)
			}
		})
	}
	workers.Wait()
}

// groupBySite returns the ids of items, grouped by the site of their API, in order.
func groupBySite(items []catalog.Item) (groups [][]string) {
	groupOf := map[string]int{}
	for _, it := range items {
		origin, _ := site.Parse(it.Site.APIBase) // Change reports a site that has none
		domain := site.Registrable(origin.Host)
		if site.IsIP(domain) || site.IsLoopback(domain) {
			domain = origin.HostPort()
		}
		if _, known := groupOf[domain]; !known {
			groupOf[domain] = len(groups)
			groups = append(groups, nil)
		}
		group := groupOf[domain]
		groups[group] = append(groups[group], it.ID)
	}
	return groups
}

func (s *Runner) change(ctx context.Context, id string, report func(Event)) {
	started := ledger.Result{ID: id}
	report(Event{Result: started})
	result := s.API.Change(ctx, id, "", func(until time.Time) {
		report(Event{Result: started, WaitUntil: until})
	})
	if ctx.Err() == nil {
		_ = s.Record(result) // at worst, a resumed run gives the login another turn
	}
	report(Event{Result: result})
}

// StartRun saves the plan as the run under way, replacing any other.
func (s *Runner) StartRun(plan Plan) error {
	return s.Ledger.Update(func(c *vault.Contents) error {
		c.Run = nil
		for _, it := range plan.Automatic {
			c.Run = append(c.Run, vault.RunItem{Account: it.ID, Automatic: true})
		}
		for _, it := range slices.Concat(plan.Asking, plan.Guided) {
			c.Run = append(c.Run, vault.RunItem{Account: it.ID})
		}
		for _, r := range plan.Left {
			c.Run = append(c.Run, vault.RunItem{Account: r.ID, Automatic: true, LeftOut: true, Outcome: string(r.Outcome), Reason: r.Reason})
		}
		return nil
	})
}

// Record notes an outcome that changed nothing in the account, if it is part of the run.
func (s *Runner) Record(r ledger.Result) error {
	c, err := s.Ledger.Load()
	if err != nil {
		return err
	}
	waiting := slices.ContainsFunc(c.Run, func(item vault.RunItem) bool { return item.Account == r.ID && item.Outcome == "" })
	if !waiting {
		return nil
	}
	return s.Ledger.Update(func(c *vault.Contents) error {
		ledger.RecordInRun(c, r)
		return nil
	})
}

// EndRun forgets the run.
func (s *Runner) EndRun() error {
	return s.Ledger.Update(func(c *vault.Contents) error {
		c.Run = nil
		return nil
	})
}
