package rotation

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"keyturn/internal/site"
	"keyturn/vault"
)

// Plan sorts the accounts of a run by what will happen to them.
type Plan struct {
	Automatic, Guided []Item
	// Left holds those that the run will not touch, with the reason.
	Left []Result
}

// Plan finds out how the login of each account can be changed, once. It sends
// no secret. An entry that was left behind by a change of its login is left
// out, unless the user chose it: the site has dropped its password.
func (s *Service) Plan(ctx context.Context, ids []string, chosen bool, progress Progress) (Plan, error) {
	v, err := s.View()
	if err != nil {
		return Plan{}, err
	}
	var entries []Item
	for _, it := range v.leads(ids) {
		for _, e := range it.Entries {
			entries = append(entries, Item{Entry: e})
		}
	}
	if err := s.scan(ctx, entries, false, progress); err != nil {
		return Plan{}, err
	}
	if v, err = s.View(); err != nil {
		return Plan{}, err
	}
	behind := map[string]string{}
	for _, n := range v.namesakes(ids) {
		if n.Ahead && n.Sure && !chosen {
			behind[n.Of.Login] = n.Other.Name
		}
	}
	var plan Plan
	for _, it := range v.leads(ids) {
		switch automatic := it.Method() == Automatic; {
		case it.Pending != nil:
			plan.Left = append(plan.Left, failed(it.ID, Unconfirmed, vault.ErrUnconfirmed))
		case behind[it.Login] != "":
			plan.Left = append(plan.Left, Result{ID: it.ID, Outcome: Skipped, Reason: "the same login as " + behind[it.Login] + ", which has a newer password"})
		case automatic && it.Obstacle(v.Now) != nil:
			plan.Left = append(plan.Left, failed(it.ID, Skipped, it.Obstacle(v.Now)))
		case automatic:
			plan.Automatic = append(plan.Automatic, it)
		default:
			plan.Guided = append(plan.Guided, it)
		}
	}
	return plan, nil
}

// Unattended returns the result for a guided account when nobody is there to guide.
func Unattended(it Item) Result {
	if err := it.requireSAPI(); err != nil && !errors.Is(err, ErrNoSAPI) {
		return failed(it.ID, Skipped, err)
	}
	return Result{ID: it.ID, Outcome: Manual, Reason: "left to do: it needs a guided change"}
}

// Event is news of one automatic change. With no Outcome, it has started or
// is waiting out a rate limit.
type Event struct {
	Result
	WaitUntil time.Time
}

// sitesAtOnce bounds a run's parallel work.
const sitesAtOnce = 8

// ChangeAll changes passwords through SAPI: sites side by side, one account at
// a time within a site. A failure stops nothing else. Once ctx ends, accounts
// whose turn has not come are left as they are. report is called serially.
func (s *Service) ChangeAll(ctx context.Context, items []Item, report func(Event)) {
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
				tell(Event{Result: Result{ID: id}})
				result := s.Change(ctx, id, "", func(until time.Time) { tell(Event{Result{ID: id}, until}) })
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
func (s *Service) StartRun(plan Plan) error {
	return s.Vault.Update(func(c *vault.Contents) error {
		c.Run = nil
		for i, it := range slices.Concat(plan.Automatic, plan.Guided) {
			c.Run = append(c.Run, vault.RunItem{Account: it.ID, Automatic: i < len(plan.Automatic)})
		}
		for _, r := range plan.Left {
			c.Run = append(c.Run, vault.RunItem{Account: r.ID, Automatic: true, Outcome: string(r.Outcome), Reason: r.Reason})
		}
		return nil
	})
}

// Record notes an outcome that changed nothing in the account, if it is part of the run.
func (s *Service) Record(r Result) error {
	c, err := s.load()
	if err != nil || !slices.ContainsFunc(c.Run, func(item vault.RunItem) bool { return item.Account == r.ID && item.Outcome == "" }) {
		return err
	}
	return s.Vault.Update(func(c *vault.Contents) error {
		recordInRun(c, r)
		return nil
	})
}

func recordInRun(c *vault.Contents, r Result) {
	for i, item := range c.Run {
		switch {
		case item.Account != r.ID:
		case item.Automatic && r.Outcome == Manual:
			c.Run[i].Automatic = false // its API has gone, so it waits for a guided turn
		default:
			c.Run[i].Outcome, c.Run[i].Reason = string(r.Outcome), r.Reason
		}
	}
}

// EndRun forgets the run.
func (s *Service) EndRun() error {
	return s.Vault.Update(func(c *vault.Contents) error {
		c.Run = nil
		return nil
	})
}

// RunStep is an account's state in the run.
type RunStep struct {
	Item
	Automatic bool
	// Outcome is empty while the account waits for its turn.
	Outcome Outcome
	Reason  string
}

// RunSteps returns the run under way, in order.
func (v *View) RunSteps() (steps []RunStep) {
	for _, item := range v.Run {
		if it, ok := v.Item(item.Account); ok {
			step := RunStep{it, item.Automatic, Outcome(item.Outcome), item.Reason}
			if it.Pending != nil {
				step.Outcome, step.Reason = Unconfirmed, it.Doubt()
			}
			steps = append(steps, step)
		}
	}
	return steps
}

// Doubt says why the account's pending change is unconfirmed.
func (it Item) Doubt() string {
	if it.Pending.Reason == "" {
		return "keyturn stopped before the outcome was known"
	}
	return it.Pending.Reason
}
