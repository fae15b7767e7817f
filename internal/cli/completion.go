package cli

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"
)

// completeAccounts offers account names. It never prompts: a vault that needs
// a passphrase gives none.
func (c *cli) completeAccounts(_ *cobra.Command, _ []string, prefix string) (names []string, _ cobra.ShellCompDirective) {
	c.Terminal = nil
	if s, err := c.reading(); err == nil {
		if v, err := s.Ledger.View(); err == nil {
			names = slices.DeleteFunc(v.Handles(), func(name string) bool { return !strings.HasPrefix(name, prefix) })
		}
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}

func (c *cli) completeAccount(cmd *cobra.Command, args []string, prefix string) ([]string, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	return c.completeAccounts(cmd, args, prefix)
}
