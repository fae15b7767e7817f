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
func (w *world) withoutAPI(host string) string {
	w.internet.Handle(host, http.NotFoundHandler())
	return w.add(host, user)
}

func TestAPlanHoldsWhatIsDueNow(t *testing.T) {
	w := newWorld(t)
	ids := []string{w.withoutAPI("shop.example"), w.withoutAPI("mail.shop.example")}
	check(t, w.Ledger.Edit(ids[0], ledger.Edit{Password: new("hV3-qq8w-Zk2p-71xy")}))
	check(t, w.Ledger.Edit(ids[1], ledger.Edit{Password: new("hV3-qq8w-Zk2p-71xy")}))
	due := w.view().Due()
	check(t, w.Ledger.SameAs(t.Context(), ids[0], ids[1]))
	for chosen, want := range map[bool]int{false: 0, true: 1} {
		plan, err := w.Runs.Plan(t.Context(), due, chosen, nil)
		if err != nil || len(due) != 2 || plan.Changes() != want {
			t.Errorf("chosen %v: %d changes of %d, %v; want %d", chosen, plan.Changes(), len(due), err, want)
		}
	}
}

func TestARunDoesFirstWhatNeedsNobodyAndSaysWhatIsLeft(t *testing.T) {
	w := newWorld(t)
	for _, host := range []string{"alone.example", "paired.example", "broken.example"} {
		s := w.serve(host, sapiserver.Config{})
		if host == "broken.example" {
			s.on("change", answer(400, ""))
		}
	}
	ids := []string{
		w.withoutAPI("manual.example"), w.withoutAPI("assisted.example"), w.add("paired.example", user),
		w.add("alone.example", user), w.add("broken.example", user),
	}
	w.withoutAPI("mail.paired.example")
	plan, err := w.Runs.Plan(t.Context(), ids, false, nil)
	check(t, err)
	plan = plan.Arrange(w.view(), func(it catalog.Item) bool { return it.Name == "assisted.example" })
	got := []string{names(plan.Automatic), names(plan.Asking), names(plan.Guided)}
	if want := []string{"alone.example broken.example", "paired.example", "assisted.example manual.example"}; !slices.Equal(got, want) {
		t.Fatalf("the plan is %q, want %q", got, want)
	}

	check(t, w.Runs.StartRun(plan))
	w.Runs.ChangeAll(t.Context(), plan.Automatic, func(rotation.Event) {})
	check(t, w.Runs.Record(ledger.Result{ID: ids[2], Outcome: ledger.Skipped}))
	check(t, w.Ledger.Stage(ids[1], "staged", vault.RouteGuided, nil))
	summary := rotation.Summarize(w.view(), rotation.Steps(w.view()))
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
	w := newWorld(t)
	for _, host := range []string{"shop.example", "mail.shop.example"} {
		check(t, w.Ledger.Edit(w.withoutAPI(host), ledger.Edit{Password: new("hV3-qq8w-Zk2p-71xy")}))
	}
	plan, err := w.Runs.Plan(t.Context(), w.view().Due(), false, nil)
	check(t, err)
	check(t, w.Runs.StartRun(plan))
	undo, err := w.Runs.AnswerPairs(t.Context(), w.view().Pairs(plan.Guided[0].ID), nil)
	check(t, err)
	steps := rotation.Steps(w.view())
	if len(steps) != 1 || steps[0].Reason != rotation.NoLongerDue || len(rotation.Summarize(w.view(), steps).Left) != 0 {
		t.Errorf("the run is %+v", steps)
	}
	check(t, undo())
	if steps = rotation.Steps(w.view()); len(steps) != 2 || steps[0].Outcome != "" {
		t.Errorf("after undoing, the run is %+v", steps)
	}
}
