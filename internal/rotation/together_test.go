package rotation_test

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"testing"

	"keyturn/internal/demo/sapiserver"
	"keyturn/internal/ledger"
	"keyturn/internal/rotation"
	"keyturn/internal/testkit/sapitest"
)

// The model plays sites in an order that its seed picks. Here they race: the
// mishap strikes with every change on its way, and what is asked holds in any order.
func TestChangesThatRaceLockNobodyOut(t *testing.T) {
	replies := []struct {
		acts  bool
		reply sapitest.Interceptor
		want  ledger.Outcome
	}{
		{true, sapitest.Answer(200, `{"success":true}`), ledger.Changed},
		{true, sapitest.Answer(200, `{"success":true}`), ledger.Changed},
		{true, sapitest.HangUp, ledger.Unconfirmed},
		{false, sapitest.HangUp, ledger.Unconfirmed},
		{true, sapitest.Answer(503, "", "Retry-After", "3600"), ledger.Unconfirmed},
		{false, sapitest.Answer(429, "", "Retry-After", "3600"), ledger.Refused},
	}
	for name, mishap := range map[string]func(disk *faultyDisk, leave func()){
		"none":            func(*faultyDisk, func()) {},
		"the user leaves": func(_ *faultyDisk, leave func()) { leave() },
		"a write fails":   func(disk *faultyDisk, _ func()) { disk.arm(8, false, true) },
		"a crash":         func(disk *faultyDisk, _ func()) { disk.arm(11, true, false) },
	} {
		t.Run(name, func(t *testing.T) {
			w, disk := sapitest.New(t), &faultyDisk{}
			w.VaultConfig.Disk = disk
			w.Restart()
			ctx, leave := context.WithCancel(t.Context())
			defer leave()
			meet := sapitest.Meeting(len(replies), func() { mishap(disk, leave) })
			var sites []*sapitest.Site
			var ids []string
			for i, c := range replies {
				host := fmt.Sprintf("site%d.example", i)
				s := w.Serve(host, sapiserver.Config{})
				w.Internet.Handle("www."+host, http.NotFoundHandler())
				s.On("change", func(rw http.ResponseWriter, r *http.Request, site http.Handler) {
					if c.acts {
						site.ServeHTTP(httptest.NewRecorder(), r)
					}
					meet()
					c.reply(rw, r, site)
				})
				sites, ids = append(sites, s), append(ids, w.Add(host, user), w.Add("www."+host, user))
			}
			plan, err := w.Runs.Plan(ctx, ids, true, nil)
			check(t, err)
			check(t, w.Runs.StartRun(plan))
			told := map[string]ledger.Outcome{}
			w.Runs.ChangeAll(ctx, plan.Automatic, func(e rotation.Event) { told[e.ID] = e.Outcome })

			for i, id := range ids {
				it, s, want := w.Item(id), sites[i/2], replies[i/2].want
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
