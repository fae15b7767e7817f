package vault

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"filippo.io/age"

	"keyturn/internal/hint"
)

var (
	// ErrNoKey reports a vault whose key is not where it should be.
	ErrNoKey = errors.New("the vault's key is missing")
	// ErrWrongKey reports a key that belongs to another vault.
	ErrWrongKey = errors.New("the key does not open this vault")
	// ErrWrongPassphrase reports a passphrase that does not open the key file.
	ErrWrongPassphrase = errors.New("wrong passphrase")
)

const restoreHint = `run "keyturn restore" and enter your recovery key; nothing has been overwritten`

// UsesPassphrase reports whether the key is in a file under a passphrase
// rather than in the keyring.
func (v *Vault) UsesPassphrase() bool { return v.cfg.has(keyFile) }

func (cfg Config) loadKey() (*age.X25519Identity, error) {
	fetch := cfg.keyFromKeyring
	if cfg.has(keyFile) {
		fetch = cfg.keyFromFile
	}
	text, err := fetch()
	if err != nil {
		return nil, err
	}
	key, err := age.ParseX25519Identity(strings.TrimSpace(text))
	if err != nil {
		return nil, hint.New("the stored key is damaged", restoreHint)
	}
	return key, nil
}

// vaultID returns the name of the keyring entry, or "" if there is none.
func (cfg Config) vaultID() (string, error) {
	id, err := os.ReadFile(cfg.path(idFile))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return "", hint.With(fmt.Errorf("read the vault's id: %w", err), "check the file's owner and permissions")
	}
	return strings.TrimSpace(string(id)), nil
}

func (cfg Config) keyFromKeyring() (string, error) {
	id, err := cfg.vaultID()
	if err != nil {
		return "", err
	}
	if id == "" || cfg.Keyring == nil {
		return "", hint.With(ErrNoKey, restoreHint)
	}
	text, err := cfg.Keyring.Get(id)
	switch {
	case errors.Is(err, ErrNoKey):
		return "", hint.With(fmt.Errorf("%w from the OS keyring", ErrNoKey), restoreHint)
	case errors.Is(err, ErrNoKeyring):
		return "", hint.With(fmt.Errorf("this vault's key is in the OS keyring: %w", err),
			`run keyturn in your desktop session, or move the key under a passphrase: "keyturn restore" with your recovery key`)
	}
	return text, err
}

func (cfg Config) keyFromFile() (string, error) {
	sealed, err := os.ReadFile(cfg.path(keyFile))
	if err != nil {
		return "", hint.With(fmt.Errorf("read the key file: %w", err), "check the file's owner and permissions")
	}
	passphrase, err := cfg.passphrase()
	if err != nil {
		return "", err
	}
	identity, err := age.NewScryptIdentity(passphrase)
	if err != nil {
		return "", err
	}
	var text []byte
	r, err := age.Decrypt(bytes.NewReader(sealed), identity)
	if err == nil {
		text, err = io.ReadAll(r)
	}
	if _, wrong := errors.AsType[*age.NoIdentityMatchError](err); wrong {
		return "", hint.With(ErrWrongPassphrase, `try again; if it is lost, run "keyturn restore" with your recovery key`)
	}
	if err != nil {
		return "", hint.New("the key file "+cfg.path(keyFile)+" is damaged", restoreHint)
	}
	return string(text), nil
}

func (cfg Config) passphrase() (string, error) {
	if cfg.Passphrase == nil {
		return "", errors.New("the vault needs a passphrase, and none was supplied")
	}
	passphrase, err := cfg.Passphrase()
	if err == nil && passphrase == "" {
		err = hint.New("the passphrase is empty", "enter one, or put it on the first line of the file named by KEYTURN_PASSPHRASE_FILE")
	}
	return passphrase, err
}

// storeKey puts key where loadKey will find it. A keyring entry always gets a
// new id, so that no other key is overwritten.
func (cfg Config) storeKey(key *age.X25519Identity) error {
	if cfg.Keyring == nil {
		return cfg.storeKeyInFile(key)
	}
	id := newID()
	if err := cfg.Keyring.Set(id, key.String()); err != nil {
		return err
	}
	stored, err := cfg.Keyring.Get(id)
	if err != nil {
		return err
	}
	if stored != key.String() {
		return fmt.Errorf("%w: it did not keep what it was given", ErrNoKeyring)
	}
	if err := cfg.replace(idFile, []byte(id+"\n")); err != nil {
		return err
	}
	if err := os.Remove(cfg.path(keyFile)); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

func (cfg Config) storeKeyInFile(key *age.X25519Identity) error {
	passphrase, err := cfg.passphrase()
	if err != nil {
		return err
	}
	recipient, err := age.NewScryptRecipient(passphrase)
	if err != nil {
		return err
	}
	if cfg.workFactor != 0 {
		recipient.SetWorkFactor(cfg.workFactor)
	}
	var sealed bytes.Buffer
	w, err := age.Encrypt(&sealed, recipient)
	if err != nil {
		return err
	}
	_, err = io.WriteString(w, key.String()+"\n")
	if err := errors.Join(err, w.Close()); err != nil {
		return err
	}
	return cfg.replace(keyFile, sealed.Bytes())
}
