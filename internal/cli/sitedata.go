package cli

import (
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"keyturn/internal/plain"
	"keyturn/internal/sitedata"
	"keyturn/internal/survey"
)

func (c *cli) sitedata() *cobra.Command {
	const example = "  keyturn sitedata update\n  keyturn sitedata update --from ~/lists"
	update := &cobra.Command{
		Use: "update", Short: "Fetch the site lists", Args: takes(0, 0), Example: example,
		Long: "Fetch the newest public lists of change pages, password rules, shared logins,\npasskey sites and breached sites, whole. A faulty entry is dropped; where a whole\n" +
			"list fails, the last good copy stays. It exits 1 if it gets none.\n\n\"keyturn settings --site-lists yes\" has the app and scan do this monthly.",
	}
	from := update.Flags().String("from", "", "take any of the files from `DIR` instead")
	return c.group(&cobra.Command{Use: "sitedata", Short: "Manage the public site lists", Example: example}, c.command(update, func([]string) error {
		s := c.workflows(nil)
		if *from == "" && !c.offline {
			c.note(survey.ListsNotice)
		}
		outcomes, err := s.Survey.UpdateLists(c.ctx, *from)
		var rows [][]string
		for _, o := range outcomes {
			if o.Problem != nil && err == nil {
				c.note("warning: " + o.Warning())
			}
			if o.Dropped > 0 {
				c.note("warning: " + o.Title + ": left out " + plain.Count(o.Dropped, "faulty row"))
			}
			if o.From == sitedata.Missing {
				rows = append(rows, []string{o.Title, "", string(o.From)})
			} else {
				rows = append(rows, []string{o.Title, fmt.Sprintf("%4d", o.Entries), string(o.From), o.Credit})
			}
		}
		return cmp.Or(table(c.Stdout, rows), err)
	}))
}
