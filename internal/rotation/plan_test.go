package rotation_test

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"keyturn/internal/catalog"
	"keyturn/internal/demo/sapiserver"
	"keyturn/internal/ledger"
	"keyturn/internal/rotation"
	"keyturn/internal/testkit/sapitest"
	"keyturn/vault"
)

func names(items []catalog.Item) string {
	var all []string
	for _, it := range items {
		all = append(all, it.Name)
	}
	return strings.Join(all, " ")
}

// withoutAPI adds a login at a site that supports nothing.
func withoutAPI(w *sapitest.World, host string) string {
	w.Internet.Handle(host, http.NotFoundHandler())
	return w.Add(host, user)
}

func TestAPlanHoldsWhatIsDueNow(t *testing.T) {
	w := sapitest.New(t)
	ids := []string{withoutAPI(w, "shop.example"), withoutAPI(w, "mail.shop.example")}
	check(t, w.Ledger.Edit(ids[0], ledger.Edit{Password: new("hV3-qq8w-Zk2p-71xy")}))
	check(t, w.Ledger.Edit(ids[1], ledger.Edit{Password: new("hV3-qq8w-Zk2p-71xy")}))
	due := w.View().Due()
	check(t, w.Ledger.SameAs(t.Context(), ids[0], ids[1]))
	for chosen, want := range map[bool]int{false: 0, true: 1} {
		plan, err := w.Runs.Plan(t.Context(), due, chosen, nil)
		if err != nil || len(due) != 2 || plan.Changes() != want {
			t.Errorf("chosen %v: %d changes of %d, %v; want %d", chosen, plan.Changes(), len(due), err, want)
		}
	}
}

func TestARunDoesFirstWhatNeedsNobodyAndSaysWhatIsLeft(t *testing.T) {
	w := sapitest.New(t)
	for _, host := range []string{"alone.example", "paired.example", "broken.example"} {
		s := w.Serve(host, sapiserver.Config{})
		if host == "broken.example" {
			s.On("change", sapitest.Answer(400, ""))
		}
	}
	ids := []string{
		withoutAPI(w, "manual.example"), withoutAPI(w, "assisted.example"), w.Add("paired.example", user),
		w.Add("alone.example", user), w.Add("broken.example", user),
	}
	withoutAPI(w, "mail.paired.example")
	plan, err := w.Runs.Plan(t.Context(), ids, false, nil)
	check(t, err)
	plan = plan.Arrange(w.View(), func(it catalog.Item) bool { return it.Name == "assisted.example" })
	got := []string{names(plan.Automatic), names(plan.Asking), names(plan.Guided)}
	if want := []string{"alone.example broken.example", "paired.example", "assisted.example manual.example"}; !slices.Equal(got, want) {
		t.Fatalf("the plan is %q, want %q", got, want)
	}

	check(t, w.Runs.StartRun(plan))
	w.Runs.ChangeAll(t.Context(), plan.Automatic, func(rotation.Event) {})
	check(t, w.Runs.Record(ledger.Result{ID: ids[2], Outcome: ledger.Skipped}))
	check(t, w.Ledger.Stage(ids[1], "staged", vault.RouteGuided, nil))
	summary := rotation.Summarize(w.View(), rotation.Steps(w.View()))
	got = []string{names(summary.Changed), fmt.Sprint(summary.Lacking)}
	for _, left := range summary.Left {
		got = append(got, string(left.Outcome)+" "+names(left.Logins))
	}
	want := []string{
		"alone.example", "[1 new password is not yet in your password manager]",
		"unconfirmed assisted.example", "refused broken.example", "skipped paired.example", "skipped manual.example",
	}
	if !slices.Equal(got, want) {
		t.Errorf("the summary is %q, want %q", got, want)
	}
}

func TestAnAnswerAtALoginsTurnCanClearItAndBeUndone(t *testing.T) {
	w := sapitest.New(t)
	for _, host := range []string{"shop.example", "mail.shop.example"} {
		check(t, w.Ledger.Edit(withoutAPI(w, host), ledger.Edit{Password: new("hV3-qq8w-Zk2p-71xy")}))
	}
	plan, err := w.Runs.Plan(t.Context(), w.View().Due(), false, nil)
	check(t, err)
	check(t, w.Runs.StartRun(plan))
	undo, err := w.Runs.AnswerPairs(t.Context(), w.View().Pairs(plan.Guided[0].ID), nil)
	check(t, err)
	steps := rotation.Steps(w.View())
	if len(steps) != 1 || steps[0].Reason != rotation.NoLongerDue || len(rotation.Summarize(w.View(), steps).Left) != 0 {
		t.Errorf("the run is %+v", steps)
	}
	check(t, undo())
	if steps = rotation.Steps(w.View()); len(steps) != 2 || steps[0].Outcome != "" {
		t.Errorf("after undoing, the run is %+v", steps)
	}
}
