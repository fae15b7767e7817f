package tui

import (
	"context"
	"errors"
	"slices"
	"time"

	"keyturn/vault"
)

// background is the work that goes on whatever screen is shown.
type background struct {
	jobs                []*job
	ticks               int
	refreshing, polling bool
	linking
}

// job is long work, shown under the header.
type job struct {
	meter
	name  string
	again func() // a request that came while it was running
}

func (a *app) now() time.Time { return a.Clock.Now() }

func (a *app) spinner() string { return string([]rune("◐◓◑◒")[a.ticks%4]) }

func (a *app) startUp() {
	a.checkAccounts()
	a.startLinks()
	a.offerLeftovers()
	if a.FirstRun {
		a.welcome()
	}
	a.tendLists()
}

// checkAccounts finds out whatever is not yet known about the accounts.
func (a *app) checkAccounts() {
	a.scan(false)
	if a.view.Tally.Unscored > 0 {
		a.start("Rating passwords", func(ctx context.Context, m *meter) error { return a.Survey.Score(ctx, m.progress) })
	}
	if a.view.Settings.Breaches == vault.Granted && !a.Net.Offline {
		a.checkBreaches()
	}
}

func (a *app) checkBreaches() {
	a.start("Checking breaches", func(ctx context.Context, m *meter) error { return a.Survey.CheckBreaches(ctx, m.progress) })
}

func (a *app) scan(refresh bool) {
	if !a.Net.Offline || refresh {
		a.start("Checking sites", func(ctx context.Context, m *meter) error { return a.Survey.Scan(ctx, refresh, m.progress) })
	}
}

// start runs a job, or if one of that name is running, runs it afterwards.
func (a *app) start(name string, work func(context.Context, *meter) error) {
	if i := slices.IndexFunc(a.jobs, func(j *job) bool { return j.name == name }); i >= 0 {
		a.jobs[i].again = func() { a.start(name, work) }
		return
	}
	j := &job{name: name}
	a.jobs = append(a.jobs, j)
	a.spawn(a.ctx, func(ctx context.Context) error { return work(ctx, &j.meter) }, func(err error) {
		a.jobs = slices.DeleteFunc(a.jobs, func(other *job) bool { return other == j })
		if err != nil && !errors.Is(err, context.Canceled) {
			a.fail(err)
		}
		if j.again != nil {
			j.again()
		}
	})
}

// pulse streams in verdicts while a job runs, and once a second picks up what
// other processes wrote and polls the resets that are due.
func (a *app) pulse() {
	a.ticks++
	a.tendLinks()
	second := a.ticks%5 == 1
	if (second || len(a.jobs) > 0) && !a.refreshing {
		a.refreshing = true
		a.spawn(a.ctx, func(context.Context) error { return nil }, func(error) { a.refreshing = false })
	}
	if second && !a.polling && a.Resets.Due(a.view) {
		a.polling = true
		a.spawn(a.ctx, func(ctx context.Context) error { return a.Resets.Poll(ctx) }, func(err error) {
			if a.polling = false; err != nil {
				a.fail(err)
			}
		})
	}
	if a.status.err == nil && a.now().After(a.status.until) {
		a.status = status{}
	}
}
