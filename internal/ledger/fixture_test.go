package ledger_test

import (
	"context"
	"strings"
	"testing"

	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
	"keyturn/internal/testkit/sapitest"
	"keyturn/internal/testkit/testenv"
	"keyturn/vault"
)

const user, first = sapitest.User, sapitest.First

var check = testenv.Check

type keyring map[string]string

func (k keyring) Get(id string) (string, error) { return k[id], nil }

func (k keyring) Set(id, key string) error {
	k[id] = key
	return nil
}

// fixture is a ledger, and the vault under it.
type fixture struct {
	*ledger.Ledger
	Vault *vault.Vault
}

func catalogOf(t *testing.T, accounts ...*vault.Account) (*fixture, *catalog.Catalog) {
	t.Helper()
	v, err := vault.Create(vault.Config{Dir: t.TempDir(), Keyring: keyring{}})
	check(t, err)
	check(t, v.Update(func(c *vault.Contents) error {
		for _, a := range accounts {
			c.Add(a)
		}
		return nil
	}))
	l := &fixture{ledger.New(v, &testenv.Clock{}, func(context.Context, []string) error { return nil }), v}
	return l, present(t, l)
}

func present(t *testing.T, l *fixture) *catalog.Catalog {
	t.Helper()
	v, err := l.View()
	check(t, err)
	return v.Catalog(catalog.Order{}, nil)
}

func saved(url, password string) *vault.Account {
	return &vault.Account{URL: url, Username: user, Password: password}
}

func sitesOf(r catalog.Rows) string {
	var names []string
	for _, it := range r.Items() {
		names = append(names, it.SiteName)
	}
	return strings.Join(names, " ")
}
