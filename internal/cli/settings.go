package cli

import (
	"cmp"

	"github.com/spf13/cobra"

	"keyturn/internal/audit"
	"keyturn/internal/plain"
	"keyturn/internal/survey"
	"keyturn/vault"
)

func (c *cli) settings() *cobra.Command {
	cmd := &cobra.Command{
		Use: "settings", Short: "Show or change your standing choices", Args: takes(0, 0),
		Example: "  keyturn settings\n  keyturn settings --default-days 730 --breaches no",
	}
	var assist, codes, breaches, lists, keyring vault.Consent
	days := cmd.Flags().Uint16("default-days", 0, "the rotation interval where neither you nor the site set one")
	choiceFlag(cmd, &breaches, "breaches", "let the app check for breaches weekly", vault.Granted, vault.Declined)
	choiceFlag(cmd, &lists, "site-lists", "let the app and scan fetch the site lists monthly", vault.Granted, vault.Declined)
	choiceFlag(cmd, &assist, "assist", "let the app fill in sites' forms in a browser window", vault.Granted, vault.Declined)
	choiceFlag(cmd, &codes, "codes", "let the app take TOTP codes from a linked manager", vault.Granted, vault.Declined)
	choiceFlag(cmd, &keyring, "keyring", "read linked keyring logins at each launch", vault.Granted, vault.Declined)
	return c.command(cmd, func([]string) error {
		open := c.reading
		changing := cmd.Flags().Changed("default-days") || cmp.Or(assist, codes, breaches, lists, keyring) != ""
		if changing {
			open = c.writingAloud
		}
		s, err := open()
		if err == nil && changing {
			err = s.Prefs.Configure(func(set *vault.Settings) {
				set.Assist = cmp.Or(assist, set.Assist)
				set.Codes = cmp.Or(codes, set.Codes)
				set.ListUpdates = cmp.Or(lists, set.ListUpdates)
				set.Breaches = cmp.Or(breaches, set.Breaches)
				set.Keyring = cmp.Or(keyring, set.Keyring)
				if cmd.Flags().Changed("default-days") {
					set.DefaultDays = int(*days)
				}
			})
		}
		if err != nil {
			return err
		}
		if lists == vault.Granted {
			c.note(survey.ListsNotice)
		}
		v, err := s.Ledger.View()
		if err != nil {
			return err
		}
		return table(c.Stdout, [][]string{
			{"default-days", plain.Count(audit.Interval(v.Settings), "day")},
			{"breaches", string(cmp.Or(v.Settings.Breaches, vault.Declined))},
			{"site-lists", string(cmp.Or(v.Settings.ListUpdates, vault.Declined))},
			{"assist", string(cmp.Or(v.Settings.Assist, vault.Declined))},
			{"codes", string(cmp.Or(v.Settings.Codes, vault.Declined))},
			{"keyring", string(cmp.Or(v.Settings.Keyring, vault.Declined))},
		})
	})
}
