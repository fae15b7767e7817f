package cli

import "github.com/spf13/cobra"

func (c *cli) demo() *cobra.Command {
	return c.command(&cobra.Command{
		Use: "demo", Short: "Practise on throw-away logins and sites", Args: takes(0, 0),
		Long:    "Run the app on a throw-away vault, with practice sites served on this machine.\nIt touches neither your vault nor the network, and leaves nothing behind.",
		Example: "  keyturn demo",
	}, func([]string) error {
		if c.Demo == nil {
			return errNoScreen
		}
		return c.Demo(c.ctx, c.locale())
	})
}
