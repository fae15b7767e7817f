package cli

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"keyturn/internal/exchange"
	"keyturn/internal/ledger"
	"keyturn/internal/plain"
	"keyturn/internal/transfer/format"
)

func jsonFlag(cmd *cobra.Command, asJSON *bool) {
	cmd.Flags().BoolVar(asJSON, "json", false, "print JSON")
}

func (c *cli) list() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use: "list [QUERY]", Short: "List accounts, most urgent first", Args: takes(0, 1), ValidArgsFunction: c.completeAccount,
		Example: "  keyturn list\n  keyturn list shop --json",
	}
	jsonFlag(cmd, &asJSON)
	return c.command(cmd, func(args []string) error {
		_, v, err := c.current()
		if err != nil {
			return err
		}
		matches := ledger.Search(strings.Join(args, " "))
		items := slices.DeleteFunc(slices.Clone(v.Items), func(it ledger.Item) bool { return !matches(it) })
		if n := v.Tally.Unscored; n > 0 {
			c.note(plain.Count(n, "password") + ` not rated yet; "keyturn audit" does that.`)
		}
		switch {
		case asJSON:
			return c.records(items)
		case len(v.Items) == 0:
			c.note(`No accounts yet. Bring them in with "keyturn import FILE" or "keyturn add URL USERNAME".`)
			return nil
		case len(items) == 0:
			c.note("No account matches.")
			return nil
		}
		rows := [][]string{{"ID", "SITE", "USERNAME", "AGE", "PROBLEM"}}
		for _, it := range items {
			var problems []string
			if it.Pending != nil {
				problems = append(problems, "unconfirmed")
			}
			for _, f := range it.Findings {
				problems = append(problems, string(f.Kind))
			}
			rows = append(rows, []string{it.ID, it.Name, plain.Text(it.Username), it.ShortAge(), strings.Join(problems, ", ")})
		}
		return table(c.Stdout, rows)
	})
}

func (c *cli) records(items []ledger.Item) error {
	records := make([]format.Record, len(items))
	for i, it := range items {
		records[i] = exchange.Record(it)
	}
	return plain.WriteJSON(c.Stdout, records)
}
