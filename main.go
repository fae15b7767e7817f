// Keyturn is a terminal assistant for rotating passwords.
package main

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"
	"time"

	"golang.org/x/term"

	"keyturn/internal/cli"
	"keyturn/internal/clock"
	"keyturn/internal/demo"
	"keyturn/internal/desktop"
	"keyturn/internal/manager/keyring"
	"keyturn/tui"
	"keyturn/vault"
)

// version is set by the release script.
var version string

func main() {
	// The first signal lets work under way save its outcome; a second ends the process.
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	context.AfterFunc(ctx, stop)

	if os.Getenv("GOGC") == "" && os.Getenv("GOMEMLIMIT") == "" {
		paceCollector()
	}

	env := cli.Env{
		Stdin: os.Stdin, Stdout: os.Stdout, Stderr: os.Stderr, Getenv: os.Getenv,
		Version: buildVersion(), Clock: clock.System{},
		Keyring: vault.SystemKeyring{Timeout: 20 * time.Second}, Logins: &keyring.Keyring{},
		Browser:   desktop.Browser{Getenv: os.Getenv},
		Clipboard: desktop.SystemClipboard(os.Getenv),
	}
	if isTerminal(os.Stdin) && isTerminal(os.Stderr) {
		env.Terminal = os.Stdin
		env.Keyring = vault.SystemKeyring{} // someone is there to answer an unlock prompt
		env.Clipboard.Terminal = os.Stderr
	}
	if isTerminal(os.Stdin) && isTerminal(os.Stdout) {
		env.Clipboard.Terminal = os.Stdout
		env.App = func(ctx context.Context, l cli.Launch) error {
			return tui.Run(ctx, tui.Options{
				Service: l.Service, Browser: l.Browser, Clipboard: l.Clipboard,
				FirstRun: l.FirstRun, OnlyRun: l.OnlyRun, Assisted: l.Assisted,
			})
		}
		env.Demo = func(ctx context.Context, locale string) error {
			world, err := demo.Start(env.Clock, locale, os.Getenv)
			if err != nil {
				return err
			}
			err = tui.Run(ctx, tui.Options{Service: world.Service, Browser: env.Browser, Clipboard: env.Clipboard, Demo: world})
			return errors.Join(err, world.Close())
		}
	}
	os.Exit(cli.Run(ctx, env, os.Args[1:]))
}

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }

func buildVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "(devel)" && info.Main.Version != "" {
		return info.Main.Version
	}
	return "devel"
}
