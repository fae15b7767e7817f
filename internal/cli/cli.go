// Package cli is keyturn's command line: one file for each command.
package cli

import (
	"bufio"
	"context"
	"io"
	"os"
	"time"

	"github.com/spf13/cobra"

	"keyturn/internal/clock"
	"keyturn/internal/desktop"
	"keyturn/internal/manager"
	"keyturn/internal/rotation/assist"
	"keyturn/internal/workflow"
	"keyturn/vault"
)

// Env is the world that a command runs in.
type Env struct {
	Stdin          io.Reader
	Stdout, Stderr io.Writer
	// Terminal is standard input if a person is there to answer, and otherwise nil.
	Terminal *os.File
	Getenv   func(string) string
	Version  string
	Clock    clock.Clock
	// Keyring holds the vault's key, and Logins other programs' logins.
	Keyring   vault.Keyring
	Logins    manager.Manager
	Browser   desktop.Opener
	Clipboard *desktop.Clipboard
	// App shows the interactive app; it is nil without a terminal to show it on.
	App func(context.Context, Launch) error
	// Demo shows the app on practice sites. It is nil when App is.
	Demo func(ctx context.Context, locale string) error
}

// Launch is what the app is started with.
type Launch struct {
	Service           *workflow.Set
	Browser           desktop.Opener
	Clipboard         *desktop.Clipboard
	FirstRun, OnlyRun bool
	Assisted          *assist.Consent
}

// cli is one invocation.
type cli struct {
	Env
	ctx     context.Context
	in      *bufio.Reader
	offline bool
	timeout time.Duration
	// secretOnStdin says that a locked manager's secret is the next line of input.
	secretOnStdin bool
	// typed is the read of a question that has lapsed, if that is still under way.
	typed chan string
	// started is set once the arguments have been accepted.
	started bool
	// opened holds the workflows of the vault, once the command has opened it.
	opened *workflow.Set
	// endsRun is set by a run, which always ends with what the managers still lack.
	endsRun bool
}

// Run runs a command line and returns its exit code.
func Run(ctx context.Context, env Env, args []string) int {
	c := &cli{Env: env, ctx: ctx, in: bufio.NewReader(env.Stdin)}
	root := c.root()
	root.SetArgs(append([]string{}, args...)) // nil would mean the process's own
	cmd, err := root.ExecuteC()
	code := c.exit(cmd, err)
	c.updateManagers()
	return code
}

func (c *cli) root() *cobra.Command {
	root := c.command(&cobra.Command{
		Use:   "keyturn",
		Short: "Rotate passwords without ever being locked out",
		Long: `keyturn shows which of your passwords are due, finds out what each site
supports, and then makes the change: automatic (by the site's API), assisted (it
fills in a browser window) or manual (you paste). Run it with no command for
the interactive app.

LOGIN is an id, a host, or username@host. A secret is never an argument.`,
		Example: `  keyturn demo                  practise on throw-away logins
  keyturn import passwords.csv  bring your logins in
  keyturn                       see what is due, and change it`,
		Version: c.Version, SilenceErrors: true, SilenceUsage: true,
	}, c.app)
	root.PersistentFlags().BoolVar(&c.offline, "offline", false, "make no network request, and open no site")
	root.PersistentFlags().DurationVar(&c.timeout, "timeout", 0, "limit for each request (default 10s for checks, else 30s)")

	for _, group := range []struct {
		title    string
		commands []*cobra.Command
	}{
		{"Logins", []*cobra.Command{c.list(), c.show(), c.copy(), c.add(), c.edit(), c.rm(), c.importCmd(), c.export()}},
		{"Password managers", []*cobra.Command{c.link(), c.sync(), c.unlink()}},
		{"Finding out", []*cobra.Command{c.audit(), c.verify(), c.scan(), c.check(), c.inspect()}},
		{"Changing passwords", []*cobra.Command{c.rotate(), c.resolve(), c.reset(), c.open(), c.generate(), c.login(), c.logout()}},
		{"Upkeep", []*cobra.Command{c.demo(), c.doctor(), c.recoveryKey(), c.restore(), c.sitedata(), c.settings(), c.man()}},
	} {
		root.AddGroup(&cobra.Group{ID: group.title, Title: group.title + ":"})
		for _, cmd := range group.commands {
			cmd.GroupID = group.title
			root.AddCommand(cmd)
		}
	}
	root.SetHelpCommandGroupID("Upkeep")
	root.SetCompletionCommandGroupID("Upkeep")
	root.SetOut(c.Stdout)
	root.SetErr(c.Stderr)
	c.fitHelp(root)
	root.InitDefaultCompletionCmd()
	if completion, _, err := root.Find([]string{"completion"}); err == nil {
		c.group(completion) // so that an unknown shell is wrong usage
	}
	return root
}

// command gives cmd its body. Errors before the body runs are wrong usage.
func (c *cli) command(cmd *cobra.Command, run func(args []string) error) *cobra.Command {
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		c.started = true
		if c.timeout < 0 {
			return usage("--timeout is negative", "give a duration such as 10s")
		}
		if c.offline {
			c.Browser = offlineBrowser{}
		}
		return run(args)
	}
	return cmd
}

// group makes a command that only holds others.
func (c *cli) group(cmd *cobra.Command, members ...*cobra.Command) *cobra.Command {
	cmd.AddCommand(members...)
	return c.command(cmd, func([]string) error {
		return usage(cmd.Name()+" needs one of its commands", `see "`+cmd.CommandPath()+` --help"`)
	})
}

// takes checks the count of arguments without echoing them: a stray one may be a password.
func takes(least, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch {
		case len(args) < least:
			return usage("an argument is missing", "usage: "+cmd.UseLine())
		case len(args) > most:
			return usage("too many arguments; a secret is never one", "usage: "+cmd.UseLine())
		}
		return nil
	}
}
