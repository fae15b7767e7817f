package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
	"keyturn/internal/plain"
)

func (c *cli) scan() *cobra.Command {
	cmd := &cobra.Command{
		Use: "scan", Short: "Find out what every account's site supports", Args: takes(0, 0),
		Long:    "Contact each account's site, without credentials, and keep the verdicts in the\nvault for a week. Sites that gave no answer are asked again.",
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
		t := v.Tally
		c.result(fmt.Sprintf("%s: %d automatic, %d guided, %d unknown; %d passkey-ready", plain.Count(len(v.Logins()), "login"),
			t.Methods[catalog.Automatic], t.Methods[catalog.Manual], t.Methods[catalog.Unchecked], t.PasskeyReady))
		return nil
	})
}
