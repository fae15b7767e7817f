package audit

import (
	"testing"
	"time"

	"keyturn/internal/sitedata"
	"keyturn/vault"
)

func TestSiteBreached(t *testing.T) {
	lists := sitedata.Lists{Breaches: map[string]time.Time{"shop.example": ago(100)}}
	const finding = " [site-breached: shop.example lost passwords on 2026-02-21, after this one was set (source: Have I Been Pwned, haveibeenpwned.com)]"
	expect(t, review(lists,
		&vault.Account{URL: "a.example", Password: "shared", Changed: now}, &vault.Account{URL: "b.example", Password: "shared", Changed: now},
		&vault.Account{URL: "www.shop.example", Password: "1", Changed: ago(101)},
		&vault.Account{URL: "shop.example", Password: "2", Changed: ago(99)},
		&vault.Account{URL: "myshop.example", Password: "3", Changed: ago(101)},
		&vault.Account{URL: "pwned.example", Password: "4", Changed: now, Checks: vault.Checks{BreachCount: 1}},
	),
		"pwned.example [breached: seen 1 time in breaches, so attackers try it first]",
		"www.shop.example"+finding,
		"a.example [reused: same password as b.example]", "b.example [reused: same password as a.example]",
		"myshop.example", "shop.example")

	for name, c := range map[string]struct {
		account         vault.Account
		due, mayPredate bool
	}{
		"no date at all":        {vault.Account{Password: "1"}, false, true},
		"imported since":        {vault.Account{Password: "1", UnchangedSince: ago(5)}, false, true},
		"imported before":       {vault.Account{Password: "1", UnchangedSince: ago(101)}, true, false},
		"changed since":         {vault.Account{Password: "1", Changed: ago(5), UnchangedSince: ago(101)}, false, false},
		"dismissed":             {vault.Account{Password: "1", Changed: ago(101), Dismissed: []string{"site-breached"}}, false, false},
		"there is none to leak": {vault.Account{}, false, false},
	} {
		c.account.URL = "shop.example"
		e := Review(&vault.Contents{Accounts: []*vault.Account{&c.account}}, lists, now)[0]
		if e.Due() != c.due || (e.DescribeSiteBreach() != "") != c.mayPredate {
			t.Errorf("%s: findings %v, and %q", name, e.Findings, e.DescribeSiteBreach())
		}
	}
}

func TestAFormerGroupIsPerhapsOneLoginAndNoReuse(t *testing.T) {
	lists := sitedata.Lists{Former: map[string]string{"was.example": "w", "were.example": "w"}}
	account := func(url, user, password string) *vault.Account {
		return &vault.Account{URL: url, Username: user, Password: password, Changed: now}
	}
	c := &vault.Contents{}
	c.Add(account("www.was.example", "me", "1"))
	c.Add(account("were.example", "ME", "1"))
	if e := Review(c, lists, now); e[0].Kinship(e[1], lists) != Perhaps || e[0].Login == e[1].Login || e[0].Due() || e[1].Due() {
		t.Errorf("kinship %d, findings %v", e[0].Kinship(e[1], lists), e[0].Findings)
	}
	expect(t, review(lists, account("was.example", "me", "1"), account("were.example", "me", "1"), account("tenant.were.example", "me", "1")),
		"tenant.were.example [reused: same password as was.example, were.example, which may be the same login]",
		"was.example [reused: same password as tenant.were.example, which may be the same login]", "were.example [reused: same password as tenant.were.example, which may be the same login]")
	expect(t, review(lists, account("was.example", "me", "1"), account("were.example", "you", "1")),
		"was.example [reused: same password as were.example]", "were.example [reused: same password as was.example]")
}
