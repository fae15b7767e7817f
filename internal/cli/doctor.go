package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"keyturn/internal/hint"
	"keyturn/internal/plain"
	"keyturn/internal/web"
	"keyturn/vault"
)

func (c *cli) doctor() *cobra.Command {
	return c.command(&cobra.Command{
		Use: "doctor", Short: "Check the keyring, vault, browser and clipboard", Args: takes(0, 0),
		Long:    "Check what keyturn relies on, and say how to fix what is missing. It exits 1 only\nif the vault or the network settings cannot be used.",
		Example: "  keyturn doctor",
	}, func([]string) error {
		report := func(name, fine string, problem error) {
			if problem == nil {
				say(c.Stdout, fmt.Sprintf("ok  %-11s ", name), fine)
				return
			}
			say(c.Stdout, fmt.Sprintf("!!  %-11s ", name), problem.Error())
			if fix := hint.Of(problem); fix != "" {
				say(c.Stdout, fmt.Sprintf("    %-11s fix: ", ""), fix)
			}
		}
		unless := func(fine bool, cause, fix string) error {
			if fine {
				return nil
			}
			return hint.New(cause, fix)
		}
		report("keyring", "it answers and is unlocked", c.probeKeyring())
		state, vaultErr := c.probeVault()
		report("vault", state, vaultErr)
		if c.offline {
			report("browser", "with --offline no page is opened", nil)
		} else {
			report("browser", "pages can be opened", unless(c.Browser.Available(),
				"none here, so addresses are shown for you to open", "set BROWSER, or use a desktop session"))
		}
		program, _ := c.chromium().Program()
		if c.offline {
			report("assist", program+" is there; with --offline it is not tried", c.chromium().Available())
		} else {
			report("assist", "forms can be filled in with "+program, c.chromium().Probe(c.ctx))
		}
		report("clipboard", "there is one", unless(c.Clipboard.Board != nil,
			"none here; the terminal is asked to copy, which may not work", "use a desktop session, with wl-clipboard on Wayland; in tmux, set set-clipboard on"))
		_, netErr := web.FromEnvironment(c.Getenv)
		report("network", "the proxy and certificate settings are usable", netErr)
		v, err := c.workflows(nil).Ledger.View()
		report("site lists", "in use", unless(err == nil && v.HasLists, "not fetched, so fewer change pages and no site breaches are known", `run "keyturn sitedata update"`))
		if vaultErr != nil || netErr != nil {
			return exitError{code: exitFailed}
		}
		return nil
	})
}

func (c *cli) probeKeyring() error {
	_, err := c.Keyring.Get("doctor")
	if errors.Is(err, vault.ErrNoKey) {
		return nil
	} else if errors.Is(err, vault.ErrNoKeyring) {
		return hint.With(err, "run gnome-keyring or KeePassXC's Secret Service, or use a passphrase: keyturn offers one, and scripts set "+passphraseFile)
	}
	return err
}

func (c *cli) probeVault() (string, error) {
	home, _ := c.home() // openVault reports a missing one
	v, err := c.openVault()
	if errors.Is(err, vault.ErrNoVault) {
		return "none yet; it will be made in " + home, nil
	} else if err != nil {
		return "", err
	}
	contents, err := v.Load()
	if err != nil {
		return "", err
	}
	key := "the keyring"
	if v.UsesPassphrase() {
		key = "a passphrase file"
	}
	return plain.Count(len(contents.Accounts), "entry") + " in " + home + "; key in " + key, nil
}
