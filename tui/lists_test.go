package tui

import (
	"fmt"
	"net/http"
	"sync/atomic"
	"testing"

	"keyturn/internal/ledger"
	"keyturn/internal/plain"
	"keyturn/internal/sitedata"
	"keyturn/internal/testkit/testenv"
	"keyturn/vault"
)

func TestAnEarlierYesIsAskedAgainAndThenCoversEachMonth(t *testing.T) {
	clock, internet := &testenv.Clock{}, testenv.Internet(t)
	s := emptyService(t, clock)
	s.Net = internet.Network()
	var requests atomic.Int32
	internet.Handle("haveibeenpwned.com", http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		requests.Add(1)
		fmt.Fprint(w, `[{"Domain": "shop.example", "BreachDate": "2026-03-01", "DataClasses": ["Passwords"], "IsVerified": true}]`)
	}))
	check(t, s.Prefs.Configure(func(set *vault.Settings) { set.SiteLists = vault.Granted }))
	_, err := s.Ledger.Add(ledger.Edit{URL: new("shop.example"), Password: new("vK8#pq2-Lz7w!Ry4")})
	check(t, err)
	launch := func(wantRequests int32) *driver {
		t.Helper()
		d := drive(t, clock, Options{Service: s}).settle()
		if got := requests.Load(); got != wantRequests {
			t.Fatalf("%d requests so far, want %d", got, wantRequests)
		}
		return d
	}
	launch(0).see("two more hosts").hit("esc")
	launch(0).see("two more hosts").hit("y").settle().see("keyturn does without")
	launch(1).hit("v").see("may predate")
	clock.Advance(29 * plain.Day)
	launch(1)
	clock.Advance(2 * plain.Day)
	launch(2)
}

func TestAGuidedChangeSaysWhosePageItIs(t *testing.T) {
	clock := &testenv.Clock{}
	s := emptyService(t, clock)
	s.Net.Offline = true
	s.Ledger.UseLists(sitedata.Lists{ChangePages: map[string]string{"tenants.example": "https://my.tenants.example/forgot"}})
	_, err := s.Ledger.Add(ledger.Edit{URL: new("acme.tenants.example"), Password: new("123456")})
	check(t, err)
	drive(t, clock, Options{Service: s}).settle().hit("enter").see("listed for tenants.example").see("reset page")
}
