package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"keyturn/internal/oauth"
	"keyturn/internal/plain"
)

func (c *cli) login() *cobra.Command {
	cmd := &cobra.Command{
		Use: "login LOGIN", Short: "Sign in to a site's password API",
		Long: "Get a bearer token for a site's password API by OAuth, or store one that you have.\nIt is kept in the vault, renewed as needed, and sent to that API alone.",
		Example: `  keyturn login tax.example
  keyturn login tax.example --device
  keyturn login tax.example --token-stdin < token.txt`,
	}
	var opts oauth.Options
	var trusted []string
	f := cmd.Flags()
	pasted := f.Bool("token-stdin", false, "read a token from standard input instead")
	f.BoolVar(&opts.Device, "device", false, "sign in by a code on another device, as without a browser")
	f.StringVar(&opts.ClientID, "client-id", "", "an OAuth client `ID` that the site gave you")
	f.StringVar(&opts.Issuer, "issuer", "", "the `URL` of the OAuth server, if the site names none")
	f.StringVar(&opts.Scope, "scope", "", "the `SCOPES` to ask for, separated by spaces")
	trustFlag(cmd, &trusted)
	return c.onAccount(cmd, func(t target, _ []string) error {
		if err := c.approve(t.Set, t.ID, trusted, true); err != nil {
			return err
		}
		if !*pasted {
			return c.signIn(t, opts)
		}
		token, err := c.requiredSecret("token")
		if err != nil {
			return err
		}
		origin, err := t.SAPI.SaveToken(c.ctx, t.ID, token)
		if err == nil {
			c.result("saved a token for " + t.Label() + "; it goes to " + origin + " alone")
		}
		return err
	})
}

func (c *cli) signIn(t target, opts oauth.Options) error {
	opts.Device = opts.Device || !c.Browser.Available()
	login, err := t.SAPI.BeginLogin(c.ctx, t.ID, opts)
	if err != nil {
		return err
	}
	c.note("Sign in as " + t.Label() + ", through " + login.Issuer + ".")
	c.note("keyturn asks for: " + login.Asks())
	if page := "  " + plain.Text(login.URL); opts.Device {
		fmt.Fprintln(c.Stderr, "Open this page on any device:\n"+page)
		c.note("Your code is " + login.UserCode)
	} else {
		fmt.Fprintln(c.Stderr, "Opening this page in your browser:\n"+page)
		c.browse(login.URL)
	}
	c.note("Waiting for you to approve it there; ctrl+c gives up…")
	if err := login.Finish(c.ctx); err != nil {
		return err
	}
	// Who signed in is not known here: a token does not have to say.
	c.result("signed in, and saved the token for " + t.Label())
	return nil
}
