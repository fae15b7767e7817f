package ledger_test

import (
	"errors"
	"reflect"
	"testing"

	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
	"keyturn/internal/prefs"
	"keyturn/vault"
)

func TestUndo(t *testing.T) {
	linked := saved("www.a.example", "same")
	linked.Link, linked.History = &vault.Link{Item: "item", Secret: "same"}, []vault.Past{{Password: "earlier", Accepted: true}}
	l, c := catalogOf(t, saved("a.example", "same"), linked, saved("b.example", "same"))
	first := []catalog.Item{c.Rows(catalog.Query{}).At(0)}

	ignored, err := (&prefs.Store{Ledger: l.Ledger}).Mark(first, func(m *prefs.Marks) { m.Ignored = true })
	check(t, err)
	if got := sitesOf(present(t, l).Rows(catalog.Query{Filter: catalog.Due})); got != "b.example" {
		t.Errorf("after ignoring, %s are due", got)
	}
	check(t, l.Edit(first[0].ID, ledger.Edit{Password: new("newer")}))
	check(t, ignored())
	if it := present(t, l).Rows(catalog.Query{Search: "a.example"}).At(0); it.Ignored || it.Password != "newer" {
		t.Errorf("undoing left %+v", it.Account)
	}

	before, err := l.Vault.Load()
	check(t, err)
	removed, err := l.RemoveLogins(first)
	check(t, err)
	if got := sitesOf(present(t, l).Rows(catalog.Query{})); got != "b.example" {
		t.Errorf("deleting left %s", got)
	}
	check(t, errors.Join(removed(), removed()))
	after, err := l.Vault.Load()
	check(t, err)
	for _, a := range before.Accounts {
		if back, _ := after.Account(a.ID); !reflect.DeepEqual(a, back) || len(after.Accounts) != 3 || len(after.Unlinked) > 0 {
			t.Errorf("%+v came back as %+v in %+v", a, back, after)
		}
	}
}

func TestNothingIsDeletedWhileAChangeIsOnItsWay(t *testing.T) {
	busy := saved("b.example", "old")
	busy.Pending = &vault.Pending{Password: "new"}
	l, c := catalogOf(t, saved("a.example", "1"), busy)
	release, err := l.Vault.Claim(busy.ID)
	check(t, err)
	defer release()
	if _, err := l.RemoveLogins(c.Rows(catalog.Query{}).Items()); !errors.Is(err, vault.ErrBusy) || present(t, l).Counts[catalog.All] != 2 {
		t.Errorf("got %v", err)
	}
}
