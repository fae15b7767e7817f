package catalog

import (
	"testing"
	"time"

	"keyturn/internal/plain"
	"keyturn/internal/testkit/testenv"
	"keyturn/vault"
)

func daysAgo(days int) time.Time { return testenv.Epoch.Add(-time.Duration(days) * plain.Day) }

func viewOfAccounts(t *testing.T, accounts ...*vault.Account) *View {
	r, _ := catalogOf(t, accounts...)
	v, err := r.View()
	check(t, err)
	return v
}

func TestTheLikelierOfTwoPasswords(t *testing.T) {
	for name, c := range map[string]struct{ likelier, other vault.Account }{
		"the later date": {vault.Account{Changed: daysAgo(1)}, vault.Account{Changed: daysAgo(9)}},
		"the one that replaced the other": {
			vault.Account{Changed: daysAgo(9), History: []vault.Past{{Password: "other", Accepted: true}}},
			vault.Account{Changed: daysAgo(1)},
		},
		"the one that has signed in": {
			vault.Account{Changed: daysAgo(9), Assist: vault.Assist{Verified: daysAgo(5)}},
			vault.Account{Changed: daysAgo(1)},
		},
		"the one that has not failed": {
			vault.Account{Changed: daysAgo(9)},
			vault.Account{Changed: daysAgo(3), Assist: vault.Assist{Verified: daysAgo(2), Failed: daysAgo(1)}},
		},
	} {
		t.Run(name, func(t *testing.T) {
			c.likelier.URL, c.likelier.Username, c.likelier.Password, c.likelier.Title = "https://www.shop.example", "ann", "likelier", "Shop"
			c.other.URL, c.other.Username, c.other.Password, c.other.Title = "https://shop.example", "Ann", "other", "Old shop"
			bystander := &vault.Account{URL: "https://shop.example", Username: "bob", Password: "his own"}
			v := viewOfAccounts(t, &c.other, bystander, &c.likelier)

			other, _ := v.Item(c.other.ID)
			if rivals := v.Rivals(other); len(rivals) != 2 || rivals[0].Password != "likelier" {
				t.Fatalf("the rivals are %v", rivals)
			}
			if kept, left := v.Likeliest(v.Logins()); len(kept) != 2 || len(left) != 1 || left[0].ID != other.ID {
				t.Errorf("a test of all keeps %v, and leaves %v", kept, left)
			}
			if kept, _ := v.Likeliest([]Item{other}); len(kept) != 1 {
				t.Error("a password that was chosen alone is left out")
			}
		})
	}
}

func TestTheLikelierSideOfADispute(t *testing.T) {
	for name, c := range map[string]struct {
		account vault.Account
		edited  time.Time
		theirs  bool
	}{
		"the entry was edited later":   {vault.Account{Changed: daysAgo(9)}, daysAgo(1), true},
		"the entry was edited earlier": {vault.Account{Changed: daysAgo(1)}, daysAgo(9), false},
		"ours has signed in since":     {vault.Account{Changed: daysAgo(9), Assist: vault.Assist{Verified: daysAgo(1)}}, daysAgo(5), false},
		"ours has failed":              {vault.Account{Changed: daysAgo(2), Assist: vault.Assist{Failed: daysAgo(1)}}, daysAgo(9), true},
		"theirs is an earlier one": {
			vault.Account{Changed: daysAgo(9), History: []vault.Past{{Password: "theirs", Accepted: true}}}, daysAgo(1), false,
		},
	} {
		t.Run(name, func(t *testing.T) {
			c.account.URL, c.account.Password = "https://shop.example", "ours"
			c.account.Links = []*vault.Link{{Source: "keepass", Secret: "theirs", Conflict: true, Modified: c.edited}}
			dispute, ok := viewOfAccounts(t, &c.account).Items[0].Dispute()
			if !ok || dispute.Manager != "KeePass" || dispute.Password != "theirs" || dispute.TheirsLikelier != c.theirs {
				t.Errorf("got %+v", dispute)
			}
		})
	}
}
