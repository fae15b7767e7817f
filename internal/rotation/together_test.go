package rotation_test

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"sync"
	"testing"
	"time"

	"keyturn/internal/catalog"
	"keyturn/internal/demo/sapiserver"
	"keyturn/internal/ledger"
	"keyturn/internal/rotation"
	"keyturn/internal/rotation/reset"
)

// meeting returns a wait that ends once n callers are in it, and then has run.
func meeting(n int, then func()) (wait func()) {
	var arrivals sync.WaitGroup
	arrivals.Add(n)
	once := sync.OnceFunc(then)
	return func() {
		arrivals.Done()
		arrivals.Wait()
		once()
	}
}

// The model plays sites in an order that its seed picks. Here they race: the
// mishap strikes with every change on its way, and what is asked holds in any order.
func TestChangesThatRaceLockNobodyOut(t *testing.T) {
	replies := []struct {
		acts  bool
		reply interceptor
		want  ledger.Outcome
	}{
		{true, answer(200, `{"success":true}`), ledger.Changed},
		{true, answer(200, `{"success":true}`), ledger.Changed},
		{true, hangUp, ledger.Unconfirmed},
		{false, hangUp, ledger.Unconfirmed},
		{true, answer(503, "", "Retry-After", "3600"), ledger.Unconfirmed},
		{false, answer(429, "", "Retry-After", "3600"), ledger.Refused},
	}
	for name, mishap := range map[string]func(disk *faultyDisk, leave func()){
		"none":            func(*faultyDisk, func()) {},
		"the user leaves": func(_ *faultyDisk, leave func()) { leave() },
		"a write fails":   func(disk *faultyDisk, _ func()) { disk.arm(8, false, true) },
		"a crash":         func(disk *faultyDisk, _ func()) { disk.arm(11, true, false) },
	} {
		t.Run(name, func(t *testing.T) {
			w, disk := newWorld(t), &faultyDisk{}
			w.cfg.Disk = disk
			w.restart()
			ctx, leave := context.WithCancel(t.Context())
			defer leave()
			meet := meeting(len(replies), func() { mishap(disk, leave) })
			var sites []*site
			var ids []string
			for i, c := range replies {
				host := fmt.Sprintf("site%d.example", i)
				s := w.serve(host, sapiserver.Config{})
				w.internet.Handle("www."+host, http.NotFoundHandler())
				s.on("change", func(rw http.ResponseWriter, r *http.Request, site http.Handler) {
					if c.acts {
						site.ServeHTTP(httptest.NewRecorder(), r)
					}
					meet()
					c.reply(rw, r, site)
				})
				sites, ids = append(sites, s), append(ids, w.add(host, user), w.add("www."+host, user))
			}
			plan, err := w.Runs.Plan(ctx, ids, true, nil)
			check(t, err)
			check(t, w.Runs.StartRun(plan))
			told := map[string]ledger.Outcome{}
			w.Runs.ChangeAll(ctx, plan.Automatic, func(e rotation.Event) { told[e.ID] = e.Outcome })

			for i, id := range ids {
				it, s, want := w.item(id), sites[i/2], replies[i/2].want
				if !opens(it, s.Password(user)) {
					t.Errorf("locked out at %s", it.URL)
				}
				got := told[ids[i/2*2]]
				if got != want && (name == "none" || got != ledger.Unconfirmed) || got != ledger.Unconfirmed && it.Pending != nil {
					t.Errorf("%s is %q with %+v pending, want %s", it.URL, got, it.Pending, want)
				}
			}
		})
	}
}

func TestPollsThatRaceAreAllSaved(t *testing.T) {
	const sites = 4
	w, meet := newWorld(t), meeting(sites, func() {})
	var ids []string
	for i := range sites {
		host := fmt.Sprintf("site%d.example", i)
		w.serve(host, resetting).on("out-of-band-status", func(rw http.ResponseWriter, r *http.Request, site http.Handler) {
			meet()
			site.ServeHTTP(rw, r)
		})
		id := w.add(host, user)
		w.signIn(id)
		check(t, w.startReset(id, reset.Request{Channel: "email"}))
		ids = append(ids, id)
	}
	w.pollAfter(time.Minute)
	for _, id := range ids {
		if state := w.state(id); state.Stage != catalog.ResetVerified {
			t.Errorf("got %+v", state)
		}
	}
}
