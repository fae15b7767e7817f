package catalog

import (
	"strings"
	"testing"

	"keyturn/internal/testkit/testenv"
	"keyturn/vault"
)

var check = testenv.Check

func catalogOf(t *testing.T, accounts ...*vault.Account) (*Reader, *Catalog) {
	t.Helper()
	c := &vault.Contents{}
	for _, a := range accounts {
		c.Add(a)
	}
	r := NewReader(func() (*vault.Contents, error) { return c, nil }, new(testenv.Clock).Now)
	return r, present(t, r, Order{})
}

func present(t *testing.T, l *Reader, order Order) *Catalog {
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
	if got := sitesOf(c.Rows(Query{Password: c.Groups[0][0].Password})); got != "c.example d.example e.example" {
		t.Errorf("the largest group is %s", got)
	}
	if got := sitesOf(c.Rows(Query{Filter: Conflicts})); got != "f.example f.example" {
		t.Errorf("the conflicts are %s", got)
	}
	if got := sitesOf(present(t, l, Order{ByUsername, true}).Rows(Query{Filter: Due})); got != "a.example b.example c.example d.example e.example" {
		t.Errorf("by username, reversed: %s", got)
	}
}

func TestAnEntryIsSearchedAsItsRowIs(t *testing.T) {
	shop := saved("https://www.shop.example/login", "Me", "1")
	shop.Title = "Groceries"
	r, c := catalogOf(t, shop, saved("bank.example", "you", "2"))
	v, err := r.View()
	check(t, err)
	for _, query := range []string{"SHOP", "me@www.shop", "grocer me", "https://login.shop.example/cart?x=1"} {
		byEntry := v.LoginsWith(Search(query))
		if len(byEntry) != 1 || byEntry[0].ID != shop.ID || sitesOf(c.Rows(Query{Search: query})) != "shop.example" {
			t.Errorf("%q finds %d entries, and the rows %q", query, len(byEntry), sitesOf(c.Rows(Query{Search: query})))
		}
	}
	if byID, typo := v.LoginsWith(Search(shop.ID)), v.LoginsWith(Search("shpo")); len(byID) != 1 || len(typo) != 0 {
		t.Errorf("an id finds %d entries, and a typo %d", len(byID), len(typo))
	}
}
