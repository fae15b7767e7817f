package cli

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"keyturn/internal/audit/strength"
	"keyturn/internal/hint"
	"keyturn/vault"
)

const passphraseFile = "KEYTURN_PASSPHRASE_FILE"

// storingKey runs store with the keyring, or with a passphrase if the user
// wants one or agrees to one because the keyring cannot be used.
func (c *cli) storingKey(wantPassphrase bool, store func(vault.Config) (*vault.Vault, error)) (*vault.Vault, error) {
	cfg, err := c.vaultConfig()
	if err != nil {
		return nil, err
	}
	if !wantPassphrase && c.Getenv(passphraseFile) == "" {
		v, err := store(cfg)
		if !errors.Is(err, vault.ErrNoKeyring) && !errors.Is(err, vault.ErrLocked) {
			return v, err
		}
		if c.Terminal == nil {
			return nil, hint.With(err, "use a session with an unlocked keyring, or set "+passphraseFile+" to a file that holds a passphrase")
		}
		c.note("The vault's key belongs in the OS keyring, but " + err.Error() + ".")
		if answer, err := c.ask("Protect it with a passphrase instead? [Y/n]"); err != nil || strings.HasPrefix(answer, "n") {
			return nil, cmp.Or(err, errDeclined)
		}
	}
	cfg.Keyring, cfg.Passphrase = nil, c.newPassphrase
	return store(cfg)
}

func (c *cli) passphrase() (string, error) {
	path := c.Getenv(passphraseFile)
	if path == "" && c.Terminal == nil {
		return "", hint.New("the vault needs its passphrase, and there is no terminal to ask on", "set "+passphraseFile+" to a file that holds it")
	} else if path == "" {
		return c.secret("Vault passphrase")
	}
	f, err := os.Open(path)
	if err != nil {
		return "", hint.With(fmt.Errorf("read the passphrase: %w", err), "check "+passphraseFile)
	}
	defer func() { _ = f.Close() }()
	line, err := readLine(bufio.NewReader(f))
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return strings.TrimPrefix(line, "\ufeff"), err
}

// newPassphrase asks for a vault's passphrase twice. A weak one is warned of, not refused.
func (c *cli) newPassphrase() (string, error) {
	if c.Getenv(passphraseFile) != "" || c.Terminal == nil {
		passphrase, err := c.passphrase()
		if err == nil && strength.IsWeakPassphrase(passphrase) {
			c.complain("warning", hint.New(strength.WeakPassphrase, `four or five random words will do; "keyturn restore --passphrase" sets another, given the recovery key`))
		}
		return passphrase, err
	}
	for {
		first, err := c.secret("New passphrase")
		if err != nil || first == "" {
			return "", err
		}
		weak := strength.IsWeakPassphrase(first)
		if weak {
			c.complain("warning", hint.New(strength.WeakPassphrase, "press Enter to choose another, such as four or five random words; or repeat it to keep it"))
		}
		again, err := c.secret("The same again")
		if err != nil || again == first {
			return first, err
		}
		if again != "" || !weak {
			c.note("The two do not match.")
		}
	}
}
