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

	"keyturn/internal/catalog"
	"keyturn/internal/demo/sapiserver"
	"keyturn/internal/exchange"
	"keyturn/internal/ledger"
	"keyturn/internal/survey"
	"keyturn/internal/transfer/format"
	"keyturn/vault"
)

func (w *world) view() *catalog.View {
	v, err := w.process().Ledger.View()
	check(w.t, err)
	return v
}

// guide makes a guided change that the user confirms, and returns the new password.
func (w *world) guide(id string) string {
	recipe, err := w.Survey.Recipe(id)
	check(w.t, err)
	next, err := w.Guided.Guide(id, recipe, "", "")
	check(w.t, err)
	check(w.t, w.Ledger.Resolve(w.t.Context(), id, next, true).Err)
	return next
}

func TestOneLoginIsChangedOnceForAllItsEntries(t *testing.T) {
	w := newWorld(t)
	s, id := w.account(sapiserver.Config{})
	w.internet.Handle("www.site.example", s)
	app, www := w.add("android://h@example.site.app/", user), w.add("www.site.example", user)
	stranger, tenant := w.add("www.site.example", "you"), w.add("acme.site.example", user)
	plan, err := w.Runs.Plan(t.Context(), []string{app, id, www}, false, nil)
	check(t, err)
	if s.expect(t); len(plan.Automatic) != 1 || len(plan.Guided)+len(plan.Left) != 0 {
		t.Fatalf("the plan is %+v", plan)
	}
	expectOutcome(t, w.SAPI.Change(t.Context(), plan.Automatic[0].ID, "", nil), ledger.Changed)
	for _, entry := range []string{id, app, www} {
		if it := w.item(entry); it.Password != s.Password(user) || !it.HandBack || it.Pending != nil || it.Login != w.item(id).Login {
			t.Errorf("%s did not follow its login: %+v", it.Name, it.Account)
		}
	}
	if updated, err := w.Ledger.CatchUp(t.Context(), id); err != nil || len(updated) > 0 || w.item(stranger).Password != first || w.item(tenant).Password != first {
		t.Errorf("a separate account was overwritten: %v, %v", updated, err)
	}
	if tally := w.view().Tally; tally.HandBack != 1 {
		t.Errorf("%d logins to hand back", tally.HandBack)
	}
}

func TestADoubtHoldsForEveryEntryAndAnyCanResolveIt(t *testing.T) {
	w := newWorld(t)
	s, id := w.account(sapiserver.Config{})
	app := w.add("android://h@example.site.app/", user)
	s.on("change", applied(hangUp))
	expectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Unconfirmed)
	if _, err := w.Guided.Guide(app, survey.Recipe{}, "", ""); !errors.Is(err, vault.ErrUnconfirmed) {
		t.Errorf("a second change started: %v", err)
	}
	release, err := w.process().Vault.Claim(id)
	check(t, err)
	if r := w.Ledger.Resolve(t.Context(), app, s.Password(user), false); !errors.Is(r.Err, vault.ErrBusy) {
		t.Errorf("a request in flight was settled through another entry: %+v", r)
	}
	release()
	expectOutcome(t, w.Ledger.Resolve(t.Context(), app, s.Password(user), true), ledger.Changed)
	if it := w.item(id); it.Password != s.Password(user) || it.Pending != nil {
		t.Errorf("the other entry is %+v", it.Account)
	}
}

func TestANamesakeIsAskedAboutOnce(t *testing.T) {
	for _, same := range []bool{true, false} {
		w := newWorld(t)
		acme, globex := w.add("acme.okta.example", user), w.add("globex.okta.example", user)
		open := w.view().Pairs(acme, globex)
		if len(open) != 1 || open[0].Sure || open[0].Ahead {
			t.Fatalf("the questions are %+v", open)
		}
		check(t, w.Ledger.Answer(t.Context(), open[0], same))
		if next := w.guide(acme); (w.item(globex).Password == next) != same || len(w.view().Pairs(acme, globex)) > 0 {
			t.Errorf("after the answer %v, the other has %q", same, w.item(globex).Password)
		}
	}
}

func TestAnEntryLeftBehindIsNotChangedButCatchesUp(t *testing.T) {
	w := newWorld(t)
	w.Net.Offline = true
	id := w.add("site.example", user)
	next := w.guide(id)
	late := w.add("www.site.example", user)
	if plan, err := w.Runs.Plan(t.Context(), []string{late}, false, nil); err != nil || len(plan.Left) != 1 {
		t.Errorf("an outdated password would be used: %+v, %v", plan, err)
	}
	if open := w.view().Pairs(late); len(open) != 1 || !open[0].Ahead {
		t.Errorf("the questions are %+v", open)
	}
	if updated, err := w.Ledger.CatchUp(t.Context(), id); err != nil || !slices.Equal(updated, []string{late}) || w.item(late).Password != next || !w.item(late).HandBack {
		t.Errorf("updated %v, %v", updated, err)
	}
}

