package ledger_test

import (
	"testing"

	"keyturn/internal/ledger"
	"keyturn/internal/testkit/sapitest"
	"keyturn/vault"
)

func TestANamesakeIsAskedAboutOnce(t *testing.T) {
	for _, same := range []bool{true, false} {
		w := sapitest.New(t)
		acme, globex := w.Add("acme.okta.example", user), w.Add("globex.okta.example", user)
		open := w.View().Pairs(acme, globex)
		if len(open) != 1 || open[0].Sure || open[0].Ahead {
			t.Fatalf("the questions are %+v", open)
		}
		check(t, w.Ledger.Answer(t.Context(), open[0], same))
		if next := w.Guide(acme); (w.Item(globex).Password == next) != same || len(w.View().Pairs(acme, globex)) > 0 {
			t.Errorf("after the answer %v, the other has %q", same, w.Item(globex).Password)
		}
	}
}

func TestSameAsNeverTakesTheOlderPassword(t *testing.T) {
	w := sapitest.New(t)
	ahead, behind, other := w.Add("a.example", user), w.Add("b.example", "me@mail.example"), w.Add("c.example", user)
	next := w.Guide(ahead)
	check(t, w.Ledger.SameAs(t.Context(), ahead, behind))
	if a, b := w.Item(ahead), w.Item(behind); a.Password != next || b.Password != next || a.Login != b.Login {
		t.Errorf("the two are %+v and %+v", a.Account, b.Account)
	}
	own := w.Guide(other)
	if err := w.Ledger.SameAs(t.Context(), other, ahead); err == nil || w.Item(other).Password != own || w.Item(ahead).Password != next {
		t.Errorf("two unrelated passwords were merged: %v", err)
	}
}

func TestASplitEntryGetsItsEarlierPasswordBack(t *testing.T) {
	w := sapitest.New(t)
	id, www := w.Add("site.example", user), w.Add("www.site.example", user)
	next := w.Guide(id)
	check(t, w.Ledger.Separate(t.Context(), www))
	check(t, w.Ledger.Restore(t.Context(), www, first))
	if w.Item(www).Password != first || w.Item(id).Password != next || len(w.View().Pairs(id, www)) > 0 {
		t.Errorf("the two are %+v and %+v", w.Item(id).Account, w.Item(www).Account)
	}
}

func TestAnAppNeverCarriesAPasswordToAnotherService(t *testing.T) {
	w := sapitest.New(t)
	mail, app, corp := w.Add("mail.corp.example", user), w.Add("android://h@example.corp.mail/", user), w.Add("corp.example", user)
	w.Guide(corp)
	if updated, err := w.Ledger.CatchUp(t.Context(), corp); err != nil || len(updated) > 0 || w.Item(mail).Password != first || w.Item(app).Password != first {
		t.Errorf("updated %v, %v", updated, err)
	}
	acme, globex, either := w.Add("acme.okta.example", user), w.Add("globex.okta.example", user), w.Add("android://h@example.okta.app/", user)
	w.Guide(acme)
	if w.Guide(globex); w.Item(either).Password != first {
		t.Error("the app went with the tenant that was changed last")
	}
}

func TestAnEntryThatMovesTakesNothingOfItsOldLoginAlong(t *testing.T) {
	for _, move := range []ledger.Edit{{Username: new("you")}, {URL: new("other.example")}} {
		w := sapitest.New(t)
		id, stays := w.Add("site.example", user), w.Add("www.site.example", user)
		check(t, w.Ledger.Amend(id, func(a *vault.Account) { a.Assist.Approved = []string{"vendor.example"} }))
		move.Password = new("second-Password-2")
		check(t, w.Ledger.Edit(id, move))
		if w.Item(stays).Password != first || len(w.Item(id).Assist.Approved) > 0 {
			t.Errorf("the two are %+v and %+v", w.Item(id).Account, w.Item(stays).Account)
		}
	}
}
