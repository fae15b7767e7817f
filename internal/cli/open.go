package cli

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"keyturn/internal/prefs"
	"keyturn/internal/survey"
	"keyturn/internal/web"
)

func (c *cli) open() *cobra.Command {
	kinds := []string{string(survey.ChangePage), string(survey.EnrollPage), string(survey.ManagePage)}
	cmd := &cobra.Command{
		Use: "open LOGIN [change|enroll|manage]", Short: "Open a site's change page or passkey pages", Args: takes(1, 2),
		Long:    "Open a page and print its address. To have a new password saved and copied for\nyou as well, use rotate.",
		Example: "  keyturn open shop.example\n  keyturn open shop.example enroll --print",
		ValidArgsFunction: func(cmd *cobra.Command, args []string, prefix string) ([]string, cobra.ShellCompDirective) {
			if len(args) == 1 {
				return kinds, cobra.ShellCompDirectiveNoFileComp
			}
			return c.completeAccount(cmd, args, prefix)
		},
	}
	printOnly := cmd.Flags().Bool("print", false, "only print the address")
	return c.onAccount(cmd, func(t target, rest []string) error {
		kind := survey.PageKind(append(rest, kinds[0])[0])
		if !slices.Contains(kinds, string(kind)) {
			return usage(fmt.Sprintf("there is no page called %q", kind), "name change, enroll or manage")
		}
		it, err := t.Survey.Discover(c.ctx, t.ID)
		if err != nil {
			return err
		}
		page, err := survey.PageOf(it, kind)
		if err != nil {
			return err
		}
		c.note(page.Warning)
		c.note(page.Note)
		fmt.Fprintln(c.Stdout, page.URL)
		if *printOnly {
			return nil
		}
		if page.Warning != "" && c.Terminal != nil {
			if err := c.confirm("Open it?", "--print"); err != nil {
				return err
			}
		}
		c.browse(page.URL)
		if kind != survey.EnrollPage || c.Terminal == nil {
			return nil
		}
		answer, err := c.ask("Did you make a passkey? [yes/no/later/never]")
		if choice, ok := map[string]prefs.PasskeyAnswer{
			"y": prefs.PasskeyEnrolled, "yes": prefs.PasskeyEnrolled, "l": prefs.PasskeyLater, "later": prefs.PasskeyLater, "never": prefs.PasskeyNever,
		}[answer]; ok {
			return t.Prefs.AnswerPasskey(t.ID, choice)
		}
		return err
	})
}

// browse opens an address that has been printed, so a failure is only a note.
func (c *cli) browse(address string) {
	if err := c.Browser.Open(address); err != nil {
		c.note("Open that address yourself: " + err.Error() + ".")
	}
}

// offlineBrowser stands in for the user's browser under --offline: a page that
// keyturn opened there would be a request made on its account.
type offlineBrowser struct{}

func (offlineBrowser) Available() bool   { return false }
func (offlineBrowser) Open(string) error { return web.ErrOffline }
