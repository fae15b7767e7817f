package audit

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"keyturn/internal/sitedata"
	"keyturn/vault"
)

var sisters = sitedata.Lists{Groups: map[string]string{"shop.example": "shop", "laden.example": "shop"}}

func TestWhatIsOneLogin(t *testing.T) {
	for _, c := range []struct {
		a, b string
		want Kinship
	}{
		{"shop.com", "http://www.shop.com/login", OneLogin},
		{"m.shop.com", "secure.login.shop.com", OneLogin},
		{"www.acme.okta.com", "acme.okta.com", OneLogin},
		{"android://hash==@com.shop.android/", "accounts.shop.com", OneLogin},
		{"androidapp://uk.co.shop", "shop.co.uk", OneLogin},
		{"android://a@com.shop.android/", "android://b@com.shop.android/", OneLogin},
		{"www.shop.example", "login.laden.example", OneLogin},
		{"acme.okta.com", "globex.okta.com", Perhaps},
		{"acme.okta.com", "okta.com", Perhaps},
		{"nas.lan:8000", "nas.lan:9002", Perhaps},
		{"http://192.168.1.1", "http://192.168.1.1:8080", Perhaps},
		{"acme.shop.example", "globex.laden.example", Perhaps},
		{"android://h@com.shop.android/ Shop", "shop.de", Perhaps},
		{"android://h@com.shopping.android/", "shop.com", Separate},
		{"login.herokuapp.com", "www.herokuapp.com", Separate},
		{"id.me", "my.me", Separate},
		{"http://192.168.1.1", "http://192.168.2.1", Separate},
		{"", "", Separate},
	} {
		contents := &vault.Contents{}
		for _, saved := range []string{c.a, c.b} {
			address, title, _ := strings.Cut(saved, " ")
			contents.Add(&vault.Account{URL: address, Title: title, Username: "me", Password: "shared"})
		}
		e := Review(contents, sisters, time.Now())
		one := c.want == OneLogin
		if got := e[0].Kinship(e[1], sisters); got != c.want || (e[0].Login == e[1].Login) != one || e[0].Has(Reused) == one {
			t.Errorf("%q and %q: kinship %d, want %d; logins %s and %s; findings %v", c.a, c.b, got, c.want, e[0].Login, e[1].Login, e[0].Findings)
		}
	}
}

func TestAnEntryThatWasSplitOffIsNamedByItsHost(t *testing.T) {
	for _, password := range []string{"shared", "changed since"} {
		c := &vault.Contents{Accounts: []*vault.Account{
			{ID: "1", URL: "www.shop.example", Username: "me", Password: "shared"},
			{ID: "2", URL: "login.shop.example", Username: "me", Password: password, Apart: []string{"1", "3"}},
			{ID: "3", URL: "m.shop.example", Username: "me", Password: "shared"},
		}}
		for _, e := range Review(c, sitedata.Lists{}, time.Now()) {
			if want := map[bool]string{true: "login.shop.example", false: "shop.example"}[e.ID == "2"]; e.SiteName != want {
				t.Errorf("with %q, %s is named %s", password, e.Name, e.SiteName)
			}
		}
	}
}

func TestNoOrderOfEntriesTiesSeparateLoginsTogether(t *testing.T) {
	saved := []vault.Account{
		{URL: "acme.okta.com"}, {URL: "login.acme.okta.com"}, {URL: "globex.okta.com"}, {URL: "android://h@com.okta.android/"},
		{URL: "mail.post.com"}, {URL: "android://h@com.post.app/"},
		{URL: "a.example", SameAs: "x"}, {URL: "b.example", SameAs: "x"}, {URL: "www.b.example"},
		{URL: "c.example"}, {URL: "www.c.example"}, {URL: "m.c.example"},
	}
	const want = "[a.example b.example www.b.example] [acme.okta.com login.acme.okta.com] [android://com.okta.android] " +
		"[android://com.post.app mail.post.com] [c.example] [globex.okta.com] [m.c.example www.c.example]"
	random := rand.New(rand.NewPCG(1, 2))
	for range 50 {
		c, ids := &vault.Contents{}, random.Perm(len(saved))
		for i, a := range saved {
			a.ID, a.Username, a.Password = fmt.Sprint(ids[i]), "me", "shared"
			c.Accounts = append(c.Accounts, &a)
		}
		c.Accounts[9].Apart = []string{c.Accounts[10].ID, c.Accounts[11].ID}
		random.Shuffle(len(c.Accounts), func(i, j int) { c.Accounts[i], c.Accounts[j] = c.Accounts[j], c.Accounts[i] })
		var logins []string
		for _, e := range Review(c, sitedata.Lists{}, time.Now()) {
			var names []string
			for _, mate := range e.Entries {
				names = append(names, mate.Name)
			}
			slices.Sort(names)
			logins = append(logins, fmt.Sprint(names))
		}
		slices.Sort(logins)
		if got := strings.Join(slices.Compact(logins), " "); got != want {
			t.Fatalf("the logins are %s", got)
		}
	}
}
