package vault

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"

	"filippo.io/age"

	"keyturn/internal/hint"
)

// RecoveryKey returns the vault's key: an age identity, with which the stock
// age tool opens the vault file.
func (v *Vault) RecoveryKey() string { return v.key.String() }

// Restore puts a recovery key back in the keyring, or under a new passphrase,
// once it has been seen to open the vault.
func Restore(cfg Config, recoveryKey string) (*Vault, error) {
	if err := cfg.requireVault(); err != nil {
		return nil, hint.With(fmt.Errorf("%w in %s", err, cfg.Dir), "copy your "+vaultFile+" there first, or set KEYTURN_HOME to its folder")
	}
	key, err := age.ParseX25519Identity(strings.ToUpper(strings.Join(strings.Fields(recoveryKey), "")))
	if err != nil {
		return nil, hint.New("that is not a recovery key, or it has a typing mistake", "a key is 74 characters and starts with AGE-SECRET-KEY-1")
	}
	unlock, err := cfg.lock()
	if err != nil {
		return nil, err
	}
	defer unlock()
	v := &Vault{cfg: cfg, key: key}
	if _, _, err := v.read(vaultFile); errors.Is(err, ErrWrongKey) {
		return nil, hint.With(ErrWrongKey, "check that it is this vault's recovery key; nothing was changed")
	} else if err != nil && !v.opensPrevious(vaultFile) {
		return nil, err
	}
	return v, cfg.storeKey(key)
}

// RestorePrevious replaces a damaged vault file with the previous good one.
// It returns the path where it set the damaged file aside, or "" if that was
// missing. A sound vault is left alone.
func (v *Vault) RestorePrevious() (aside string, err error) {
	unlock, err := v.cfg.lock()
	if err != nil {
		return "", err
	}
	defer unlock()
	if _, _, err := v.read(vaultFile); err == nil {
		return "", hint.New("the vault is not damaged", "going back would only lose its last change, so nothing was done")
	} else if !errors.Is(err, ErrDamaged) {
		return "", err
	}
	_, sealed, err := v.read(previousFile)
	if err != nil {
		return "", err
	}
	aside = v.cfg.path(vaultFile + ".damaged-" + newID())
	if err := os.Rename(v.cfg.path(vaultFile), aside); errors.Is(err, fs.ErrNotExist) {
		aside = ""
	} else if err != nil {
		return "", hint.With(fmt.Errorf("set the damaged file aside: %w", err), remedy(err))
	}
	return aside, v.cfg.replace(vaultFile, sealed)
}
