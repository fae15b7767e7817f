package cli

import (
	"github.com/spf13/cobra"
)

func (c *cli) unlink() *cobra.Command {
	cmd := &cobra.Command{
		Use: "unlink NAME", Short: "End the link to a password manager", Args: takes(1, 1),
		Long:    "End a link. The manager is left as it is, and its entries stay in the vault.\n\"keyturn link\" lists the names.",
		Example: "  keyturn unlink keepass --forget",
	}
	forget := cmd.Flags().Bool("forget", false, "delete the entries that hold nothing the manager lacks")
	return c.command(cmd, func(args []string) error {
		s, err := c.reading()
		if err != nil {
			return err
		}
		result, err := s.Managers.Unlink(c.ctx, args[0], *forget)
		if err != nil {
			return err
		}
		c.result(result.Describe(args[0]))
		if *forget && result.Kept > 0 {
			c.note(`Those kept have a history, a setting or a password that the manager lacks, or are not from it alone. "keyturn rm LOGIN" deletes one.`)
		}
		return nil
	})
}
