// Package vault keeps accounts in one age-encrypted file, whose key lives in
// the OS keyring or under a passphrase.
//
// Any number of processes may use a vault at once: every write takes a file
// lock and applies its change to the newest contents.
package vault

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync"

	"filippo.io/age"

	"keyturn/internal/hint"
)

const (
	vaultFile    = "vault.age"
	previousFile = "vault.age.prev"
	idFile       = "vault.id"
	keyFile      = "key.age"
	lockFile     = "vault.lock"
)

var (
	// ErrNoVault reports a folder in which no vault has been made.
	ErrNoVault = errors.New("there is no vault yet")
	// ErrDamaged reports a vault file that is missing, cut short or altered.
	ErrDamaged = errors.New("the vault file is damaged")
	// ErrNewerFormat reports a vault that a later release wrote.
	ErrNewerFormat = errors.New("the vault was written by a newer keyturn")
	// ErrNoChange skips the write when the function given to Update returns it.
	ErrNoChange = errors.New("nothing to write")
)

// Config says where a vault and its key are.
type Config struct {
	Dir string
	// Keyring holds the key. If it is nil, Create and Restore put the key
	// under a passphrase instead.
	Keyring Keyring
	// Passphrase is called only when the key is, or is to be, under one.
	Passphrase func() (string, error)
	// Disk writes the files; nil means the OS's, with every write synced.
	Disk Disk

	workFactor int // of scrypt; 0 means age's default
}

// Vault is an open vault. It is safe for concurrent use.
type Vault struct {
	cfg Config
	key *age.X25519Identity

	writing sync.Mutex // queues this process's writers ahead of the file lock

	mu       sync.Mutex
	snapshot *Contents
	stamp    stamp
}

// Open fetches the key of an existing vault. It returns ErrNoVault if there
// is none, and never writes.
func Open(cfg Config) (*Vault, error) {
	if err := cfg.requireVault(); err != nil {
		return nil, err
	}
	key, err := cfg.loadKey()
	if err != nil {
		return nil, err
	}
	return &Vault{cfg: cfg, key: key}, nil
}

// Create makes an empty vault, or opens the one that another process has
// made meanwhile.
func Create(cfg Config) (*Vault, error) {
	if err := os.MkdirAll(cfg.Dir, 0o700); err != nil {
		return nil, hint.With(fmt.Errorf("make the data folder: %w", err), "set KEYTURN_HOME to a folder that you can write to")
	}
	unlock, err := cfg.lock()
	if err != nil {
		return nil, err
	}
	if cfg.requireVault() == nil {
		unlock()
		return Open(cfg)
	}
	defer unlock()

	// A key without a vault is reused: it may open a backup, and no key is ever overwritten.
	key, err := cfg.loadKey()
	if errors.Is(err, ErrNoKey) {
		if key, err = age.GenerateX25519Identity(); err == nil {
			err = cfg.storeKey(key)
		}
	}
	if err != nil {
		return nil, err
	}
	v := &Vault{cfg: cfg, key: key}
	sealed, err := seal(&Contents{}, key, 0)
	if err != nil {
		return nil, err
	}
	return v, cfg.replace(vaultFile, sealed)
}

// Load returns the newest contents. Callers share the result, so they must
// not modify it; it is the same pointer for as long as the file is unchanged.
func (v *Vault) Load() (*Contents, error) {
	v.mu.Lock()
	defer v.mu.Unlock()
	current := stampOf(v.cfg.path(vaultFile))
	if v.snapshot != nil && current == v.stamp {
		return v.snapshot, nil
	}
	c, _, err := v.read(vaultFile)
	if err != nil {
		return nil, err
	}
	v.snapshot, v.stamp = c, current
	return c, nil
}

// Update gives change a private copy of the newest contents, under the lock,
// and saves the result. When it returns nil the change is on disk. If change
// fails, nothing is written. change must not call Update.
func (v *Vault) Update(change func(*Contents) error) error {
	v.writing.Lock()
	defer v.writing.Unlock()
	unlock, err := v.cfg.lock()
	if err != nil {
		return err
	}
	defer unlock()

	c, previous, err := v.read(vaultFile)
	if err != nil {
		return err
	}
	before := liveSecrets(c)
	if err := change(c); err != nil {
		if errors.Is(err, ErrNoChange) {
			return nil
		}
		return err
	}
	sealed, err := seal(c, v.key, len(previous))
	if err != nil {
		return err
	}
	// The spare copy is usually the file from before this write. But going back to
	// it must not lose a password that a site may hold, so a new secret goes into both.
	for secret := range liveSecrets(c) {
		if !before[secret] {
			previous = sealed
			break
		}
	}
	if err := v.cfg.replace(previousFile, previous); err != nil {
		return err
	}
	if err := v.cfg.replace(vaultFile, sealed); err != nil {
		return err
	}
	v.mu.Lock()
	defer v.mu.Unlock()
	v.snapshot, v.stamp = c, stampOf(v.cfg.path(vaultFile))
	return nil
}

// UpdateAccount is Update for the account with that id.
func (v *Vault) UpdateAccount(id string, change func(*Account) error) error {
	return v.Update(func(c *Contents) error {
		a, err := c.Account(id)
		if err != nil {
			return err
		}
		return change(a)
	})
}

type liveSecret struct{ account, secret string }

// liveSecrets returns every current and pending password, and what else
// cannot be had again: a reset's id and a refresh token.
func liveSecrets(c *Contents) map[liveSecret]bool {
	live := make(map[liveSecret]bool, len(c.Accounts))
	for _, a := range c.Accounts {
		if a.Password != "" {
			live[liveSecret{a.ID, a.Password}] = true
		}
		if a.Pending != nil {
			live[liveSecret{a.ID, a.Pending.Password}] = true
		}
		if a.Reset != nil && a.Reset.ID != "" {
			live[liveSecret{a.ID, a.Reset.ID}] = true
		}
		if a.API.Token != nil && a.API.Token.Refresh != "" {
			live[liveSecret{a.ID, a.API.Token.Refresh}] = true
		}
	}
	return live
}

func (cfg Config) path(name string) string { return filepath.Join(cfg.Dir, name) }

// has errs towards yes: a file that cannot be examined must not be replaced.
func (cfg Config) has(name string) bool {
	_, err := os.Lstat(cfg.path(name))
	return !errors.Is(err, fs.ErrNotExist)
}

func (cfg Config) requireVault() error {
	info, err := os.Stat(cfg.Dir)
	if errors.Is(err, fs.ErrPermission) {
		return nil // reading will name the cause
	}
	if err != nil || !info.IsDir() {
		return ErrNoVault
	}
	if !cfg.has(vaultFile) && !cfg.has(previousFile) {
		return ErrNoVault
	}
	return nil
}
