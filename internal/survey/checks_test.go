package survey_test

import (
	"context"
	"fmt"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	"keyturn/internal/demo"
	"keyturn/internal/ledger"
	"keyturn/internal/survey"
	"keyturn/internal/testkit/testenv"
	"keyturn/vault"
)

func TestALaterRunDoesNotAskABusyBreachService(t *testing.T) {
	v, err := vault.Create(vault.Config{Dir: t.TempDir(), Keyring: &demo.MemoryKeyring{}})
	testenv.Check(t, err)
	testenv.Check(t, v.Update(func(c *vault.Contents) error {
		c.Accounts = append(c.Accounts, &vault.Account{ID: "aaaaaaaaaaaa", URL: "https://a.example", Password: "p"})
		return nil
	}))
	var requests atomic.Int32
	internet, dir := testenv.Internet(t), t.TempDir()
	internet.Handle("breaches.example", http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		requests.Add(1)
		w.Header().Set("Retry-After", "36000")
		w.WriteHeader(http.StatusTooManyRequests)
	}))
	for range 2 {
		l := ledger.New(v, &testenv.Clock{}, func(context.Context, []string) error { return nil })
		s := &survey.Survey{Ledger: l, Net: new(internet.Network()), ListsDir: dir, BreachURL: "https://breaches.example"}
		if err := s.CheckBreaches(t.Context(), nil); !strings.Contains(fmt.Sprint(err), "asks for a wait") || requests.Load() != 1 {
			t.Fatalf("after %d requests: %v", requests.Load(), err)
		}
	}
}
