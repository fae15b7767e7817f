package assist

import (
	"testing"

	"keyturn/internal/audit"
	"keyturn/internal/catalog"
	"keyturn/internal/sitedata"
	"keyturn/vault"
)

func TestASiteListApprovesNoHost(t *testing.T) {
	c := &vault.Contents{}
	c.Add(&vault.Account{URL: "https://shop.example", SameAs: "said", Username: "me", Password: "shared"})
	c.Add(&vault.Account{URL: "https://said.example", SameAs: "said", Username: "me", Password: "shared"})
	c.Add(&vault.Account{URL: "https://grouped.example", Username: "me", Password: "shared"})
	c.Accounts[2].Assist.Approved = []string{"its-sso.example"}
	lists := sitedata.Lists{
		Groups:      map[string]string{"shop.example": "g", "grouped.example": "g"},
		ChangePages: map[string]string{"shop.example": "https://listed.example/password"},
	}
	it := catalog.Item{Entry: new(audit.Identify(c.Accounts[0])), Site: catalog.WithLists(&vault.Site{}, "shop.example", lists)}
	entries := audit.LoginOf(c, it.Account, lists)
	j := job{login: loginOf(it, entries)}
	if len(entries) != 3 || len(j.Pages) != 1 {
		t.Fatalf("the lists gave %d entries, and the pages %q", len(entries), j.Pages)
	}
	for host, want := range map[string]bool{
		"www.shop.example": true, "said.example": true, "grouped.example": false, "its-sso.example": false, "listed.example": false,
	} {
		if j.allows("https://"+host) != want {
			t.Errorf("%s: allowed = %v", host, !want)
		}
	}
}
