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

// Plan sorts the accounts of a run by what will happen to them.
type Plan struct {
	Automatic, Guided []catalog.Item
	// Left holds those that the run will not touch, with the reason.
	Left []ledger.Result
}

// Plan finds out how the login of each account can be changed, once. It sends
// no secret. An entry that was left behind by a change of its login is left
// out, unless the user chose it: the site has dropped its password.
func (s *Runner) Plan(ctx context.Context, ids []string, chosen bool, progress ledger.Progress) (Plan, error) {
	v, err := s.Ledger.View()
	if err != nil {
		return Plan{}, err
	}
	var entries []catalog.Item
	for _, it := range v.Leads(ids) {
		for _, e := range it.Entries {
			entries = append(entries, catalog.Item{Entry: e})
		}
	}
	if err := s.Survey.ScanAccounts(ctx, entries, false, progress); err != nil {
		return Plan{}, err
	}
	if v, err = s.Ledger.View(); err != nil {
		return Plan{}, err
	}
	behind := map[string]string{}
	if !chosen {
		behind = v.Overtaken(ids)
	}
	var plan Plan
	for _, it := range v.Leads(ids) {
		switch {
		case it.Pending != nil:
			plan.Left = append(plan.Left, ledger.Failed(it.ID, ledger.Unconfirmed, vault.ErrUnconfirmed))
		case behind[it.Login] != "":
			plan.Left = append(plan.Left, ledger.Result{ID: it.ID, Outcome: ledger.Skipped, Reason: "the same login as " + behind[it.Login] + ", which has a newer password"})
		case it.Method() != catalog.Automatic:
			plan.Guided = append(plan.Guided, it)
		default:
			if err := s.API.Obstacle(it); err != nil {
				plan.Left = append(plan.Left, ledger.Failed(it.ID, ledger.Skipped, err))
			} else {
				plan.Automatic = append(plan.Automatic, it)
			}
		}
	}
	return plan, nil
}

// Unattended returns the result for a guided account when nobody is there to guide.
func Unattended(it catalog.Item) ledger.Result {
	if err := api.RequireSAPI(it); err != nil && !errors.Is(err, api.ErrNoSAPI) {
		return ledger.Failed(it.ID, ledger.Skipped, err)
	}
	return ledger.Result{ID: it.ID, Outcome: ledger.Manual, Reason: "left to do: it needs a guided change"}
}

// Event is news of one automatic change. With no Outcome, it has started or
// is waiting out a rate limit.
type Event struct {
	ledger.Result
	WaitUntil time.Time
}

// sitesAtOnce bounds a run's parallel work.
const sitesAtOnce = 8

// ChangeAll changes passwords through SAPI: sites side by side, one account at
// a time within a site. A failure stops nothing else. Once ctx ends, accounts
// whose turn has not come are left as they are. report is called serially.
func (s *Runner) ChangeAll(ctx context.Context, items []catalog.Item, report func(Event)) {
	var order []string
	bySite := map[string][]string{}
	for _, it := range items {
		origin, _ := site.Parse(it.Site.APIBase) // Change reports a site that has none
		domain := site.Registrable(origin.Host)
		if site.IsIP(domain) || site.IsLoopback(domain) {
			domain = origin.HostPort()
		}
		if bySite[domain] == nil {
			order = append(order, domain)
		}
		bySite[domain] = append(bySite[domain], it.ID)
	}
	var reporting sync.Mutex
	tell := func(e Event) {
		reporting.Lock()
		defer reporting.Unlock()
		report(e)
	}
	var workers sync.WaitGroup
	turns := make(chan struct{}, sitesAtOnce)
	for _, domain := range order {
		turns <- struct{}{}
		workers.Go(func() {
			defer func() { <-turns }()
			for _, id := range bySite[domain] {
				if ctx.Err() != nil {
					break
				}
				tell(Event{Result: ledger.Result{ID: id}})
				result := s.API.Change(ctx, id, "", func(until time.Time) { tell(Event{Result: ledger.Result{ID: id}, WaitUntil: until}) })
				if ctx.Err() == nil {
					_ = s.Record(result) // at worst, a resumed run gives the account another turn
				}
				tell(Event{Result: result})
			}
		})
	}
	workers.Wait()
}

// StartRun saves the plan as the run under way, replacing any other.
func (s *Runner) StartRun(plan Plan) error {
	return s.Ledger.Update(func(c *vault.Contents) error {
		c.Run = nil
		for i, it := range slices.Concat(plan.Automatic, plan.Guided) {
			c.Run = append(c.Run, vault.RunItem{Account: it.ID, Automatic: i < len(plan.Automatic)})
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
	if err != nil || !slices.ContainsFunc(c.Run, func(item vault.RunItem) bool { return item.Account == r.ID && item.Outcome == "" }) {
		return err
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
