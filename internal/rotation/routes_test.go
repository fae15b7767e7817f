package rotation_test

import (
	"bytes"
	"cmp"
	"errors"
	"math/rand/v2"
	"os"
	"slices"
	"testing"
	"time"

	"keyturn/internal/demo/sapiserver"
	"keyturn/internal/exchange"
	"keyturn/internal/ledger"
	"keyturn/internal/survey"
	"keyturn/internal/testkit/sapitest"
	"keyturn/internal/transfer/format"
	"keyturn/vault"
)

func TestAStaleAnswerCannotUndoALaterChange(t *testing.T) {
	w := sapitest.New(t)
	s, id := w.Account(sapiserver.Config{})
	guided, err := w.Guided.Guide(id, survey.Recipe{}, "", "")
	check(t, err)
	s.SetPassword(user, guided)
	other := w.Process()
	sapitest.ExpectOutcome(t, other.Ledger.Resolve(t.Context(), id, guided, true), ledger.Changed)
	sapitest.ExpectOutcome(t, other.SAPI.Change(t.Context(), id, "", nil), ledger.Changed)
	for _, accepted := range []bool{true, false} {
		if sapitest.ExpectOutcome(t, w.Ledger.Resolve(t.Context(), id, guided, accepted), ledger.Skipped); w.Item(id).Password != s.Password(user) {
			t.Error("the later change was undone")
		}
	}
}

func TestGivingUpAGuidedChangeDoesNotRearmARefusedPassword(t *testing.T) {
	w := sapitest.New(t)
	s, id := w.Account(sapiserver.Config{})
	s.SetPassword(user, "changed-elsewhere")
	sapitest.ExpectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Refused)
	next, err := w.Guided.Guide(id, survey.Recipe{}, "", "")
	check(t, err)
	sapitest.ExpectOutcome(t, w.Ledger.Resolve(t.Context(), id, next, false), ledger.Refused)
	sapitest.ExpectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Skipped)
}

func TestOneLoginIsChangedOnceForAllItsEntries(t *testing.T) {
	w := sapitest.New(t)
	s, id := w.Account(sapiserver.Config{})
	w.Internet.Handle("www.site.example", s)
	app, www := w.Add("android://h@example.site.app/", user), w.Add("www.site.example", user)
	stranger, tenant := w.Add("www.site.example", "you"), w.Add("acme.site.example", user)
	plan, err := w.Runs.Plan(t.Context(), []string{app, id, www}, false, nil)
	check(t, err)
	if s.Expect(t); len(plan.Automatic) != 1 || len(plan.Guided)+len(plan.Left) != 0 {
		t.Fatalf("the plan is %+v", plan)
	}
	sapitest.ExpectOutcome(t, w.SAPI.Change(t.Context(), plan.Automatic[0].ID, "", nil), ledger.Changed)
	for _, entry := range []string{id, app, www} {
		if it := w.Item(entry); it.Password != s.Password(user) || !it.HandBack || it.Pending != nil || it.Login != w.Item(id).Login {
			t.Errorf("%s did not follow its login: %+v", it.Name, it.Account)
		}
	}
	if updated, err := w.Ledger.CatchUp(t.Context(), id); err != nil || len(updated) > 0 || w.Item(stranger).Password != first || w.Item(tenant).Password != first {
		t.Errorf("a separate account was overwritten: %v, %v", updated, err)
	}
	if tally := w.View().Tally; tally.HandBack != 1 {
		t.Errorf("%d logins to hand back", tally.HandBack)
	}
}

func TestADoubtHoldsForEveryEntryAndAnyCanResolveIt(t *testing.T) {
	w := sapitest.New(t)
	s, id := w.Account(sapiserver.Config{})
	app := w.Add("android://h@example.site.app/", user)
	s.On("change", sapitest.Applied(sapitest.HangUp))
	sapitest.ExpectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Unconfirmed)
	if _, err := w.Guided.Guide(app, survey.Recipe{}, "", ""); !errors.Is(err, vault.ErrUnconfirmed) {
		t.Errorf("a second change started: %v", err)
	}
	release, err := w.Process().Vault.Claim(id)
	check(t, err)
	if r := w.Ledger.Resolve(t.Context(), app, s.Password(user), false); !errors.Is(r.Err, vault.ErrBusy) {
		t.Errorf("a request in flight was settled through another entry: %+v", r)
	}
	release()
	sapitest.ExpectOutcome(t, w.Ledger.Resolve(t.Context(), app, s.Password(user), true), ledger.Changed)
	if it := w.Item(id); it.Password != s.Password(user) || it.Pending != nil {
		t.Errorf("the other entry is %+v", it.Account)
	}
}

