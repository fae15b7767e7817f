package cli

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const manEnd = `.SH ENVIRONMENT
.TP
KEYTURN_HOME
The data folder.
.TP
KEYTURN_PASSPHRASE_FILE
A file whose first line is the vault's passphrase. A new vault is then made under it.
.TP
KEYTURN_CHROMIUM
The browser to drive, in place of the Chrome, Chromium, Edge or Brave that is found.
.TP
PASSWORD_STORE_DIR, GNUPGHOME, BW_SESSION, BITWARDENCLI_APPDATA_DIR
As for pass, gpg and bw, which inherit the environment.
.TP
LC_ALL, LC_MESSAGES, LANG
The language asked of a site in a reset.
.PP
BROWSER, NO_COLOR, HTTPS_PROXY, HTTP_PROXY, NO_PROXY and SSL_CERT_FILE have their usual meanings.
.SH EXIT STATUS
0 done; 1 failed or refused, with nothing in doubt; 2 wrong usage; 3 a change is unconfirmed; 4 audit has findings.
`

// man prints one page for all commands, where cobra's generator would make thirty.
func (c *cli) man() *cobra.Command {
	cmd := &cobra.Command{Use: "man", Short: "Print the manual page", Args: takes(0, 0), Example: "  keyturn man | man -l -"}
	return c.command(cmd, func([]string) error {
		root := cmd.Root()
		fmt.Fprintf(c.Stdout, ".TH KEYTURN 1 \"\" \"keyturn %s\"\n.SH NAME\nkeyturn \\- %s\n.SH SYNOPSIS\n.B keyturn\n[COMMAND] [FLAGS]\n.SH DESCRIPTION\n", c.Version, root.Short)
		manBody(c.Stdout, root)
		fmt.Fprintln(c.Stdout, ".SH COMMANDS")
		manCommands(c.Stdout, root)
		fmt.Fprint(c.Stdout, manEnd)
		return nil
	})
}

func manCommands(w io.Writer, parent *cobra.Command) {
	for _, cmd := range parent.Commands() {
		if cmd.IsAvailableCommand() {
			fmt.Fprintln(w, ".SS "+roff(strings.TrimSuffix(cmd.UseLine(), " [flags]")))
			manBody(w, cmd)
			manCommands(w, cmd)
		}
	}
}

func manBody(w io.Writer, cmd *cobra.Command) {
	fmt.Fprintln(w, strings.ReplaceAll(roff(cmp.Or(cmd.Long, cmd.Short+".")), "\n\\&\n", "\n.PP\n"))
	cmd.LocalFlags().VisitAll(func(f *pflag.Flag) {
		if value, help := pflag.UnquoteUsage(f); f.Name != "help" {
			fmt.Fprintf(w, ".TP\n\\fB%s\\fP %s\n%s\n", roff("--"+f.Name), value, roff(help))
		}
	})
	if cmd.Example != "" {
		fmt.Fprintf(w, ".PP\n.nf\n%s\n.fi\n", roff(cmd.Example))
	}
}

// roff keeps text from being read as requests or escapes.
func roff(text string) string {
	return `\&` + strings.NewReplacer(`\`, `\e`, "-", `\-`, "\n", "\n\\&").Replace(strings.TrimRight(text, "\n"))
}
