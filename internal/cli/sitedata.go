package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"keyturn/internal/survey"
)

func (c *cli) sitedata() *cobra.Command {
	const example = "  keyturn sitedata update\n  keyturn sitedata update --from ~/lists"
	update := &cobra.Command{
		Use: "update", Short: "Fetch the site lists", Args: takes(0, 0), Example: example,
		Long: "Fetch the public lists of change pages, password rules, shared logins and passkey\nsites, whole, and check each against its pinned SHA-256.",
	}
	from := update.Flags().String("from", "", "take the files from `DIR` instead of downloading them")
	return c.group(&cobra.Command{Use: "sitedata", Short: "Manage the public site lists", Example: example}, c.command(update, func([]string) error {
		s := c.workflows(nil)
		if *from == "" {
			c.note(survey.ListsNotice)
		}
		if err := s.Survey.UpdateLists(c.ctx, *from); err != nil {
			return err
		}
		fmt.Fprintln(c.Stdout, "the site lists are verified and in use")
		return nil
	}))
}
