package exchange_test

import (
	"strings"
	"testing"
	"time"

	"keyturn/internal/demo"
	"keyturn/internal/exchange"
	"keyturn/internal/ledger"
	"keyturn/internal/testkit/testenv"
	"keyturn/internal/transfer/format"
	"keyturn/vault"
)

func TestAHandBackNamesTheLoginsThatABrowserWillGetWrong(t *testing.T) {
	v, err := vault.Create(vault.Config{Dir: t.TempDir(), Keyring: &demo.MemoryKeyring{}})
	testenv.Check(t, err)
	testenv.Check(t, v.Update(func(c *vault.Contents) error {
		for _, row := range []string{
			"firefox alone.example ann new",
			"firefox twice.example ann new", "firefox twice.example ann other",
			"chrome shop.example ann new", "firefox www.shop.example Ann old",
			"chrome moved.example ann new", "firefox moved.example ann old",
			"firefox both.example ann new", "firefox www.both.example ann new",
		} {
			f := strings.Fields(row)
			c.Add(&vault.Account{Source: f[0], URL: "https://" + f[1], Username: f[2], Password: f[3], HandBack: f[3] == "new"})
		}
		return nil
	}))
	view, err := ledger.New(v, &testenv.Clock{}, nil).View()
	testenv.Check(t, err)
	for target, want := range map[format.Target][]string{
		format.Firefox: {"ann at twice.example: Firefox has this site and username twice", "Ann at www.shop.example: the file spells"},
		format.Chrome:  nil,
	} {
		file, err := exchange.NewExport(view, target, true, time.Time{})
		testenv.Check(t, err)
		all := "\n" + strings.Join(file.Warnings, "\n")
		for _, start := range want {
			if !strings.Contains(all, "\n"+start) {
				t.Errorf("%s: no warning starts with %q:%s", target, start, all)
			}
		}
		if len(file.Warnings) != len(want) {
			t.Errorf("%s: want %d warnings:%s", target, len(want), all)
		}
	}
}
