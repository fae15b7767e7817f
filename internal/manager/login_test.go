package manager_test

import (
	"context"
	"maps"
	"slices"
	"strings"
	"testing"

	"keyturn/internal/demo"
	"keyturn/internal/ledger"
	"keyturn/internal/manager"
	"keyturn/internal/testkit/testenv"
	"keyturn/internal/workflow"
	"keyturn/vault"
)

// sites is a manager with the password of "ada" at each host.
type sites map[string]string

func (s sites) List(context.Context, manager.Request) (listing manager.Listing, _ error) {
	for host, password := range s {
		listing.Logins = append(listing.Logins, manager.Login{Item: host, URL: host, Username: "ada", Password: password})
	}
	slices.SortFunc(listing.Logins, func(a, b manager.Login) int { return strings.Compare(a.Item, b.Item) })
	return listing, nil
}

func (s sites) Replace(_ context.Context, host, _, next string) error {
	s[host] = next
	return nil
}

func TestJoiningEntriesGivesNoPasswordToAManagerLinkedLater(t *testing.T) {
	v, err := vault.Create(vault.Config{Dir: t.TempDir(), Keyring: &demo.MemoryKeyring{}})
	testenv.Check(t, err)
	held := sites{"www.shop.example": "old"}
	s := workflow.New(workflow.Config{Vault: v, Clock: &testenv.Clock{}})
	s.Managers.Open = func(vault.Source) (manager.Manager, error) { return held, nil }
	id, err := s.Ledger.Add(ledger.Edit{URL: new("shop.example"), Username: new("ada"), Password: new("old")})
	testenv.Check(t, err)
	testenv.Check(t, s.Ledger.Edit(id, ledger.Edit{Password: new("typed")}))
	_, _, err = s.Managers.Link(t.Context(), manager.Pass.Source("/store"), manager.Options{})
	testenv.Check(t, err)
	_, err = s.Ledger.CatchUp(t.Context(), id)
	testenv.Check(t, err)
	summary, err := s.Managers.Sync(t.Context(), "pass", manager.Options{})
	if err != nil || summary.Conflicts != 1 || held["www.shop.example"] != "old" {
		t.Errorf("got %+v, %v, and the manager has %q", summary, err, held)
	}
}

func TestAnAdoptedPasswordReachesTheWholeLogin(t *testing.T) {
	v, err := vault.Create(vault.Config{Dir: t.TempDir(), Keyring: &demo.MemoryKeyring{}})
	testenv.Check(t, err)
	held := sites{"shop.example": "old", "www.shop.example": "old", "tenant.shop.example": "old", "zoo.example": "old"}
	s := workflow.New(workflow.Config{Vault: v, Clock: &testenv.Clock{}})
	s.Managers.Open = func(vault.Source) (manager.Manager, error) { return held, nil }
	sync := func(want sites) {
		t.Helper()
		if _, _, err := s.Managers.Link(t.Context(), manager.Pass.Source("/store"), manager.Options{}); err != nil || !maps.Equal(held, want) {
			t.Fatalf("the manager has %q, %v; want %q", held, err, want)
		}
	}
	sync(maps.Clone(held))
	c, err := v.Load()
	testenv.Check(t, err)
	shop := c.Accounts[0].ID
	testenv.Check(t, s.Ledger.Edit(shop, ledger.Edit{Password: new("ours")}))

	held["shop.example"] = "theirs"
	sync(sites{"shop.example": "theirs", "www.shop.example": "ours", "tenant.shop.example": "old", "zoo.example": "old"})
	testenv.Check(t, s.Managers.Adopt(t.Context(), shop))
	if got := s.Managers.Touched(); !slices.Equal(got, []string{"pass"}) {
		t.Errorf("a write is owed to %q", got)
	}
	sync(sites{"shop.example": "theirs", "www.shop.example": "theirs", "tenant.shop.example": "old", "zoo.example": "old"})
	c, err = v.Load()
	testenv.Check(t, err)
	for _, a := range c.Accounts {
		if a.Password != held[a.URL] || manager.Owed(a) || a.Held("ours") != (a.Password == "theirs") {
			t.Errorf("got %+v", a)
		}
	}
}
