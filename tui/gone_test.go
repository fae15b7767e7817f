package tui

import (
	"testing"

	"keyturn/internal/catalog"
	"keyturn/vault"
)

// withoutAPI returns the demo with a verdict on bank.example that is out of date.
func withoutAPI(t *testing.T) *driver {
	d := driveDemo(t)
	check(t, d.Vault.Update(func(c *vault.Contents) error {
		found := c.Sites["https://bank.example"]
		found.APIBase, found.PolicyEndpoint = "https://bank.example/gone/v1", ""
		return nil
	}))
	return d
}

func TestAnAPIThatHasGoneLeadsToAGuidedChange(t *testing.T) {
	d := withoutAPI(t).goTo("bank").hit("enter")
	d.until("a guided change", func() bool { _, ok := d.ui.Top().(*manual); return ok })

	d = withoutAPI(t)
	d.runner.runOver([]catalog.Item{d.account("bank.example")}, true)
	d.see("1 automatic").hit("enter").see("up next").hit("enter")
	d.until("a guided change in the run", func() bool { _, ok := d.ui.Top().(*manual); return ok })
}
