package cli

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"keyturn/internal/clock"
	"keyturn/internal/ledger"
	"keyturn/internal/site"
)

func (c *cli) add() *cobra.Command {
	cmd := &cobra.Command{
		Use: "add URL USERNAME", Short: "Add a login", Args: takes(2, 2), ValidArgsFunction: cobra.NoFileCompletions,
		Long:    "Add a login. Its password is asked for, or read with --password-stdin.\nIt may be left unknown, to be set by a reset.",
		Example: "  keyturn add shop.example me --changed 2025-03-01\n  pass show shop | keyturn add shop.example me --password-stdin",
	}
	fromStdin := cmd.Flags().Bool("password-stdin", false, "read the password from standard input")
	changed := cmd.Flags().String("changed", "", "the `DATE` of the last change, as YYYY-MM-DD")
	return c.command(cmd, func(args []string) error {
		date, err := clock.ParseDate(*changed)
		if err := cmp.Or(err, site.CheckAddress(args[0])); err != nil {
			return asUsage(err)
		}
		s, err := c.writingAloud()
		if err != nil {
			return err
		}
		var password string
		switch {
		case *fromStdin:
			password, err = c.requiredSecret("password")
		case c.Terminal != nil:
			password, err = c.secret("Password (empty if you do not know it)")
		}
		if err != nil {
			return err
		}
		id, err := s.Ledger.Add(ledger.Edit{URL: &args[0], Username: &args[1], Password: &password, Changed: &date})
		if err != nil {
			return err
		}
		fmt.Fprintln(c.Stdout, "added", id)
		if password == "" {
			c.note(`No password is saved with it; "keyturn edit --password-stdin ` + id + `" adds one.`)
		}
		return nil
	})
}
