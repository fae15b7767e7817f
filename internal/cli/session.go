package cli

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"path/filepath"
	"runtime"

	"keyturn/internal/audit"
	"keyturn/internal/browser"
	"keyturn/internal/catalog"
	"keyturn/internal/hint"
	"keyturn/internal/rotation/assist"
	"keyturn/internal/rotation/reset"
	"keyturn/internal/web"
	"keyturn/internal/workflow"
	"keyturn/vault"
)

// home returns the data folder.
func (c *cli) home() (string, error) {
	if dir := c.Getenv("KEYTURN_HOME"); dir != "" {
		return dir, nil
	}
	base := c.Getenv("XDG_DATA_HOME")
	switch home := c.Getenv("HOME"); {
	case runtime.GOOS == "windows":
		base = c.Getenv("LOCALAPPDATA")
	case runtime.GOOS == "darwin" && home != "":
		base = filepath.Join(home, "Library", "Application Support")
	case !filepath.IsAbs(base) && home != "":
		base = filepath.Join(home, ".local", "share")
	}
	if !filepath.IsAbs(base) {
		return "", hint.New("there is no home folder to keep data in", "set KEYTURN_HOME")
	}
	return filepath.Join(base, "keyturn"), nil
}

func (c *cli) locale() string {
	return reset.LanguageTag(cmp.Or(c.Getenv("LC_ALL"), c.Getenv("LC_MESSAGES"), c.Getenv("LANG")))
}

// workflows returns the workflows of v, which is nil for those that need no vault.
func (c *cli) workflows(v *vault.Vault) *workflow.Set {
	network, err := web.FromEnvironment(c.Getenv)
	if err != nil {
		// No request may go around a broken setting, but the vault stays within reach.
		c.complain("warning", err)
		network.Proxy = func(*http.Request) (*url.URL, error) { return nil, err }
	}
	network.Offline, network.Timeout, network.UserAgent = c.offline, c.timeout, "keyturn/"+c.Version
	cfg := workflow.Config{Vault: v, Net: network, Clock: c.Clock, Locale: c.locale(), Machine: new(c.machine()), BreachURL: audit.PwnedPasswords}
	if !c.offline {
		cfg.Driver = c.chromium()
	}
	home, homeless := c.home()
	if homeless != nil {
		return workflow.New(cfg)
	}
	cfg.ListsDir = filepath.Join(home, "sitedata")
	s := workflow.New(cfg)
	if err := s.Survey.LoadLists(); err != nil {
		c.complain("warning", err)
	}
	return s
}

func (c *cli) chromium() assist.Chromium {
	return assist.Chromium{Launcher: browser.Launcher{Getenv: c.Getenv}}
}

func (c *cli) vaultConfig() (vault.Config, error) {
	home, err := c.home()
	return vault.Config{Dir: home, Keyring: c.Keyring, Passphrase: c.passphrase}, err
}

func (c *cli) openVault() (*vault.Vault, error) {
	cfg, err := c.vaultConfig()
	if err != nil {
		return nil, err
	}
	for try := 1; ; try++ {
		v, err := vault.Open(cfg)
		if !errors.Is(err, vault.ErrWrongPassphrase) || c.Getenv(passphraseFile) != "" || try == 3 {
			return v, err
		}
		c.note("Wrong passphrase.")
	}
}

// reading returns workflows whose Vault is nil if there is none yet.
// A command opens the vault once, so that it asks for a passphrase once.
func (c *cli) reading() (*workflow.Set, error) {
	if c.opened != nil && c.opened.Vault != nil {
		return c.opened, nil
	}
	v, err := c.openVault()
	if err != nil && !errors.Is(err, vault.ErrNoVault) {
		return nil, err
	}
	c.opened = c.workflows(v)
	return c.opened, nil
}

// writing returns workflows with a vault, which it makes if need be.
func (c *cli) writing() (s *workflow.Set, created bool, err error) {
	v, err := c.openVault()
	created = errors.Is(err, vault.ErrNoVault)
	if created {
		v, err = c.storingKey(false, vault.Create)
	}
	if err != nil {
		return nil, false, err
	}
	c.opened = c.workflows(v)
	return c.opened, created, nil
}

// writingAloud is writing for commands, which have no welcome screen to offer the recovery key.
func (c *cli) writingAloud() (*workflow.Set, error) {
	s, created, err := c.writing()
	if created {
		c.note(`Made a new vault. Run "keyturn recovery-key" and keep the key somewhere safe.`)
	}
	return s, err
}

// current returns a view whose linked logins are up to date.
func (c *cli) current() (*workflow.Set, *catalog.View, error) {
	s, err := c.reading()
	if err != nil {
		return nil, nil, err
	}
	_, syncErr := s.Managers.SyncKeyring(c.ctx)
	s.Managers.Touched() // looking at the vault must not ask for a master password
	v, err := s.Ledger.View()
	if err == nil && syncErr != nil { // an unreadable vault fails both, and is reported once
		c.complain("warning", fmt.Errorf("linked logins were not read: %w", syncErr))
	}
	return s, v, err
}
