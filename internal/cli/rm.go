package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"keyturn/internal/details"
	"keyturn/internal/hint"
	"keyturn/vault"
)

func (c *cli) rm() *cobra.Command {
	cmd := &cobra.Command{Use: "rm LOGIN", Short: "Delete an entry and its history from the vault", Example: "  keyturn rm shop.example"}
	yes := cmd.Flags().BoolP("yes", "y", false, "do not ask")
	return c.onAccount(cmd, func(t target, _ []string) error {
		if t.Pending != nil && *yes {
			return vault.ErrUnconfirmed // only a person may give up what could be the working password
		}
		if t.Resetting(c.Clock.Now()) && *yes {
			return hint.With(details.ErrResetExists, `give it up first with "keyturn reset cancel `+t.handle+`"`)
		}
		if !*yes {
			c.note(t.RemovalWarning(c.Clock.Now()))
			if err := c.confirm("Delete "+t.Label()+" and its history?", "--yes"); err != nil {
				return err
			}
		}
		if err := t.Ledger.Remove(t.ID); err != nil {
			return err
		}
		fmt.Fprintln(c.Stdout, "deleted", t.ID)
		return nil
	})
}
