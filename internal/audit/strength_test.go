package audit

import (
	"testing"

	"keyturn/internal/sitedata"
	"keyturn/vault"
)

func TestStrengthsThatWereCountedByByteAreCorrected(t *testing.T) {
	strong := &vault.Account{URL: "a.example", Password: "Tööpäev7#Kxm29Qz!", Changed: now, Checks: vault.Checks{Strength: 1}}
	weak := &vault.Account{URL: "b.example", Password: "ööööööööö", Changed: now, Checks: vault.Checks{Strength: 5}}
	ascii := &vault.Account{URL: "c.example", Password: "vK8#pq2-Lz7w!Ry4", Changed: now, Checks: vault.Checks{Strength: 5}}
	expect(t, review(sitedata.Lists{}, strong, weak, ascii), "b.example [weak: easy to guess (strength 0 of 4)]", "a.example", "c.example")

	c := &vault.Contents{Accounts: []*vault.Account{strong, weak, ascii}}
	unscored := Unscored(c)
	for i, strength := range Strengths(t.Context(), unscored, nil) {
		SetStrength(unscored[i], strength)
	}
	if len(unscored) != 2 || len(Unscored(c)) > 0 || strong.Checks.Strength != 5 || weak.Checks.Strength != 1 {
		t.Errorf("%d were rated again, as %+v and %+v", len(unscored), strong.Checks, weak.Checks)
	}
}
