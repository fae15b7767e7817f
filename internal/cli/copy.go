package cli

import (
	"github.com/spf13/cobra"

	"keyturn/internal/desktop"
	"keyturn/internal/hint"
	"keyturn/internal/plain"
)

func (c *cli) copy() *cobra.Command {
	cmd := &cobra.Command{
		Use: "copy LOGIN", Short: "Copy a password, and clear it again",
		Long:    "Copy a login's password. The command waits, and clears the clipboard when the\ntime is up or on Ctrl-C, unless something else has been copied meanwhile.",
		Example: "  keyturn copy shop.example",
	}
	keep := cmd.Flags().Duration("clear-after", desktop.ClearAfter, "how long it stays on the clipboard")
	return c.onAccount(cmd, func(t target, _ []string) error {
		reveal := `"keyturn show --reveal ` + t.handle + `" prints it`
		if t.Password == "" {
			return hint.New("no password is saved for "+t.Label(), `add one with "keyturn edit --password-stdin `+t.handle+`"`)
		}
		if t.Pending != nil {
			c.note("A change is unconfirmed, and this is the old password; " + reveal + " with the new one.")
		}
		c.Clipboard.Keep = *keep
		certain, err := c.Clipboard.Copy(t.Password)
		if err != nil {
			return hint.With(err, reveal)
		}
		if !certain {
			c.note("Asked the terminal to copy it; keyturn can neither confirm nor clear that. If it does not paste, " + reveal + ".")
			return nil
		}
		defer c.Clipboard.Clear()
		c.note("Copied the password of " + t.Label() + ". It is cleared in " + plain.Span(*keep) + ", or on Ctrl-C.")
		_ = c.Clock.Sleep(c.ctx, *keep) // Ctrl-C only ends the wait
		return nil
	})
}
