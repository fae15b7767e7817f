package cli

import (
	"github.com/spf13/cobra"
)

func (c *cli) reset() *cobra.Command {
	return c.group(&cobra.Command{
		Use: "reset", Short: "Reset a password by email, post or in person",
		Long: "Reset a password through a site's API when the old one is lost or refused.\nA reset is kept in the vault, so it can take days.",
		Example: `  keyturn reset start tax.example --channel postal
  keyturn reset status
  keyturn reset complete tax.example`,
	}, c.resetStart(), c.resetStatus(), c.resetComplete(), c.resetCancel())
}

func (c *cli) resetCancel() *cobra.Command {
	return c.onAccount(&cobra.Command{
		Use: "cancel LOGIN", Short: "Forget a reset; the site is not told", Example: "  keyturn reset cancel tax.example",
	}, func(t target, _ []string) error {
		if err := t.Resets.Cancel(t.ID); err != nil {
			return err
		}
		c.result("forgot the reset of " + t.Label())
		return nil
	})
}
