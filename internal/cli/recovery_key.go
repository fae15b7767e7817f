package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"keyturn/internal/hint"
	"keyturn/vault"
)

func (c *cli) recoveryKey() *cobra.Command {
	return c.command(&cobra.Command{
		Use: "recovery-key", Short: "Print the key that opens the vault", Args: takes(0, 0),
		Long:    "Print the vault's key. With it, restore brings the vault back on any machine,\nand the stock age tool can read it.",
		Example: "  keyturn recovery-key",
	}, func([]string) error {
		v, err := c.openVault()
		if errors.Is(err, vault.ErrNoVault) {
			return hint.With(err, `it is made when you first run "keyturn", or add or import a login`)
		} else if err != nil {
			return err
		}
		fmt.Fprintln(c.Stdout, v.RecoveryKey())
		c.note("Whoever has this key and the vault file has all your passwords. Keep it away from this machine: on paper, or in your password manager.")
		return nil
	})
}
