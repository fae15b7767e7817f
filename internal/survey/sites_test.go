package survey_test

import (
	"context"
	"fmt"
	"net/http"
	"sync/atomic"
	"testing"
	"time"

	"keyturn/internal/catalog"
	"keyturn/internal/demo/sapiserver"
	"keyturn/internal/plain"
	"keyturn/internal/sitedata"
	"keyturn/internal/survey"
	"keyturn/internal/testkit/sapitest"
	"keyturn/internal/testkit/testenv"
)

const user = sapitest.User

var check = testenv.Check

func TestScansAreCachedForAWeekAndUnknownsRetried(t *testing.T) {
	w := sapitest.New(t)
	asked := map[string]*atomic.Int32{}
	for host, status := range map[string]int{"up.example": 404, "down.example": 503} {
		count := new(atomic.Int32)
		asked[host] = count
		w.Internet.Handle(host, http.HandlerFunc(func(rw http.ResponseWriter, r *http.Request) {
			if r.URL.Path == "/.well-known/change-password" {
				count.Add(1)
			}
			rw.WriteHeader(status)
		}))
		w.Add(host+"/a", "a")
		w.Add("http://"+host+"/b", "b")
	}
	for _, step := range []struct {
		after time.Duration
		want  string
	}{{0, "1 1"}, {6 * plain.Day, "1 2"}, {2 * plain.Day, "2 3"}} {
		w.Clock.Advance(step.after)
		check(t, w.Process().Survey.Scan(t.Context(), false, nil))
		if got := fmt.Sprint(asked["up.example"].Load(), asked["down.example"].Load()); got != step.want {
			t.Errorf("after %v the sites were asked %s times, want %s", step.after, got, step.want)
		}
	}
}

func TestACancelledScanKeepsWhatItFound(t *testing.T) {
	w := sapitest.New(t)
	w.Internet.Handle("quick.example", http.NotFoundHandler())
	w.Internet.Handle("slow.example", http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }))
	quick, slow := w.Add("quick.example", user), w.Add("slow.example", user)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	err := w.Survey.Scan(ctx, false, func(done, _ int) {
		if done == 1 {
			cancel()
		}
	})
	if err == nil || w.Item(quick).Method() != catalog.Manual || !w.Item(slow).Site.Checked.IsZero() {
		t.Errorf("got %v, %+v and %+v", err, w.Item(quick).Site, w.Item(slow).Site)
	}
}

func TestPagesAndRulesFallBackInOrder(t *testing.T) {
	w := sapitest.New(t)
	w.Internet.Handle("shop.example", http.NotFoundHandler())
	id := w.Add("http://shop.example/login", user)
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
	w.Serve("shop.example", sapiserver.Config{Policy: sapiserver.Policy{MaxLength: 14}, BasicPolicy: true})
	check(t, w.Survey.Scan(t.Context(), true, nil))
	_, err := w.SAPI.ReadPolicy(t.Context(), id)
	check(t, err)
	expectRules("at most 14 characters (the site's policy)")
}
