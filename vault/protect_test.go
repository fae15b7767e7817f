package vault

import (
	"errors"
	"testing"
)

// ring is a keyring whose entries can be deleted.
type ring map[string]string

func (r ring) Get(id string) (string, error) { return r[id], nil }
func (r ring) Set(id, key string) error      { r[id] = key; return nil }
func (r ring) Delete(id string) error        { delete(r, id); return nil }

func TestUsePassphraseTakesTheKeyOutOfTheKeyring(t *testing.T) {
	keys, passphrase := ring{}, "wrong"
	cfg := Config{Dir: t.TempDir(), Keyring: keys, Passphrase: func() (string, error) { return passphrase, nil }, workFactor: 2}
	v, err := Create(cfg)
	check(t, err)
	if err := v.UsePassphrase(""); err == nil || v.UsesPassphrase() || len(keys) != 1 {
		t.Fatalf("an empty passphrase gave %v", err)
	}
	check(t, v.UsePassphrase("right"))
	if _, err := Open(cfg); !errors.Is(err, ErrWrongPassphrase) || len(keys) != 0 {
		t.Fatalf("got %v, with %d keys in the keyring", err, len(keys))
	}
	passphrase = "right"
	if again, err := Open(cfg); err != nil || again.RecoveryKey() != v.RecoveryKey() {
		t.Errorf("got %v", err)
	}
}
