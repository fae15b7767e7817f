package vault

import (
	"crypto/rand"
	"fmt"
	"testing"
)

// BenchmarkVault loads, and changes one password in, 10,000 scanned accounts.
func BenchmarkVault(b *testing.B) {
	cfg := Config{Dir: b.TempDir(), Keyring: &mapKeyring{keys: map[string]string{}}}
	v, err := Create(cfg)
	check(b, err)
	check(b, v.Update(func(c *Contents) error {
		c.Sites = map[string]*Site{}
		for i := range 10_000 {
			url, absent := fmt.Sprintf("https://site%d.example", i), Verdict{Status: "absent", Reason: "the site answered 404"}
			c.Add(&Account{URL: url, Username: fmt.Sprintf("user%d@mail.example", i), Password: rand.Text(), UnchangedSince: now, Checks: Checks{Strength: 5}})
			c.Sites[url] = &Site{Checked: now, Change: absent, Passkeys: absent, SAPI: absent}
		}
		return nil
	}))
	b.Run("load", func(b *testing.B) {
		for b.Loop() {
			v, err := Open(cfg)
			check(b, err)
			_, err = v.Load()
			check(b, err)
		}
	})
	b.Run("save", func(b *testing.B) {
		for b.Loop() {
			check(b, v.Update(func(c *Contents) error { c.Accounts[0].Password = rand.Text(); return nil }))
		}
	})
}
