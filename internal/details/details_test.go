package details

import (
	"reflect"
	"testing"
	"time"

	"keyturn/internal/hint"
	"keyturn/vault"
)

func TestBadDetailsAreRefusedAndChangeNothing(t *testing.T) {
	now := time.Date(2026, 6, 1, 0, 0, 0, 0, time.UTC)
	saved := vault.Account{ID: "id", URL: "shop.example", Changed: now, ChangeURL: "https://shop.example/pw", Days: 30}
	for name, set := range map[string]func(*vault.Account) error{
		"a date to come":      func(a *vault.Account) error { return SetChanged(a, new(now.AddDate(0, 0, 2)), now) },
		"a date before 1990":  func(a *vault.Account) error { return SetChanged(a, new(time.Unix(0, 0)), now) },
		"a page that is none": func(a *vault.Account) error { return SetChangePage(a, new("javascript:alert(1)")) },
		"a negative interval": func(a *vault.Account) error { return SetDays(a, new(-1)) },
		"an address that is none": func(a *vault.Account) error {
			_, err := SetIdentity(a, new("not an address"), nil)
			return err
		},
	} {
		a := saved
		if err := set(&a); hint.Of(err) == "" || !reflect.DeepEqual(a, saved) {
			t.Errorf("%s gives %v, and leaves %+v", name, err, a)
		}
	}
}

func TestOnlyAnotherSiteOrUserIsAMove(t *testing.T) {
	for _, test := range []struct {
		address, username string
		want              bool
	}{
		{"https://shop.example/login", "me", false},
		{"other.example", "me", true},
		{"shop.example", "you", true},
	} {
		a := &vault.Account{ID: "id", URL: "shop.example", Username: "me"}
		if moved, err := SetIdentity(a, &test.address, &test.username); err != nil || moved != test.want {
			t.Errorf("%+v: got %v, %v", test, moved, err)
		}
	}
}
