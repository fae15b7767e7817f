package catalog

import (
	"fmt"
	"slices"
	"testing"

	"keyturn/vault"
)

const appHash = "android://aGFzaA==@"

func app(pkg, title, password string) *vault.Account {
	return &vault.Account{URL: appHash + pkg + "/", Title: title, Username: "me", Password: password}
}

func TestWhichPairsAreLikelyOneLogin(t *testing.T) {
	web := func(address, password string) *vault.Account { return saved(address, "me", password) }
	for name, test := range map[string]struct {
		accounts []*vault.Account
		want     []string
	}{
		"an app that names its site": {
			[]*vault.Account{web("lyft.example", "1"), app("com.lyft.android", "lyft.example", "1")},
			[]string{"[x] the site lyft.example, the Android app com.lyft.android"},
		},
		"hosts below a site, with a password of their own": {
			[]*vault.Account{web("www.shop.example", "1"), web("mail.shop.example", "1"), web("eu.shop.example", "1")},
			[]string{"[x] the site www.shop.example, the site eu.shop.example", "[x] the site www.shop.example, the site mail.shop.example"},
		},
		"a host below a site, with a password that is used elsewhere": {
			[]*vault.Account{web("shop.example", "1"), web("mail.shop.example", "1"), web("other.example", "1")},
			[]string{"[ ] the site shop.example, the site mail.shop.example"},
		},
		"two tenants": {
			[]*vault.Account{web("acme.host.example", "1"), web("globex.host.example", "1")},
			[]string{"[ ] the site acme.host.example, the site globex.host.example"},
		},
		"two ports": {
			[]*vault.Account{web("nas.lan:8000", "1"), web("nas.lan:9002", "1")},
			[]string{"[ ] port 8000 of nas.lan, port 9002 of nas.lan"},
		},
		"an app that fits two tenants": {
			[]*vault.Account{web("a.chat.example", "1"), web("b.chat.example", "1"), app("example.chat.mobile", "", "1")},
			[]string{
				"[ ] the site a.chat.example, the site b.chat.example",
				"[ ] the site a.chat.example, the Android app example.chat.mobile",
				"[ ] the site b.chat.example, the Android app example.chat.mobile",
			},
		},
		"other passwords": {[]*vault.Account{web("shop.example", "1"), web("mail.shop.example", "2")}, nil},
	} {
		r, _ := catalogOf(t, test.accounts...)
		v, err := r.View()
		check(t, err)
		var got []string
		for _, p := range v.AllPairs() {
			of, other := p.Sides()
			got = append(got, map[bool]string{true: "[x] ", false: "[ ] "}[p.Likely]+of+", "+other)
		}
		if !slices.Equal(got, test.want) {
			t.Errorf("%s: got %q, want %q", name, got, test.want)
		}
	}
}

func TestReuseWithinAPossiblePairRanksLastAndIsAQuestion(t *testing.T) {
	weak := saved("weak.example", "me", "3")
	weak.Checks.Strength = 1
	_, c := catalogOf(t,
		saved("google.com", "me", "1"), saved("mail.google.com", "me", "1"), saved("docs.google.com", "me", "1"),
		saved("a.example", "me", "2"), saved("b.example", "me", "2"), weak, saved("fine.example", "me", "4"))
	var got []string
	for _, it := range c.Queue(10) {
		got = append(got, it.SiteName+": "+it.Problems())
	}
	want := []string{
		"a.example: reused ×2", "b.example: reused ×2", "weak.example: weak",
		"google.com: one login?", "docs.google.com: one login?", "mail.google.com: one login?",
	}
	if !slices.Equal(got, want) {
		t.Errorf("the queue is %q, want %q", got, want)
	}
	if len(c.Groups) != 2 || c.Groups[0].InDoubt() || !c.Groups[1].InDoubt() {
		t.Errorf("the groups are %v", c.Groups)
	}
}

func TestNextIsTheFirstInLine(t *testing.T) {
	r, c := catalogOf(t,
		saved("a.example", "me", "many"), saved("b.example", "me", "many"), saved("c.example", "me", "many"),
		saved("paypal.com", "me", "few"), saved("d.example", "me", "few"))
	for _, c := range []*Catalog{c, present(t, r, Order{By: BySite})} {
		start := c.Start()
		if start.Advice != "change me at paypal.com: reused ×2" || start.First.ID != c.Queue(1)[0].ID {
			t.Errorf("by %v it says %q, and the queue begins with %s", c.Order, start.Advice, c.Queue(1)[0].SiteName)
		}
	}
	if first := c.Rows(c.Start().Query).At(0); first.SiteName != "paypal.com" {
		t.Errorf("its rows begin with %s", first.SiteName)
	}
}

func TestATitleIsShownWhereTheAddressSaysLittle(t *testing.T) {
	for _, test := range []struct{ url, title, want string }{
		{"http://127.0.0.1:48732/login", "Team wiki", "Team wiki (127.0.0.1:48732)"},
		{"https://nas.lan", "Photos\x1b[2J", "Photos (nas.lan)"},
		{"http://192.168.1.1", "192.168.1.1", "192.168.1.1"},
		{"http://192.168.1.1", "", "192.168.1.1"},
		{"https://www.shop.example", "My bank", "shop.example"},
		{appHash + "com.shop/", "shop.example", "shop.example (app)"},
	} {
		r, c := catalogOf(t, &vault.Account{URL: test.url, Title: test.title, Password: "1"})
		if got := sitesOf(c.Rows(Query{})); got != test.want {
			t.Errorf("%s is listed as %q, want %q", test.url, got, test.want)
		}
		v, err := r.View()
		check(t, err)
		if _, err := v.Find(test.want); err != nil {
			t.Errorf("%q: %v", test.want, err)
		}
	}
}

func TestWhatEachManagerLacks(t *testing.T) {
	changed := func(address, source string) *vault.Account {
		return &vault.Account{URL: address, Username: "me", Password: "new " + source, Source: source, HandBack: true}
	}
	r, _ := catalogOf(t, changed("a.example", "firefox"), changed("www.a.example", "firefox"), changed("b.example", "firefox"),
		changed("c.example", ""), saved("d.example", "me", "old"))
	v, err := r.View()
	check(t, err)
	const want = "[2 new passwords are not yet in Firefox 1 new password is not yet in your password manager]"
	if got := fmt.Sprint(v.Lacking()); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
