package rotation_test

import (
	"net/http"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"keyturn/internal/demo/sapiserver"
	"keyturn/internal/ledger"
	"keyturn/internal/rotation"
	"keyturn/internal/testkit/sapitest"
)

func TestSitesRunSideBySideAndAccountsOfOneSiteInTurn(t *testing.T) {
	w := sapitest.New(t)
	var ids []string
	var bothBusy sync.WaitGroup
	for _, host := range []string{"a.example", "b.example"} {
		s := w.Serve(host, sapiserver.Config{})
		s.SetPassword("you", first)
		ids = append(ids, w.Add(host, user), w.Add(host, "you"))
		bothBusy.Add(1)
		arrived, busy := sync.OnceFunc(bothBusy.Done), new(atomic.Int32)
		s.On("change", func(rw http.ResponseWriter, r *http.Request, site http.Handler) {
			if busy.Add(1) > 1 {
				t.Errorf("%s got two changes at once", host)
			}
			arrived()
			bothBusy.Wait() // only if the sites are asked side by side
			busy.Add(-1)
			site.ServeHTTP(rw, r)
		})
	}
	w.Serve("broken.example", sapiserver.Config{}).On("change", sapitest.Answer(400, ""))
	w.Internet.Handle("plain.example", http.NotFoundHandler())
	ids = append([]string{w.Add("broken.example", user)}, append(ids, w.Add("plain.example", user))...)

	plan, err := w.Runs.Plan(t.Context(), ids, false, nil)
	check(t, err)
	check(t, w.Runs.StartRun(plan))
	w.Runs.ChangeAll(t.Context(), plan.Automatic, func(rotation.Event) {})
	v, err := w.Process().Ledger.View()
	check(t, err)
	var got []ledger.Outcome
	for _, step := range rotation.Steps(v) {
		got = append(got, step.Outcome)
	}
	if want := []ledger.Outcome{"refused", "changed", "changed", "changed", "changed", ""}; !slices.Equal(got, want) {
		t.Errorf("after a restart the run is %q, want %q", got, want)
	}
}
