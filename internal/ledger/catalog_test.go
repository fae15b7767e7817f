package ledger

import (
	"context"
	"errors"
	"reflect"
	"strings"
	"testing"

	"keyturn/internal/testkit/testenv"
	"keyturn/vault"
)

var check = testenv.Check

type keyring map[string]string

func (k keyring) Get(id string) (string, error) { return k[id], nil }

func (k keyring) Set(id, key string) error {
	k[id] = key
	return nil
}

func catalogOf(t *testing.T, accounts ...*vault.Account) (*Ledger, *Catalog) {
	t.Helper()
	v, err := vault.Create(vault.Config{Dir: t.TempDir(), Keyring: keyring{}})
	check(t, err)
	check(t, v.Update(func(c *vault.Contents) error {
		for _, a := range accounts {
			c.Add(a)
		}
		return nil
	}))
	l := New(v, &testenv.Clock{}, func(context.Context, []string) error { return nil })
	return l, present(t, l, Order{})
}

func present(t *testing.T, l *Ledger, order Order) *Catalog {
	t.Helper()
	v, err := l.View()
	check(t, err)
	return v.Catalog(order, nil)
}

func saved(url, username, password string) *vault.Account {
	return &vault.Account{URL: url, Username: username, Password: password}
}

func sitesOf(r Rows) string {
	var names []string
	for _, it := range r.Items() {
		names = append(names, it.SiteName)
	}
	return strings.Join(names, " ")
}

func TestAmongEqualsGuardsComeFirstAndDevicesLast(t *testing.T) {
	weak := saved("http://192.168.1.1", "admin", "same")
	weak.Checks.Strength = 1
	starred := saved("zoo.example", "me", "same")
	starred.Starred = true
	_, c := catalogOf(t, weak, starred,
		saved("aaa.example", "Me@gmail.com", "same"), saved("www.paypal.com", "me", "same"), saved("github.com", "me", "same"),
		saved("accounts.google.com", "me@gmail.com", "same"), saved("nas.lan", "me", "same"),
		saved("webmail.firm.example", "me@firm.example", "same"), saved("bbb.example", "me@firm.example", "same"),
		saved("gmx.net", "unused@gmx.net", "same"), saved("icloud.com", "me", "its own"))
	const want = "zoo.example webmail.firm.example google.com github.com paypal.com aaa.example bbb.example gmx.net 192.168.1.1 nas.lan icloud.com"
	if got := sitesOf(c.Rows(Query{})); got != want {
		t.Errorf("the order is %s", got)
	}
	if got := c.Rows(Query{Search: "192"}).At(0).Problems(); got != "reused ×10, weak" {
		t.Errorf("the router is %q", got)
	}
}

func TestSearch(t *testing.T) {
	_, c := catalogOf(t,
		saved("www.amazon.de", "jane", "1"), saved("github.com", "jdoe1987", "2"), saved("hub.example", "jane", "3"),
		saved("android://h@com.github.mobile/", "jdoe1987", "2"), saved("a.example", "hubert", "4"), saved("xn--bcher-kva.example", "JANE", "5"))
	for query, want := range map[string]string{
		"hub": "hub.example github.com a.example", "GIT jdoe": "github.com", "mobile": "github.com", "jane@hub": "hub.example",
		"https://login.amazon.de/ap/signin?x=1": "amazon.de", "BÜCH": "bücher.example (xn--bcher-kva.example)",
		"amzn": "near amazon.de", "gthb jd87": "near github.com", "amzaon": "near amazon.de", "gitjub": "near github.com",
		"qmzn": "near ", "netflix": "near ",
	} {
		rows := c.Rows(Query{Search: query})
		got := sitesOf(rows)
		if rows.Near {
			got = "near " + got
		}
		if got != want {
			t.Errorf("%q finds %q, want %q", query, got, want)
		}
	}
}

func TestGroupsConflictsAndSorting(t *testing.T) {
	l, c := catalogOf(t,
		saved("a.example", "z", "few"), saved("www.a.example", "z", "few"), saved("b.example", "y", "few"),
		saved("c.example", "x", "many"), saved("d.example", "w", "many"), saved("e.example", "v", "many"),
		saved("f.example", "u", "one"), saved("login.f.example", "U", "other"), saved("f.example", "t", "third"))
	if len(c.Groups) != 2 || len(c.Groups[0]) != 3 || len(c.Groups[1]) != 2 {
		t.Errorf("the groups are %v", c.Groups)
	}
	if got := sitesOf(c.Rows(c.Start().Query)); got != "c.example d.example e.example" {
		t.Errorf("it begins with %s", got)
	}
	if got := sitesOf(c.Rows(Query{Filter: Conflicts})); got != "f.example f.example" {
		t.Errorf("the conflicts are %s", got)
	}
	if got := sitesOf(present(t, l, Order{ByUsername, true}).Rows(Query{Filter: Due})); got != "a.example b.example c.example d.example e.example" {
		t.Errorf("by username, reversed: %s", got)
	}
}

func TestUndo(t *testing.T) {
	linked := saved("www.a.example", "me", "same")
	linked.Link, linked.History = &vault.Link{Item: "item", Secret: "same"}, []vault.Past{{Password: "earlier", Accepted: true}}
	l, c := catalogOf(t, saved("a.example", "me", "same"), linked, saved("b.example", "me", "same"))
	first := []Item{c.Rows(Query{}).At(0)}

	ignored, err := l.Mark(first, func(m *Marks) { m.Ignored = true })
	check(t, err)
	if got := sitesOf(present(t, l, Order{}).Rows(Query{Filter: Due})); got != "b.example" {
		t.Errorf("after ignoring, %s are due", got)
	}
	check(t, l.Edit(first[0].ID, Edit{Password: new("newer")}))
	check(t, l.Undo(ignored))
	if it := present(t, l, Order{}).Rows(Query{Search: "a.example"}).At(0); it.Ignored || it.Password != "newer" {
		t.Errorf("undoing left %+v", it.Account)
	}

	before, err := l.vault.Load()
	check(t, err)
	removed, err := l.RemoveLogins(first)
	check(t, err)
	if got := sitesOf(present(t, l, Order{}).Rows(Query{})); got != "b.example" {
		t.Errorf("deleting left %s", got)
	}
	check(t, errors.Join(l.Undo(removed), l.Undo(removed)))
	after, err := l.vault.Load()
	check(t, err)
	for _, a := range before.Accounts {
		if back, _ := after.Account(a.ID); !reflect.DeepEqual(a, back) || len(after.Accounts) != 3 || len(after.Unlinked) > 0 {
			t.Errorf("%+v came back as %+v in %+v", a, back, after)
		}
	}
}

func TestNothingIsDeletedWhileAChangeIsOnItsWay(t *testing.T) {
	busy := saved("b.example", "me", "old")
	busy.Pending = &vault.Pending{Password: "new"}
	l, c := catalogOf(t, saved("a.example", "me", "1"), busy)
	release, err := l.vault.Claim(busy.ID)
	check(t, err)
	defer release()
	if _, err := l.RemoveLogins(c.Rows(Query{}).Items()); !errors.Is(err, vault.ErrBusy) || present(t, l, Order{}).Counts[All] != 2 {
		t.Errorf("got %v", err)
	}
}
