package cli

import (
	"errors"

	"github.com/spf13/cobra"

	"keyturn/internal/catalog"
	"keyturn/internal/survey"
	"keyturn/internal/workflow"
)

// target is the account that a command acts on.
type target struct {
	catalog.Item
	*workflow.Set
	// lead is the entry of its login through which changes are made.
	lead catalog.Item
	// handle names it in a hint.
	handle string
}

// onAccount makes the body of a command whose first argument is an account.
func (c *cli) onAccount(cmd *cobra.Command, run func(t target, rest []string) error) *cobra.Command {
	if cmd.Args == nil {
		cmd.Args = takes(1, 1)
	}
	if cmd.ValidArgsFunction == nil {
		cmd.ValidArgsFunction = c.completeAccount
	}
	return c.command(cmd, func(args []string) error {
		s, v, err := c.current()
		if err != nil {
			return err
		}
		it, err := v.Find(args[0])
		if err != nil {
			return err
		}
		t := target{it, s, v.Lead(it), v.Handle(it)}
		if err := run(t, args[1:]); err != nil {
			return advise(err, t.handle)
		}
		return nil
	})
}

// fresh returns the account as it is now.
func (t target) fresh() (catalog.Item, error) {
	v, err := t.Ledger.View()
	if err != nil {
		return catalog.Item{}, err
	}
	return v.Find(t.ID)
}

func trustFlag(cmd *cobra.Command, hosts *[]string) {
	cmd.Flags().StringArrayVar(hosts, "trust", nil, "let this `HOST` or HOST:PORT, not the login's own, receive its secrets")
}

// approve applies --trust, and asks a person about any host that it leaves.
// Whatever stays unapproved is reported by the step that needs it.
func (c *cli) approve(s *workflow.Set, id string, trusted []string, mayAsk bool) error {
	if err := s.Survey.Approve(c.ctx, id, trusted); err != nil || !mayAsk || c.Terminal == nil {
		return err
	}
	it, err := s.Survey.Discover(c.ctx, id)
	if err != nil || survey.Approval(it) == nil {
		return err
	}
	needed := survey.Approval(it)
	c.note(it.Label() + ": " + needed.Error() + ".")
	if err := c.confirm("May "+needed.Names()+" receive this login's secrets?", "--trust"); errors.Is(err, errDeclined) {
		return nil
	} else if err != nil {
		return err
	}
	return s.Survey.Approve(c.ctx, id, needed.Hosts)
}
