package cli

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"keyturn/internal/exchange"
	"keyturn/internal/plain"
)

func (c *cli) show() *cobra.Command {
	var reveal, asJSON bool
	cmd := &cobra.Command{
		Use: "show LOGIN", Short: "Show one login",
		Example: "  keyturn show shop.example\n  keyturn show me@shop.example --reveal --json",
	}
	cmd.Flags().BoolVar(&reveal, "reveal", false, "also print its passwords, past ones included")
	jsonFlag(cmd, &asJSON)
	return c.onAccount(cmd, func(t target, _ []string) error {
		switch {
		case asJSON && reveal:
			return plain.WriteJSON(c.Stdout, exchange.Revealed(t.Item))
		case asJSON:
			return plain.WriteJSON(c.Stdout, exchange.Record(t.Item))
		}
		secret := func(password string) string {
			switch {
			case password == "":
				return "not known"
			case reveal:
				return plain.Secret(password)
			}
			return "hidden; pass --reveal"
		}
		w := c.Stdout
		c.result(t.Label())
		field(w, "id", t.ID)
		field(w, "title", plain.Text(t.Title))
		field(w, "address", t.URL)
		field(w, "same login", strings.Join(t.OtherNames(), ", "))
		field(w, "your page", t.ChangeURL)
		secretField(w, "password", secret(t.Password))
		if t.Pending != nil {
			field(w, "unconfirmed", t.Doubt())
			field(w, "how far", t.HowFar())
			secretField(w, "new password", secret(t.Pending.Password))
		}
		field(w, "changed", t.DescribeAge())
		field(w, "tested", t.DescribeSignIn())
		for _, f := range t.Findings {
			field(w, f.Kind.Words(), f.Reason)
		}
		if t.Conflict {
			field(w, "conflict", "its site and username are also saved with another password; "+`"keyturn verify `+t.ID+`" tests this one`)
			field(w, "this one", t.Traits())
		}
		field(w, "breaches", t.DescribeBreaches())
		field(w, "site breach", t.DescribeSiteBreach())
		field(w, "linked", t.LinkState())
		if !t.Site.Checked.IsZero() {
			printVerdicts(w, t.Site, t.Listing())
		}
		for i, past := range slices.Backward(t.History) {
			state := "earlier"
			if !past.Accepted {
				state = "not accepted"
			}
			secretField(w, state, fmt.Sprintf("%d: %s  %s", len(t.History)-i, past.Until.Format(time.DateOnly), secret(past.Password)))
		}
		return nil
	})
}
