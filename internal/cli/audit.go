package cli

import (
	"cmp"
	"slices"

	"github.com/spf13/cobra"

	"keyturn/internal/audit"
	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
	"keyturn/internal/plain"
	"keyturn/internal/workflow"
	"keyturn/vault"
)

func (c *cli) audit() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use: "audit", Short: "Report breached, reused, weak and stale passwords", Args: takes(0, 0),
		Long:    "Count what is wrong, then give the reasons. It exits 4 if there is any finding,\nan unknown age included. Only --breaches uses the network.",
		Example: "  keyturn audit\n  keyturn audit --breaches --json",
	}
	breaches := cmd.Flags().Bool("breaches", false, "also ask Pwned Passwords, which sees 5 digits of each hash")
	jsonFlag(cmd, &asJSON)
	return c.command(cmd, func([]string) error {
		s, v, err := c.current()
		if err != nil {
			return err
		}
		if err := c.withProgress("Rating passwords", func(p ledger.Progress) error { return s.Survey.Score(c.ctx, p) }); err != nil {
			return err
		}
		var breachErr error
		if *breaches && len(v.Items) > 0 {
			breachErr = c.checkBreaches(s, v.Settings.Breaches)
		}
		if v, err = s.Ledger.View(); err != nil {
			return err
		}
		items := slices.DeleteFunc(slices.Clone(v.Items), func(it catalog.Item) bool { return len(it.Findings) == 0 })
		if asJSON {
			err = c.records(items)
		} else {
			printAudit(c.Stdout, v)
		}
		if n := v.Tally.BreachUnchecked; n > 0 && !*breaches {
			c.note(plain.Count(n, "password") + " not checked for breaches; --breaches does that.")
		}
		if err != nil || len(items) == 0 {
			return cmp.Or(err, breachErr)
		}
		return exitError{exitFindings, breachErr}
	})
}

func (c *cli) checkBreaches(s *workflow.Set, consent vault.Consent) error {
	if consent == vault.NotAsked {
		c.note(audit.BreachNotice + ` The app will now do this weekly; "keyturn settings --breaches no" stops that.`)
		if err := s.Prefs.Configure(func(set *vault.Settings) { set.Breaches = vault.Granted }); err != nil {
			return err
		}
	}
	return c.withProgress("Checking breaches", func(p ledger.Progress) error { return s.Survey.CheckBreaches(c.ctx, p) })
}
