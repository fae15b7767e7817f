// Package local knows the managers that a machine can have: it finds them, and
// opens each kind.
package local

import (
	"cmp"
	"context"
	"os"
	"path/filepath"
	"strings"

	"keyturn/internal/hint"
	"keyturn/internal/manager"
	"keyturn/internal/manager/bitwarden"
	"keyturn/internal/manager/keepass"
	"keyturn/internal/manager/pass"
	"keyturn/vault"
)

// Machine is the user's computer.
type Machine struct {
	Getenv func(string) string
	// Keyring is the OS keyring, or nil.
	Keyring manager.Manager
	// Offline rules out a manager that needs the network.
	Offline bool
}

// Open is for manager.Links.
func (m Machine) Open(source vault.Source) (manager.Manager, error) {
	switch manager.KindOf(source.Name) {
	case manager.Keyring:
		if m.Keyring == nil {
			return nil, vault.ErrNoKeyring
		}
		return m.Keyring, nil
	case manager.KeePass:
		return &keepass.Database{Path: source.Path, KeyFile: source.KeyFile, YubiKey: source.YubiKey}, nil
	case manager.Pass:
		return &pass.Store{Dir: source.Path}, nil
	case manager.Bitwarden:
		if m.Offline {
			return nil, hint.New("bw needs the network", "run keyturn without --offline")
		}
		return &bitwarden.Vault{Session: m.Getenv("BW_SESSION")}, nil
	}
	return nil, hint.New("this keyturn does not know that kind of manager", "upgrade keyturn")
}

// Source describes the manager that the user has named, after the checks that
// need no secret. An empty path is the usual store of pass.
func (m Machine) Source(kind manager.Kind, path string) (vault.Source, error) {
	switch kind {
	case manager.KeePass:
		source := kind.Source(m.resolve(path))
		return source, cmp.Or(keepass.CheckInstalled(), keepass.Check(source.Path))
	case manager.Pass:
		source := kind.Source(m.resolve(cmp.Or(path, m.Getenv("PASSWORD_STORE_DIR"), "~/.password-store")))
		return source, pass.Check(source.Path)
	default:
		return kind.Source(""), nil
	}
}

// WithKeys adds the other parts of a KeePass database's key. Either may be empty.
// Its errors quote neither, since a master password can be typed in the wrong field.
func (m Machine) WithKeys(source vault.Source, keyFile, yubiKey string) (vault.Source, error) {
	source.KeyFile, source.YubiKey = m.resolve(keyFile), yubiKey
	if keyFile != "" {
		info, err := os.Stat(source.KeyFile)
		if err != nil || info.IsDir() {
			return source, hint.New("there is no key file at that path", "check the path, or leave it out if the database has none")
		}
	}
	return source, keepass.CheckYubiKey(yubiKey)
}

// Home returns the home folder, or "".
func (m Machine) Home() string { return cmp.Or(m.Getenv("HOME"), m.Getenv("USERPROFILE")) }

// resolve makes a path mean the same from any folder. Symbolic links stay, as
// the user may point them elsewhere.
func (m Machine) resolve(path string) string {
	if rest, ok := strings.CutPrefix(path, "~/"); ok {
		path = filepath.Join(m.Home(), rest)
	}
	if abs, err := filepath.Abs(path); path != "" && err == nil {
		return abs
	}
	return path
}

// Short returns a path as the user would type it.
func (m Machine) Short(path string) string {
	if rest, ok := strings.CutPrefix(path, m.Home()+string(filepath.Separator)); ok && m.Home() != "" {
		return "~/" + filepath.ToSlash(rest)
	}
	return path
}

// keyringLogins counts the web logins that the keyring offers.
func (m Machine) keyringLogins(ctx context.Context) int {
	if m.Keyring == nil {
		return 0
	}
	listing, _ := m.Keyring.List(ctx, manager.Request{NoPrompts: true}) // one that cannot be read offers none
	return len(listing.Logins) + len(listing.Unreadable)
}