func TestAnEntryLeftBehindIsNotChangedButCatchesUp(t *testing.T) {
	w := sapitest.New(t)
	w.Net.Offline = true
	id := w.Add("site.example", user)
	next := w.Guide(id)
	late := w.Add("www.site.example", user)
	if plan, err := w.Runs.Plan(t.Context(), []string{late}, false, nil); err != nil || len(plan.Left) != 1 {
		t.Errorf("an outdated password would be used: %+v, %v", plan, err)
	}
	if open := w.View().Pairs(late); len(open) != 1 || !open[0].Ahead {
		t.Errorf("the questions are %+v", open)
	}
	if updated, err := w.Ledger.CatchUp(t.Context(), id); err != nil || !slices.Equal(updated, []string{late}) || w.Item(late).Password != next || !w.Item(late).HandBack {
		t.Errorf("updated %v, %v", updated, err)
	}
}

func TestAPasswordFiledAsRefusedCanBeMadeCurrent(t *testing.T) {
	w := sapitest.New(t)
	s, id := w.Account(sapiserver.Config{})
	app := w.Add("android://h@example.site.app/", user)
	s.On("change", sapitest.Applied(sapitest.Answer(401, `{"success":false,"error":"AUTH.UNAUTHORIZED"}`)))
	sapitest.ExpectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Refused)
	if err := w.Ledger.Restore(t.Context(), id, "never held"); err == nil {
		t.Error("a password from nowhere was restored")
	}
	check(t, w.Ledger.Restore(t.Context(), id, s.Password(user)))
	for _, entry := range []string{id, app} {
		if it := w.Item(entry); it.Password != s.Password(user) || it.Previous() != first || !it.HandBack || it.API.Refused {
			t.Errorf("%s is %+v", it.Name, it.Account)
		}
	}
}

// Whatever the order, and wherever the run is left, a login's entries agree
// with each other, with no other login, and with the hand-back file.
func TestARealExportGivesEachLoginOneChange(t *testing.T) {
	for seed := range uint64(2) {
		w, random := sapitest.New(t), rand.New(rand.NewPCG(seed, 1))
		w.Net.Offline = true
		data, err := os.ReadFile("testdata/chrome-400.csv")
		check(t, err)
		file, err := format.Read(bytes.NewReader(data), format.Options{})
		check(t, err)
		random.Shuffle(len(file.Logins), func(i, j int) { file.Logins[i], file.Logins[j] = file.Logins[j], file.Logins[i] })
		_, err = w.Files.Import(t.Context(), file, nil)
		check(t, err)
		before := w.View()
		var ids []string
		for _, i := range random.Perm(len(before.Items)) {
			if it := before.Items[i]; len(it.Entries) > 1 || i%20 == 0 {
				ids = append(ids, it.ID)
			}
		}
		plan, err := w.Runs.Plan(t.Context(), ids, false, nil)
		check(t, err)
		given := map[string]string{}
		for _, it := range plan.Guided[:len(plan.Guided)/int(seed+1)] {
			if given[it.Login] != "" {
				t.Errorf("%s is changed twice", it.Label())
			}
			given[it.Login] = w.Guide(it.ID)
		}
		after := w.View()
		handed, err := exchange.NewExport(after, "chrome", true, time.Time{})
		check(t, err)
		for _, was := range before.Items {
			it, _ := after.Item(was.ID)
			if it.Password != cmp.Or(given[was.Login], was.Password) || slices.Contains(handed.IDs, it.ID) != (given[was.Login] != "") {
				t.Errorf("%s has the wrong password, or is wrongly handed back", it.Label())
			}
		}
		if len(handed.IDs) <= len(given) {
			t.Errorf("no changed login had several entries: %d entries, %d logins", len(handed.IDs), len(given))
		}
		t.Logf("%d entries, %d logins, %d questions", len(before.Items), len(before.Logins()), len(before.Pairs(before.Due()...)))
	}
}

func TestARefusedPasswordIsNotSentThroughAnotherEntry(t *testing.T) {
	w := sapitest.New(t)
	s, id := w.Account(sapiserver.Config{})
	w.Serve("www.site.example", sapiserver.Config{})
	www := w.Add("www.site.example", user)
	s.SetPassword(user, "changed elsewhere")
	sapitest.ExpectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Refused)
	if plan, err := w.Runs.Plan(t.Context(), []string{www}, true, nil); err != nil || len(plan.Left) != 1 {
		t.Errorf("the plan is %+v, %v", plan, err)
	}
}
