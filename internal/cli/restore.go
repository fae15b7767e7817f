package cli

import (
	"strings"

	"github.com/spf13/cobra"

	"keyturn/internal/plain"
	"keyturn/vault"
)

func (c *cli) restore() *cobra.Command {
	cmd := &cobra.Command{
		Use: "restore", Short: "Put a lost key back, or recover a damaged vault", Args: takes(0, 0),
		Long:    "Read the recovery key from a prompt or standard input, and put it back in the OS\nkeyring, or under a passphrase where there is none.",
		Example: "  keyturn restore\n  keyturn restore --previous",
	}
	previous := cmd.Flags().Bool("previous", false, "replace a damaged vault file with the last good copy")
	passphrase := cmd.Flags().Bool("passphrase", false, "keep the key under a new passphrase, not in the keyring")
	return c.command(cmd, func([]string) error {
		var v *vault.Vault
		var err error
		if *previous {
			v, err = c.restorePrevious()
		} else {
			v, err = c.restoreKey(*passphrase)
		}
		if err != nil {
			return err
		}
		contents, err := v.Load()
		if err == nil {
			c.result("the vault is restored, with " + plain.Count(len(contents.Accounts), "entry"))
		}
		return err
	})
}

func (c *cli) restorePrevious() (*vault.Vault, error) {
	v, err := c.openVault()
	if err != nil {
		return nil, err
	}
	aside, err := v.RestorePrevious()
	if aside != "" {
		c.note("The damaged file is now " + aside + ".")
	}
	if err == nil {
		c.note("The last write may be undone. No password that a site may hold is lost, but its change may need resolving again.")
	}
	return v, err
}

func (c *cli) restoreKey(wantPassphrase bool) (*vault.Vault, error) {
	key, err := c.requiredSecret("recovery key")
	for err == nil && strings.HasPrefix(key, "#") { // the comments of an age key file
		key, err = c.requiredSecret("recovery key")
	}
	if err != nil {
		return nil, err
	}
	return c.storingKey(wantPassphrase, func(cfg vault.Config) (*vault.Vault, error) { return vault.Restore(cfg, key) })
}
