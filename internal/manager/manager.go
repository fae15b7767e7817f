// Package manager keeps accounts in step with the logins in the user's
// password managers. Neither side's password is ever dropped for the other's:
// where it is unclear which is newer, the user is asked.
//
// The rules are written here once. Each folder below implements [Manager].
package manager

import (
	"context"
	"time"

	"keyturn/internal/hint"
	"keyturn/vault"
)

var (
	// ErrEdited reports an item that holds a password which the caller did not expect.
	ErrEdited = hint.New("the entry was edited by another program", "choose which of the two passwords to keep")
	// ErrGone reports an item that the manager does not have.
	ErrGone = hint.New("the entry is no longer in the manager", "save the login again in the program that uses it")
	// ErrWithheld reports an item whose password the manager does not give out.
	ErrWithheld = hint.New("the entry is locked", "unlock it and allow keyturn to use it, then try again")
	// ErrNoLogin reports an item that is still there, but no longer reads as a login.
	ErrNoLogin = hint.New("its password, or its address and username, are empty or unreadable", "mend the entry in the manager, or delete it there")
	// ErrLocked reports a manager that waits for [Unlocker.Unlock].
	ErrLocked = hint.New("it is locked", "give its password: in a terminal when asked, or else with --passphrase-stdin")
	// ErrWrongSecret reports a secret that does not unlock the manager.
	ErrWrongSecret = hint.New("that does not unlock it", "check the master password")
)

// Manager is a program that keeps logins. Calls to one are not concurrent,
// except to the OS keyring.
type Manager interface {
	// List returns the logins as the manager holds them now.
	List(ctx context.Context, r Request) (Listing, error)
	// Replace changes item's password from expected to next and nothing else,
	// and reads it back. An item that already holds next is a success.
	Replace(ctx context.Context, item, expected, next string) error
}

// Unlocker is a Manager that may return ErrLocked.
type Unlocker interface {
	// Unlock checks secret, and keeps what it needs of it in memory.
	Unlock(ctx context.Context, secret string) error
}

// Request is what a manager may use to spare the user prompts and waiting.
type Request struct {
	// Known has the linked logins by item, with the Password, Modified and
	// Version last seen, and the account's URL and Username.
	Known map[string]Login
	// Ignored is the last listing's.
	Ignored []string
	// NoPrompts lists as Unreadable the entries that the user would have to approve.
	NoPrompts bool
	// Progress, if set, is told how many entries have been read.
	Progress func(done, total int)
}

// Login is a web login.
type Login struct {
	// Item names the login across launches and changes of password.
	Item string
	// Collection names the part of the manager that holds the item.
	Collection string
	// Version, if set, differs after any edit. A login whose version is known
	// may be listed as it is in Request.Known.
	Version string

	URL, Username, Title, Password string
	OtherURLs                      []string
	// Modified is a time by which the item held this password; zero if unknown.
	Modified time.Time
	// Dated is set if the password was really changed at that time.
	Dated   bool
	Passkey bool
	// Borrowed is set if the password is another item's, and changes with it.
	Borrowed bool
}

// Listing is what a manager holds, as far as it could be read.
type Listing struct {
	// Identity says whose store this is. It may come with ErrLocked too.
	Identity vault.StoreIdentity
	Logins   []Login
	// Unreadable names the items that may be logins, but could not be read.
	Unreadable []string
	// Skipped names the items that are there, but are no logins. One that was a
	// login before counts as unreadable, and not as removed.
	Skipped []string
	// Locked names the collections that may hold more than is listed.
	Locked []string
	// Others counts the entries that are no logins, and Ignored has the
	// versions of those that need not be read again.
	Others  int
	Ignored []string
	// Advice tells the user what is amiss, if anything, and what to do.
	Advice string
}
