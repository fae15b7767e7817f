package cli

import (
	"fmt"

	"keyturn/internal/rotation"
)

// conclude ends a command that settles one account.
func (c *cli) conclude(t target, r rotation.Result) error {
	if err := resultError(r, t.handle); err != nil {
		return err
	}
	if r.Outcome != rotation.Changed {
		fmt.Fprintln(c.Stdout, "kept the old password of "+t.Label()+"; the other is in its history")
		return nil
	}
	fmt.Fprintln(c.Stdout, "changed the password of "+t.Label())
	c.note(r.Reason)
	v, err := t.View()
	if err == nil {
		c.noteEntries(v, t.ID)
		c.remindHandBack(v)
	}
	return err
}