func TestSameAsNeverTakesTheOlderPassword(t *testing.T) {
	w := newWorld(t)
	ahead, behind, other := w.add("a.example", user), w.add("b.example", "me@mail.example"), w.add("c.example", user)
	next := w.guide(ahead)
	check(t, w.Ledger.SameAs(t.Context(), ahead, behind))
	if a, b := w.item(ahead), w.item(behind); a.Password != next || b.Password != next || a.Login != b.Login {
		t.Errorf("the two are %+v and %+v", a.Account, b.Account)
	}
	own := w.guide(other)
	if err := w.Ledger.SameAs(t.Context(), other, ahead); err == nil || w.item(other).Password != own || w.item(ahead).Password != next {
		t.Errorf("two unrelated passwords were merged: %v", err)
	}
}

func TestASplitEntryGetsItsEarlierPasswordBack(t *testing.T) {
	w := newWorld(t)
	id, www := w.add("site.example", user), w.add("www.site.example", user)
	next := w.guide(id)
	check(t, w.Ledger.Separate(t.Context(), www))
	check(t, w.Ledger.Restore(t.Context(), www, first))
	if w.item(www).Password != first || w.item(id).Password != next || len(w.view().Pairs(id, www)) > 0 {
		t.Errorf("the two are %+v and %+v", w.item(id).Account, w.item(www).Account)
	}
}

func TestAPasswordFiledAsRefusedCanBeMadeCurrent(t *testing.T) {
	w := newWorld(t)
	s, id := w.account(sapiserver.Config{})
	app := w.add("android://h@example.site.app/", user)
	s.on("change", applied(answer(401, `{"success":false,"error":"AUTH.UNAUTHORIZED"}`)))
	expectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Refused)
	if err := w.Ledger.Restore(t.Context(), id, "never held"); err == nil {
		t.Error("a password from nowhere was restored")
	}
	check(t, w.Ledger.Restore(t.Context(), id, s.Password(user)))
	for _, entry := range []string{id, app} {
		if it := w.item(entry); it.Password != s.Password(user) || it.Previous() != first || !it.HandBack || it.API.Refused {
			t.Errorf("%s is %+v", it.Name, it.Account)
		}
	}
}

// Whatever the order, and wherever the run is left, a login's entries agree
// with each other, with no other login, and with the hand-back file.
func TestARealExportGivesEachLoginOneChange(t *testing.T) {
	for seed := range uint64(2) {
		w, random := newWorld(t), rand.New(rand.NewPCG(seed, 1))
		w.Net.Offline = true
		data, err := os.ReadFile("testdata/chrome-400.csv")
		check(t, err)
		file, err := format.Read(bytes.NewReader(data), format.Options{})
		check(t, err)
		random.Shuffle(len(file.Logins), func(i, j int) { file.Logins[i], file.Logins[j] = file.Logins[j], file.Logins[i] })
		_, err = w.Files.Import(t.Context(), file, nil)
		check(t, err)
		before := w.view()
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
			given[it.Login] = w.guide(it.ID)
		}
		after := w.view()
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

func TestAnAppNeverCarriesAPasswordToAnotherService(t *testing.T) {
	w := newWorld(t)
	mail, app, corp := w.add("mail.corp.example", user), w.add("android://h@example.corp.mail/", user), w.add("corp.example", user)
	w.guide(corp)
	if updated, err := w.Ledger.CatchUp(t.Context(), corp); err != nil || len(updated) > 0 || w.item(mail).Password != first || w.item(app).Password != first {
		t.Errorf("updated %v, %v", updated, err)
	}
	acme, globex, either := w.add("acme.okta.example", user), w.add("globex.okta.example", user), w.add("android://h@example.okta.app/", user)
	w.guide(acme)
	if w.guide(globex); w.item(either).Password != first {
		t.Error("the app went with the tenant that was changed last")
	}
}

func TestAnEntryThatMovesTakesNothingOfItsOldLoginAlong(t *testing.T) {
	for _, move := range []ledger.Edit{{Username: new("you")}, {URL: new("other.example")}} {
		w := newWorld(t)
		id, stays := w.add("site.example", user), w.add("www.site.example", user)
		check(t, w.Ledger.Amend(id, func(a *vault.Account) { a.Assist.Approved = []string{"vendor.example"} }))
		move.Password = new("second-Password-2")
		check(t, w.Ledger.Edit(id, move))
		if w.item(stays).Password != first || len(w.item(id).Assist.Approved) > 0 {
			t.Errorf("the two are %+v and %+v", w.item(id).Account, w.item(stays).Account)
		}
	}
}

func TestARefusedPasswordIsNotSentThroughAnotherEntry(t *testing.T) {
	w := newWorld(t)
	s, id := w.account(sapiserver.Config{})
	w.serve("www.site.example", sapiserver.Config{})
	www := w.add("www.site.example", user)
	s.SetPassword(user, "changed elsewhere")
	expectOutcome(t, w.SAPI.Change(t.Context(), id, "", nil), ledger.Refused)
	if plan, err := w.Runs.Plan(t.Context(), []string{www}, true, nil); err != nil || len(plan.Left) != 1 {
		t.Errorf("the plan is %+v, %v", plan, err)
	}
}
