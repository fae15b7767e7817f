// Package keyring reads the web logins that other programs keep in the OS
// keyring, and changes their passwords in place.
package keyring

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"runtime"
	"strings"
	"sync"

	"keyturn/internal/hint"
	"keyturn/internal/manager"
)

// ownService is the service name of the item that holds the vault's key.
const ownService = "keyturn"

var errAltered = hint.New("the keyring does not give the password back as it was written",
	"change the password to one without braces or unusual characters")

// Keyring is an OS keyring. The zero value is the user's.
type Keyring struct {
	// Address is the D-Bus address of the Secret Service, if it is not on the session bus.
	Address string

	// known holds the manager.Login last read for each item, on macOS.
	known sync.Map
}

// List returns the web logins. It leaves locked collections locked, but may
// ask the user to approve access to single items.
func (k *Keyring) List(ctx context.Context, r manager.Request) (manager.Listing, error) {
	if runtime.GOOS == "darwin" { // where each secret costs the user a prompt
		for item, login := range r.Known {
			k.known.Store(item, login)
		}
	}
	listing, err := k.list(ctx, r)
	if err != nil {
		return manager.Listing{}, fmt.Errorf("list the keyring's logins: %w", err)
	}
	return listing, nil
}

// Replace changes item's password from expected to next, and nothing else
// about it. An item that already holds next is a success.
func (k *Keyring) Replace(ctx context.Context, item, expected, next string) error {
	if next == "" || strings.ContainsAny(next, lineEnds) {
		return hint.New("a keyring entry cannot hold an empty password or one with a line break", "correct the login's password")
	}
	return k.replace(ctx, item, expected, next)
}

// compareAndSwap replaces the password in a secret, and reads it back: KeePassXC, for
// one, expands placeholders such as {TITLE}.
func compareAndSwap(read func() (string, error), write func(string) error, expected, next string) error {
	secret, err := read()
	if err != nil {
		return err
	}
	held, rest := splitSecret(secret)
	if held == next {
		return nil
	}
	if held != expected {
		return manager.ErrEdited
	}
	if err := write(next + rest); err != nil {
		return err
	}
	stored, err := read()
	if err != nil || stored == next+rest {
		return err
	}
	// The keyring has altered it, so put the old secret back.
	if err := write(secret); err != nil {
		return err
	}
	return errAltered
}

func digest(parts ...string) string {
	sum := sha256.Sum256(fmt.Appendf(nil, "%q", parts))
	return hex.EncodeToString(sum[:10])
}
