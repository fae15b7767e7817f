package cli

import (
	"errors"
	"io"

	"github.com/spf13/cobra"

	"keyturn/internal/ledger"
	"keyturn/internal/rotation/reset"
)

func (c *cli) resetComplete() *cobra.Command {
	cmd := &cobra.Command{
		Use: "complete LOGIN", Short: "Enter the code and set a new password",
		Long:    "Finish a reset with a generated password. One run spends at most one attempt\nfor each code that you enter.",
		Example: "  keyturn reset complete tax.example\n  keyturn reset complete tax.example --code-stdin < code.txt",
	}
	var given reset.Completion
	fromStdin := cmd.Flags().Bool("code-stdin", false, "read the code, and on a second line any additional confirmation")
	cmd.Flags().BoolVar(&given.Force, "force", false, "try even if the site's attempts seem used up")
	return c.onAccount(cmd, func(t target, _ []string) (err error) {
		interactive := c.Terminal != nil
		switch {
		case !t.Resetting(c.Clock.Now()), t.Pending != nil: // CompleteReset says what is wrong
		case interactive:
			c.noteAttempts(t)
			err = c.askCodes(t.Reset.Challenge == "", t.Reset.NeedsConfirmation, &given)
		case *fromStdin:
			if given.Code, err = c.line(); err == nil {
				given.Confirmation, err = c.line()
			}
		case t.Reset.Challenge == "":
			return usage("there is no terminal to ask for the code on", "pass --code-stdin")
		}
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}

		r := c.complete(t, given)
		if errors.Is(r.Err, reset.ErrNeedsConfirmation) && interactive && given.Confirmation == "" {
			c.note("The site wants an additional confirmation code.")
			c.noteAttempts(t)
			if err := c.askCodes(false, true, &given); err != nil {
				return err
			}
			r = c.complete(t, given)
		}
		if r.Outcome == ledger.Refused {
			c.noteAttempts(t)
		}
		return c.conclude(t, r)
	})
}

func (c *cli) askCodes(code, confirmation bool, given *reset.Completion) (err error) {
	if code {
		given.Code, err = c.secret("Code")
	}
	if confirmation && err == nil {
		given.Confirmation, err = c.secret("Additional confirmation")
	}
	return err
}

func (c *cli) complete(t target, given reset.Completion) ledger.Result {
	waits := &countdown{cli: c}
	defer waits.stop()
	return t.Resets.Complete(c.ctx, t.ID, given, waits.of(t.Name))
}

func (c *cli) noteAttempts(t target) {
	if it, err := t.fresh(); err == nil && it.Resetting(c.Clock.Now()) {
		if attempts := reset.DescribeAttempts(it.Reset); attempts != "" {
			c.note("Attempts left: " + attempts + ".")
		}
	}
}
