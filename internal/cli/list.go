package cli

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"keyturn/internal/catalog"
	"keyturn/internal/exchange"
	"keyturn/internal/plain"
	"keyturn/internal/transfer/format"
)

func jsonFlag(cmd *cobra.Command, asJSON *bool) {
	cmd.Flags().BoolVar(asJSON, "json", false, "print JSON")
}

func (c *cli) list() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use: "list [QUERY]", Short: "List logins, most urgent first", Args: takes(0, 1), ValidArgsFunction: c.completeAccount,
		Long:    "List logins, most urgent first. A login that is saved under several addresses\nhas one row; in JSON each of its entries has an object.",
		Example: "  keyturn list --due\n  keyturn list shop --json",
	}
	due := cmd.Flags().Bool("due", false, "only those that are due, or have an unconfirmed change")
	jsonFlag(cmd, &asJSON)
	return c.command(cmd, func(args []string) error {
		_, v, err := c.current()
		if err != nil {
			return err
		}
		query := strings.Join(args, " ")
		matches := catalog.Search(query)
		wanted := func(it catalog.Item) bool { return matches(it) && (!*due || it.NeedsChange()) }
		if n := v.Tally.Unscored; n > 0 {
			c.note(plain.Count(n, "password") + ` not rated yet; "keyturn audit" does that.`)
		}
		if asJSON {
			return c.records(slices.DeleteFunc(slices.Clone(v.Items), func(it catalog.Item) bool { return !wanted(it) }))
		}
		switch logins := v.LoginsWith(wanted); {
		case len(logins) > 0:
			rows := [][]string{{"ID", "SITE", "USERNAME", "AGE", "PROBLEM"}}
			for _, it := range logins {
				rows = append(rows, []string{it.ID, it.SiteName, plain.Text(it.Username), it.ShortAge(), problemsOf(it)})
			}
			return table(c.Stdout, rows)
		case len(v.Items) == 0:
			c.note(`No logins yet. Bring them in with "keyturn import FILE" or "keyturn add URL USERNAME".`)
		case query == "":
			c.note("Nothing is due.")
		case slices.ContainsFunc(v.Items, matches):
			c.note("No login that matches is due.")
		default:
			c.note("No login matches.")
			c.near(v.Near(query))
		}
		return nil
	})
}

func problemsOf(it catalog.Item) string {
	var state string
	switch {
	case it.Pending != nil:
		state = "unconfirmed"
	case it.FailedSignIn():
		state = "sign-in failed"
	case it.Ignored:
		state = "ignored"
	case it.Snoozed:
		state = "snoozed"
	case it.Password == "":
		state = "no password"
	}
	return strings.Trim(state+", "+it.Problems(), ", ")
}

func (c *cli) records(items []catalog.Item) error {
	records := make([]format.Record, len(items))
	for i, it := range items {
		records[i] = exchange.Record(it)
	}
	return plain.WriteJSON(c.Stdout, records)
}
