// Package keepass reads and changes a KeePass database through keepassxc-cli.
package keepass

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"unicode"

	"keyturn/internal/hint"
	"keyturn/internal/manager"
	"keyturn/internal/manager/program"
	"keyturn/internal/plain"
	"keyturn/internal/transfer/format"
)

const signature = "\x03\xd9\xa2\x9a"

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

	// master is kept because each run of the program derives the key again.
	master   string
	unlocked bool
	tried    bool
}

// Program returns the name or path of keepassxc-cli.
func Program() (string, error) {
	return program.Find("keepassxc-cli", "/Applications/KeePassXC.app/Contents/MacOS/keepassxc-cli", `C:\Program Files\KeePassXC\keepassxc-cli.exe`)
}

// Unlock implements manager.Unlocker. An empty secret stands for the key file alone.
func (d *Database) Unlock(ctx context.Context, secret string) error {
	if strings.ContainsAny(secret, "\r\n") {
		return manager.ErrWrongSecret
	}
	d.master, d.unlocked = secret, true
	_, err := d.export(ctx)
	if errors.Is(err, manager.ErrLocked) {
		return hint.With(manager.ErrWrongSecret, "check the master password, and the key file if there is one")
	}
	return err
}

// List implements manager.Manager.
func (d *Database) List(ctx context.Context, _ manager.Request) (manager.Listing, error) {
	s, err := d.read(ctx)
	if err != nil {
		return manager.Listing{}, err
	}
	listing := s.listing
	listing.Identity.ID = s.root
	listing.SkipOthers(s.live)
	var ambiguous, advice []string
	for _, login := range listing.Logins {
		if path := s.entries[login.Item].path; s.paths[path] > 1 {
			ambiguous = append(ambiguous, path)
		}
	}
	if n := len(listing.Unreadable); n > 0 {
		advice = append(advice, fmt.Sprintf("Could not read %s, such as %q: if it has a {PLACEHOLDER} or a reference, put the real text in its place in KeePassXC",
			plain.Count(n, "login"), s.entries[listing.Unreadable[0]].path))
	}
	if n := len(ambiguous); n > 0 {
		advice = append(advice, fmt.Sprintf("A path that two entries share, such as %q, keeps %s from being written: give them different titles in KeePassXC",
			ambiguous[0], plain.Count(n, "login")))
	}
	listing.Advice = strings.Join(advice, ". ")
	return listing, nil
}

// Replace implements manager.Manager.
func (d *Database) Replace(ctx context.Context, item, expected, next string) error {
	if next == "" || format.HasPlaceholder(next) || strings.ContainsFunc(next, func(r rune) bool { return unicode.IsControl(r) && r != '\t' }) {
		return errUnfit
	}
	before, err := d.read(ctx)
	if err != nil {
		return err
	}
	logins := before.listing.Logins
	i := slices.IndexFunc(logins, func(login manager.Login) bool { return login.Item == item })
	switch entry := before.entries[item]; {
	case i < 0 && slices.Contains(before.live, item):
		return manager.ErrNoLogin
	case i < 0:
		return manager.ErrGone
	case logins[i].Password == next:
		return nil
	case logins[i].Password != expected:
		return manager.ErrEdited
	case format.HasPlaceholder(entry.password):
		return errReference
	case before.paths[entry.path] > 1:
		// The program cannot be given a UUID, and edits the first entry that matches.
		return hint.New(fmt.Sprintf("more than one entry has the path %q", plain.Text(entry.path)), "give them different titles in KeePassXC, and sync again")
	}
	ctx = context.WithoutCancel(ctx)
	if err := d.edit(ctx, before.entries[item].path, next); err != nil {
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

func (d *Database) edit(ctx context.Context, path, password string) error {
	call, err := d.call("edit", "-p")
	if err != nil {
		return err
	}
	call.Args, call.Stdin, call.Secrets, call.Writes = append(call.Args, path), call.Stdin+password+"\n", append(call.Secrets, password), true
	_, err = call.Run(ctx)
	return hint.With(err, "check that the database and its folder can be written, and sync again")
}

func (d *Database) read(ctx context.Context) (*snapshot, error) {
	xml, err := d.export(ctx)
	if err != nil {
		return nil, err
	}
	s, err := index(xml)
	if err == nil {
		s.listing, err = manager.ReadExport(bytes.NewReader(xml))
	}
	return s, err
}

func (d *Database) export(ctx context.Context) ([]byte, error) {
	call, err := d.call("export", "-f", "xml")
	if err != nil {
		return nil, err
	}
	// A key file may be all that the database needs.
	if !d.unlocked && (d.KeyFile == "" || d.tried) {
		return nil, manager.ErrLocked
	}
	xml, err := call.Run(ctx)
	// With -q, a wrong key shows only in the exit code.
	if _, refused := errors.AsType[*program.Failure](err); refused {
		d.master, d.unlocked, d.tried = "", false, true
		return nil, manager.ErrLocked
	}
	return xml, err
}

// call prepares a command, after the checks whose messages -q would hide.
func (d *Database) call(args ...string) (program.Call, error) {
	name, err := Program()
	if err == nil {
		err = Check(d.Path)
	}
	if err != nil {
		return program.Call{}, err
	}
	call := program.Call{Program: name, Args: append(args, "-q"), Env: []string{"LC_ALL=C.UTF-8", "ENCODING_OVERRIDE=UTF-8"}}
	if d.KeyFile != "" {
		if _, err := os.Stat(d.KeyFile); err != nil {
			return call, hint.With(fmt.Errorf("read the key file: %w", err), "put it back, or link the database again with its key file")
		}
		call.Args = append(call.Args, "-k", d.KeyFile)
	}
	if d.master == "" && d.KeyFile != "" {
		call.Args = append(call.Args, "--no-password")
	} else {
		call.Stdin, call.Secrets = d.master+"\n", []string{d.master}
	}
	call.Args = append(call.Args, "--", d.Path)
	return call, nil
}

// Check returns an error unless path is a KeePass database.
func Check(path string) error {
	f, err := os.Open(path)
	if err != nil {
		return hint.With(err, "check the path, and that its drive is connected")
	}
	defer func() { _ = f.Close() }()
	head := make([]byte, len(signature))
	if _, err := io.ReadFull(f, head); err != nil || string(head) != signature {
		return hint.New(plain.Text(path)+" is not a KeePass database", `name the .kdbx file; an export is read by "keyturn import FILE"`)
	}
	return nil
}
