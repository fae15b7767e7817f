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
		return nil
	}
	c.result("changed the password of " + t.Label())
	c.note(r.Reason)
	v, err := t.Ledger.View()
	if err == nil {
		c.noteEntries(v, t.ID)
		c.remindUnlinked(v)
	}
	return err
}
