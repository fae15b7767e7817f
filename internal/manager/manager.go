// Package manager keeps accounts in step with the logins that other programs
// keep in the OS keyring. Neither side's password is ever dropped for the
// other's: where it is unclear which is newer, the user is asked.
package manager

import (
	"context"
	"time"

	"keyturn/internal/hint"
	"keyturn/vault"
)

// source is the Source of an account that came from the keyring alone.
const source = "keyring"

var (
	// ErrEdited reports an item that holds a password which the caller did not expect.
	ErrEdited = hint.New("the keyring item was edited by another program", "choose which of the two passwords to keep")
	// ErrGone reports an item that the keyring no longer has.
	ErrGone = hint.New("the item is no longer in the keyring", "save the login again in the program that uses it")
	// ErrLocked reports an item whose password is withheld.
	ErrLocked = hint.New("the keyring item is locked", "unlock the keyring and allow keyturn to use it, then try again")
)

// Store is the vault.
type Store interface {
	// Load returns a snapshot that must not be changed.
	Load() (*vault.Contents, error)
	// Update changes the newest contents under a lock, unless the function
	// returns vault.ErrNoChange.
	Update(func(*vault.Contents) error) error
}

// Login is a web login.
type Login struct {
	// Item names the login across launches and changes of password. An item
	// that is given another site or username gets another name.
	Item string
	// Collection names the part of the keyring that holds the item.
	Collection string

	URL, Username, Title, Password string
	// Modified is when anything in the item last changed; zero if unknown.
	Modified time.Time
}

// Listing is what a keyring holds, as far as it could be read.
type Listing struct {
	Logins []Login
	// Unreadable names the items whose secrets were withheld.
	Unreadable []string
	// Locked names the collections that may hold more than is listed.
	Locked []string
}

// Manager is a program that keeps logins.
type Manager interface {
	List(ctx context.Context) (Listing, error)
	Replace(ctx context.Context, item, expected, next string) error
}

// Linker ties a vault to a keyring. It never holds the vault's lock while it
// waits for the keyring.
type Linker struct {
	Store   Store
	Manager Manager
	// Now is the clock; nil means time.Now.
	Now func() time.Time
}

// Count returns the number of web logins that the keyring offers.
func (l Linker) Count(ctx context.Context) (int, error) {
	listing, err := l.Manager.List(ctx)
	return len(listing.Logins), err
}

// Owed reports whether a's keyring item lacks its current password.
func Owed(a *vault.Account) bool {
	return a.Link != nil && !a.Link.Gone && a.Password != "" && a.Link.Secret != a.Password
}

func (l Linker) now() time.Time {
	if l.Now == nil {
		return time.Now()
	}
	return l.Now()
}

func saveIf(changed bool) error {
	if !changed {
		return vault.ErrNoChange
	}
	return nil
}
