package cli

import (
	"keyturn/internal/ledger"
)

// conclude ends a command that settles one account.
func (c *cli) conclude(t target, r ledger.Result) error {
	if err := resultError(r, t.handle); err != nil {
		return err
	}
	if r.Outcome != ledger.Changed {
		c.result("kept the old password of " + t.Label() + "; the other is in its history")
		c.offerOther(t)
		return nil
	}
	c.result("changed the password of " + t.Label())
	c.note(r.Reason)
	v, err := t.Ledger.View()
	if err != nil {
		return err
	}
	if now, ok := v.Item(t.ID); ok && !now.Assist.Proved && t.Password != "" {
		c.offerOther(t)
	}
	c.noteEntries(v, t.ID)
	c.remindUnlinked(v)
	return nil
}

// offerOther says how to take back an answer about which of two passwords works.
func (c *cli) offerOther(t target) {
	if t.Pending != nil {
		c.note(`If it is the other that works, "keyturn edit ` + t.handle + ` --restore 1" makes that current.`)
	}
}
