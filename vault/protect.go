package vault

import (
	"errors"
	"fmt"
	"os"

	"keyturn/internal/hint"
)

// UsePassphrase moves the key out of the keyring and under a passphrase, so
// that an unlocked keyring does not open the vault. The keyring's entry goes
// only once the passphrase has been seen to work.
func (v *Vault) UsePassphrase(passphrase string) error {
	cfg := v.cfg
	cfg.Passphrase = func() (string, error) { return passphrase, nil }
	unlock, err := cfg.lock()
	if err != nil {
		return err
	}
	defer unlock()
	if cfg.has(keyFile) {
		return hint.New("the vault already has a passphrase", `"keyturn restore --passphrase" replaces it`)
	}
	id, err := cfg.vaultID()
	if err == nil {
		err = cfg.storeKeyInFile(v.key)
	}
	if err != nil {
		return err
	}
	if _, err := cfg.loadKey(); err != nil {
		return errors.Join(err, os.Remove(cfg.path(keyFile)))
	}
	if keyring, ok := cfg.Keyring.(interface{ Delete(id string) error }); ok {
		err = keyring.Delete(id)
	} else {
		err = cfg.Keyring.Set(id, "")
	}
	if err != nil {
		return hint.With(fmt.Errorf("the passphrase is set, but the key is still in the keyring too: %w", err),
			"delete the entry "+id+` of the service "keyturn" in your keyring program`)
	}
	return os.Remove(cfg.path(idFile))
}
