package cli

import (
	"github.com/spf13/cobra"
)

func (c *cli) logout() *cobra.Command {
	return c.onAccount(&cobra.Command{
		Use: "logout LOGIN", Short: "Forget a login's token", Example: "  keyturn logout tax.example",
		Long: "Forget a login's token. To revoke it as well, use the site's own settings.",
	}, func(t target, _ []string) error {
		if err := t.SAPI.Logout(t.ID); err != nil {
			return err
		}
		c.result("no token is kept for " + t.Label())
		return nil
	})
}
