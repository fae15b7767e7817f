package cli

import (
	"github.com/spf13/cobra"

	"keyturn/internal/hint"
	"keyturn/internal/ledger"
	"keyturn/internal/plain"
	"keyturn/internal/rotation/api"
)

func (c *cli) resolve() *cobra.Command {
	cmd := &cobra.Command{
		Use: "resolve ACCOUNT", Short: "Settle an unconfirmed change",
		Long:    "Say which of two passwords works after a change whose outcome is unknown.\nThe other stays in the account's history.",
		Example: "  keyturn resolve shop.example\n  keyturn resolve shop.example --ask-site\n  keyturn resolve shop.example --keep new",
	}
	var keep string
	choiceFlag(cmd, &keep, "keep", "the password that works", "new", "old")
	askSite := cmd.Flags().Bool("ask-site", false, "let the site's API prove it, trying a saved password at most twice")
	cmd.MarkFlagsMutuallyExclusive("keep", "ask-site")
	return c.onAccount(cmd, func(t target, _ []string) error {
		t.Item = t.lead
		switch {
		case t.Pending == nil:
			return ledger.ErrNothingPending
		case *askSite:
			return c.conclude(t, c.prove(t))
		case keep != "":
			return c.conclude(t, t.Ledger.Resolve(c.ctx, t.ID, t.Pending.Password, keep == "new"))
		case c.Terminal == nil:
			return usage("there is no terminal to ask on", `pass --keep new, --keep old or --ask-site; "keyturn show --reveal `+t.handle+`" prints both passwords`)
		}
		return c.askWhichWorks(t)
	})
}

func (c *cli) prove(t target) ledger.Result {
	waits := &countdown{cli: c}
	defer waits.stop()
	return t.SAPI.Prove(c.ctx, t.ID, waits.of(t.Name))
}

func (c *cli) askWhichWorks(t target) error {
	c.note("A change of " + t.Label() + " is unconfirmed: " + t.Doubt() + ". Sign in with the new password to see which works.")
	for canProve := api.CanProve(t.Item); ; {
		question := "[r]eveal both, [n]ew works, [o]ld works, or [l]ater?"
		if canProve {
			question = "[a]sk the site, " + question
		}
		switch answer, err := c.ask(question); {
		case err != nil, answer == "", answer == "l", answer == "later":
			return exitError{exitUnconfirmed, hint.New("the change is still unconfirmed", "both passwords stay saved until you resolve it")}
		case answer == "r", answer == "reveal":
			secretField(c.Stderr, "old", plain.Secret(t.Password))
			secretField(c.Stderr, "new", plain.Secret(t.Pending.Password))
		case answer == "n", answer == "new", answer == "o", answer == "old":
			return c.conclude(t, t.Ledger.Resolve(c.ctx, t.ID, t.Pending.Password, answer[0] == 'n'))
		case canProve && (answer == "a" || answer == "ask"):
			r := c.prove(t)
			if r.Err == nil {
				return c.conclude(t, r)
			}
			c.complain("warning", r.Err)
			canProve = false
		}
	}
}
