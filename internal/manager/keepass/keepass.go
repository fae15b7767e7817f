// Package keepass reads and changes a KeePass database through keepassxc-cli.
package keepass

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"keyturn/internal/hint"
	"keyturn/internal/manager"
	"keyturn/internal/plain"
	"keyturn/internal/transfer/format"
)

var (
	errReference = hint.New("the entry's password is a reference to another entry or field",
		"change what it refers to, or replace the reference with the password in KeePassXC")
	errUnfit = hint.New("KeePass would not give this password back as it is: it has a control character or a {PLACEHOLDER}",
		"change the password to one without them")
	errNotKept = hint.New("the database did not keep the new password", "close any entry editor in KeePassXC, and sync again")
)

// Database is a KDBX file.
type Database struct {
	Path, KeyFile string
	// YubiKey is the slot of its hardware key, as SLOT[:SERIAL], or "".
	YubiKey string

	// key is nil while the database is locked. It is kept because each run of
	// the program opens the database anew.
	key *masterKey
	// needsSecret is set once the key file alone has proved not to be enough.
	needsSecret bool
}

// List implements manager.Manager.
func (d *Database) List(ctx context.Context, _ manager.Request) (manager.Listing, error) {
	s, err := d.read(ctx)
	if err != nil {
		return manager.Listing{}, err
	}
	listing := s.listing
	listing.Advice = s.advice()
	return listing, nil
}

// Seed implements manager.SeedKeeper. It reads the export, because "show --totp"
// cannot be given a UUID and does not say when its code ends.
func (d *Database) Seed(ctx context.Context, item string) (manager.Seed, error) {
	s, err := d.read(ctx)
	if err != nil {
		return manager.Seed{}, err
	}
	seed := manager.Seed{Store: s.listing.Identity}
	if !slices.Contains(s.live, item) {
		return seed, manager.ErrGone
	}
	seed.URI = s.entries[item].seed
	return seed, nil
}

// Replace implements manager.Manager.
func (d *Database) Replace(ctx context.Context, item, expected, next string) error {
	if !fits(next) {
		return errUnfit
	}
	before, err := d.read(ctx)
	if err != nil {
		return err
	}
	login, err := before.login(item)
	if err != nil {
		return err
	}
	entry := before.entries[item]
	switch {
	case login.Password == next:
		return nil
	case login.Password != expected:
		return manager.ErrEdited
	case format.HasPlaceholder(entry.password):
		return errReference
	case before.paths[entry.path] > 1:
		// The program cannot be given a UUID, and edits the first entry that matches.
		return hint.New(fmt.Sprintf("more than one entry has the path %q", plain.Text(entry.path)), "give them different titles in KeePassXC, and sync again")
	}

	// Once the write has begun, it is seen through and read back.
	ctx = context.WithoutCancel(ctx)
	if err := d.edit(ctx, entry.path, next); err != nil {
		return err
	}
	after, err := d.read(ctx)
	if err != nil {
		return err
	}
	switch after.entries[item].password {
	case next:
		return nil
	case expected:
		return errNotKept
	}
	return manager.ErrEdited // what it holds is judged as anyone's edit would be
}

// fits reports whether KeePass would give a password back as it was written.
func fits(password string) bool {
	mangled := func(r rune) bool { return unicode.IsControl(r) && r != '\t' }
	return password != "" && !format.HasPlaceholder(password) && !strings.ContainsFunc(password, mangled)
}

// edit needs the database to be unlocked.
func (d *Database) edit(ctx context.Context, path, password string) error {
	call, err := d.call(*d.key, "edit", "-q", "-p")
	if err != nil {
		return err
	}
	call.Args = append(call.Args, path)
	call.Stdin += password + "\n"
	call.Secrets = append(call.Secrets, password)
	call.Writes = true
	_, err = call.Run(ctx)
	if d.YubiKey != "" {
		return hint.With(err, "check that the database and its folder can be written, sync again, and touch the hardware key each time it blinks")
	}
	return hint.With(err, "check that the database and its folder can be written, and sync again")
}

func (d *Database) read(ctx context.Context) (*snapshot, error) {
	xml, err := d.export(ctx)
	if err != nil {
		return nil, err
	}
	return newSnapshot(xml)
}
