package rotation_test

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"keyturn/internal/catalog"
	"keyturn/internal/demo/sapiserver"
	"keyturn/internal/ledger"
	"keyturn/internal/plain"
	"keyturn/internal/rotation"
	"keyturn/internal/sitedata"
	"keyturn/internal/survey"
)

func TestSitesRunSideBySideAndAccountsOfOneSiteInTurn(t *testing.T) {
	w := newWorld(t)
	var ids []string
	var bothBusy sync.WaitGroup
	for _, host := range []string{"a.example", "b.example"} {
		s := w.serve(host, sapiserver.Config{})
		s.SetPassword("you", first)
		ids = append(ids, w.add(host, user), w.add(host, "you"))
		bothBusy.Add(1)
		arrived, busy := sync.OnceFunc(bothBusy.Done), new(atomic.Int32)
		s.on("change", func(rw http.ResponseWriter, r *http.Request, site http.Handler) {
			if busy.Add(1) > 1 {
				t.Errorf("%s got two changes at once", host)
			}
			arrived()
			bothBusy.Wait() // only if the sites are asked side by side
			busy.Add(-1)
			site.ServeHTTP(rw, r)
		})
	}
	w.serve("broken.example", sapiserver.Config{}).on("change", answer(400, ""))
	w.internet.Handle("plain.example", http.NotFoundHandler())
	ids = append([]string{w.add("broken.example", user)}, append(ids, w.add("plain.example", user))...)

	plan, err := w.Runs.Plan(t.Context(), ids, false, nil)
	check(t, err)
	check(t, w.Runs.StartRun(plan))
	w.Runs.ChangeAll(t.Context(), plan.Automatic, func(rotation.Event) {})
	v, err := w.process().Ledger.View()
	check(t, err)
	var got []ledger.Outcome
	for _, step := range rotation.Steps(v) {
		got = append(got, step.Outcome)
	}
	if want := []ledger.Outcome{"refused", "changed", "changed", "changed", "changed", ""}; !slices.Equal(got, want) {
		t.Errorf("after a restart the run is %q, want %q", got, want)
	}
}

func TestScansAreCachedForAWeekAndUnknownsRetried(t *testing.T) {
	w := newWorld(t)
	asked := map[string]*atomic.Int32{}
	for host, status := range map[string]int{"up.example": 404, "down.example": 503} {
		count := new(atomic.Int32)
		asked[host] = count
		w.internet.Handle(host, http.HandlerFunc(func(rw http.ResponseWriter, r *http.Request) {
			if r.URL.Path == "/.well-known/change-password" {
				count.Add(1)
			}
			rw.WriteHeader(status)
		}))
		w.add(host+"/a", "a")
		w.add("http://"+host+"/b", "b")
	}
	for _, step := range []struct {
		after time.Duration
		want  string
	}{{0, "1 1"}, {6 * plain.Day, "1 2"}, {2 * plain.Day, "2 3"}} {
		w.clock.Advance(step.after)
		check(t, w.process().Survey.Scan(t.Context(), false, nil))
		if got := fmt.Sprint(asked["up.example"].Load(), asked["down.example"].Load()); got != step.want {
			t.Errorf("after %v the sites were asked %s times, want %s", step.after, got, step.want)
		}
	}
}

func TestACancelledScanKeepsWhatItFound(t *testing.T) {
	w := newWorld(t)
	w.internet.Handle("quick.example", http.NotFoundHandler())
	w.internet.Handle("slow.example", http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }))
	quick, slow := w.add("quick.example", user), w.add("slow.example", user)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	err := w.Survey.Scan(ctx, false, func(done, _ int) {
		if done == 1 {
			cancel()
		}
	})
	if err == nil || w.item(quick).Method() != catalog.Manual || !w.item(slow).Site.Checked.IsZero() {
		t.Errorf("got %v, %+v and %+v", err, w.item(quick).Site, w.item(slow).Site)
	}
}

func TestPagesAndRulesFallBackInOrder(t *testing.T) {
	w := newWorld(t)
	w.internet.Handle("shop.example", http.NotFoundHandler())
	id := w.add("http://shop.example/login", user)
	page := func(kind survey.PageKind) survey.Page {
		it, err := w.Survey.Discover(t.Context(), id)
		check(t, err)
		page, err := survey.PageOf(it, kind)
		check(t, err)
		return page
	}
	if p := page(survey.ChangePage); p.URL != "http://shop.example/login" || p.Warning == "" {
		t.Errorf("without lists: %+v", p)
	}
	w.Ledger.UseLists(sitedata.Lists{ChangePages: map[string]string{"shop.example": "https://id.example/pw"}, Rules: map[string]string{"shop.example": "maxlength: 10"}})
	if p := page(survey.ChangePage); p.URL != "https://id.example/pw" || p.Note != "It leads to another site: id.example" {
		t.Errorf("with lists: %+v", p)
	}

	expectRules := func(want string) {
		t.Helper()
		if recipe, err := w.Survey.Recipe(id); err != nil || recipe.String() != want {
			t.Errorf("the rules are %q, want %q", recipe, want)
		}
	}
	expectRules("at most 10 characters (from the site list)")
	check(t, w.Survey.SetRules("shop.example", "maxlength: 12"))
	expectRules("at most 12 characters (your rules)")
	w.serve("shop.example", sapiserver.Config{Policy: sapiserver.Policy{MaxLength: 14}, BasicPolicy: true})
	check(t, w.Survey.Scan(t.Context(), true, nil))
	_, err := w.SAPI.ReadPolicy(t.Context(), id)
	check(t, err)
	expectRules("at most 14 characters (the site's policy)")
}
