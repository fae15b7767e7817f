package format

import (
	"slices"
	"strings"
	"time"

	"golang.org/x/text/unicode/norm"

	"keyturn/internal/site"
	"keyturn/vault"
)

// Note says why one row or account was left out. It never holds a secret and
// is safe to print.
type Note struct {
	Where  string
	Reason string
	// ID is as in Login.
	ID string
	// Lost is set if what was left out may hold a password, other than one in the trash.
	Lost bool
}

// File is what an export holds.
type File struct {
	// Format names the format for people, such as "Firefox CSV".
	Format string
	// Manager is the program that wrote the file, or "" if that is unknown.
	Manager   string
	Encrypted bool
	// Logins are in the file's order, duplicates included.
	Logins   []Login
	Skipped  []Note
	Warnings []string
	// Unsure is set if a warning says that a login may be misread or missed.
	Unsure bool
	// Readings are the code pages to choose from, likeliest first, if one had
	// to be assumed.
	Readings []Reading

	// Passkeys are the items that hold a passkey and no password.
	Passkeys []Login
}

// Login is one row or item of an export. Its strings are valid UTF-8, but are
// not safe to print as they are.
type Login struct {
	// Where locates the login in the file: "line 7", "item 3".
	Where string
	// ID is a KeePass entry's UUID in hex, or a Bitwarden item's id.
	ID string
	// URL is the first address, as written.
	URL       string
	OtherURLs []string
	Title     string
	Username  string
	// Password is empty only in keyturn's own JSON.
	Password string
	// Changed is set only where the format has a real date of change.
	Changed time.Time
	// UnchangedSince is a date by which the password was already in use.
	UnchangedSince time.Time
	HasPasskey     bool
	// Borrowed is set if the password is a KeePass placeholder, resolved. Writing it would break that.
	Borrowed bool
	// History holds earlier passwords; their dates may be zero.
	History []vault.Past
	// Guessed is set if its code page was assumed.
	Guessed bool

	// Backup is set only in keyturn's own JSON.
	Backup *Backup

	place place
}

// A place is the part of a KeePass database that a login was found in.
type place int

const (
	live place = iota
	backups
	backupsOrTrash
)

// Replaced reports whether the file shows that password has been replaced.
func (l Login) Replaced(password string) bool {
	return slices.ContainsFunc(l.History, func(p vault.Past) bool { return p.Accepted && p.Password == password })
}

// An Identity says which login an account or a row is. Its place is the
// origin; without one, the address as written, or else the title.
type Identity struct{ Place, Username string }

// IdentityOf identifies a login.
func IdentityOf(url, title, username string) Identity {
	id := Identity{Username: norm.NFC.String(strings.TrimSpace(username))}
	origin, err := site.Parse(url)
	url = strings.TrimSpace(url)
	title = strings.TrimSpace(title)
	switch {
	case err == nil:
		id.Place = origin.String()
	case url != "":
		id.Place = "url " + url
	case title != "":
		id.Place = "title " + norm.NFC.String(title)
	}
	return id
}
