package assist_test

import (
	"context"
	"flag"
	"sync"
	"testing"
	"time"

	"keyturn/internal/ledger"
	"keyturn/internal/rotation/assist"
	"keyturn/internal/testkit/everyday"
)

var (
	runEveryday = flag.Bool("everyday", false, "try the everyday sites")
	sitesAtOnce = flag.Int("sites-at-once", 4, "how many everyday sites to try at the same time")
	replyDelay  = flag.Duration("delay", 0, "hold back every reply of the everyday sites and the real applications")
)

// changeLimit ends a change that would otherwise wait for the person for good.
const changeLimit = 3 * time.Minute

func TestEverydaySites(t *testing.T) {
	if !*runEveryday {
		t.Skip("pass -everyday to try the everyday sites")
	}
	forEachCase(t, everyday.Cases(), func(t *testing.T, browser *shared, c everyday.Case) {
		result := tryEveryday(t, browser, c)
		if c.Want == everyday.MustChange && result.Outcome != ledger.Changed {
			t.Errorf("not changed: %s: %s", result.Outcome, result.Reason)
		}
	})
}

// forEachCase runs a subtest for each case, a few at a time, all in one browser.
func forEachCase(t *testing.T, cases []everyday.Case, test func(*testing.T, *shared, everyday.Case)) {
	browser := share(t)
	slots := make(chan struct{}, *sitesAtOnce)
	var running sync.WaitGroup
	for _, c := range cases {
		slots <- struct{}{}
		running.Go(func() {
			defer func() { <-slots }()
			// Each case has its own list of windows to close.
			own := &shared{Launcher: browser.Launcher, internet: browser.internet, browser: browser.browser}
			t.Run(c.Name, func(t *testing.T) { test(t, own, c) })
		})
	}
	running.Wait()
}

// tryEveryday makes a change at a fresh site, and fails the test for each promise that it breaks.
func tryEveryday(t *testing.T, browser *shared, c everyday.Case) assist.Result {
	site := c.Start(t, browser.internet, everyday.Options{Delay: *replyDelay})
	a := newAccount(t, browser, site.Address(), everyday.Username)
	check(t, a.process().Ledger.Edit(a.id, ledger.Edit{Password: new(everyday.Password)}))

	ctx, cancel := context.WithTimeout(t.Context(), changeLimit)
	defer cancel()
	result := a.change(ctx, personAt(site))
	if site.Failures() == 1 && result.Outcome == ledger.Manual {
		// A second run must not spend another attempt.
		a.change(ctx, personAt(site))
	}

	item := a.item()
	report := everyday.Report{Changed: result.Outcome == ledger.Changed, Verified: result.Verified, Password: item.Password}
	if item.Pending != nil {
		report.Pending = item.Pending.Password
	}
	for _, promise := range site.Judge(report) {
		t.Errorf("BROKEN: %s", promise)
	}
	return result
}

// personAt returns nobody, or someone who acts in the window when told to and says no to every question.
func personAt(site *everyday.Site) assist.Person {
	person := assist.Person{Trusted: site.Trusted()}
	if site.Person == "" {
		return person
	}
	person.SubmitAtOnce = true
	person.Ask = func(context.Context, assist.Question) assist.Answer { return assist.Answer{} }
	person.Tell = func(p assist.Progress) {
		if p.Need != "" {
			site.PersonActs()
		}
	}
	return person
}
