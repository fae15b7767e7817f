package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
	"keyturn/internal/plain"
	"keyturn/internal/rotation/assist"
	"keyturn/vault"
)

func (c *cli) scan() *cobra.Command {
	cmd := &cobra.Command{
		Use: "scan", Short: "Find out what every login's site supports", Args: takes(0, 0),
		Long:    "Contact each login's site, without credentials, and keep the verdicts in the\nvault for a week. Sites that gave no answer are asked again.",
		Example: "  keyturn scan\n  keyturn scan --refresh",
	}
	refresh := cmd.Flags().Bool("refresh", false, "ignore the verdicts kept so far")
	return c.command(cmd, func([]string) error {
		s, v, err := c.current()
		if err != nil {
			return err
		}
		if s.Survey.ListsDue(v.Settings) {
			if err := s.Survey.RenewLists(c.ctx); err != nil {
				c.complain("warning", err)
			}
		}
		if err := c.withProgress("Checking sites", func(p ledger.Progress) error { return s.Survey.Scan(c.ctx, *refresh, p) }); err != nil {
			return err
		}
		if v, err = s.Ledger.View(); err != nil {
			return err
		}
		for _, it := range v.Logins() {
			if it.Method() == catalog.Unchecked {
				say(c.Stderr, "unknown: ", it.Name+": "+it.Site.SAPI.Reason)
			}
		}
		canAssist := v.Settings.Assist != vault.Declined && s.Assist.Available() == nil
		refusals := assist.RefusalsIn(v)
		n := v.CountMethods(func(it catalog.Item) bool { return canAssist && refusals.Offers(it) == nil })
		c.result(fmt.Sprintf("%s: %d automatic, %d assisted, %d manual, %d unknown; %d passkey-ready", plain.Count(len(v.Logins()), "login"),
			n.Automatic, n.Assisted, n.Manual, n.Unchecked, v.Tally.PasskeyReady))
		return nil
	})
}
