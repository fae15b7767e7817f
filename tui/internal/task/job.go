package task

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"
	"time"
)

// Meter is the progress of some work, which its worker writes and a screen reads.
type Meter struct {
	done, total atomic.Int64
	retryAt     atomic.Pointer[time.Time]
}

// Progress records how much is done.
func (m *Meter) Progress(done, total int) {
	m.done.Store(int64(done))
	m.total.Store(int64(total))
}

// Step is Progress for work that names its steps.
func (m *Meter) Step(_ string, done, total int) { m.Progress(done, total) }

// Waiting records that the work is waiting out a rate limit.
func (m *Meter) Waiting(until time.Time) { m.retryAt.Store(&until) }

// Count returns the last progress.
func (m *Meter) Count() (done, total int) { return int(m.done.Load()), int(m.total.Load()) }

// Job is long work that goes on whatever screen is shown.
type Job struct {
	Meter
	Name string
	// again is a request that came while the job was running.
	again func()
}

// Jobs returns the jobs that are running.
func (r *Runner) Jobs() []*Job { return r.jobs }

// Running reports whether a job of that name is running.
func (r *Runner) Running(name string) bool { return r.job(name) != nil }

func (r *Runner) job(name string) *Job {
	for _, j := range r.jobs {
		if j.Name == name {
			return j
		}
	}
	return nil
}

// Start runs a job, or if one of that name is running, runs it afterwards.
func (r *Runner) Start(name string, work func(context.Context, *Meter) error) {
	if running := r.job(name); running != nil {
		running.again = func() { r.Start(name, work) }
		return
	}
	j := &Job{Name: name}
	r.jobs = append(r.jobs, j)
	r.Spawn(r.ctx, func(ctx context.Context) error { return work(ctx, &j.Meter) }, func(err error) {
		r.jobs = slices.DeleteFunc(r.jobs, func(other *Job) bool { return other == j })
		if err != nil && !errors.Is(err, context.Canceled) {
			r.ui.Fail(err)
		}
		if j.again != nil {
			j.again()
		}
	})
}
