package pass

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"keyturn/internal/disk"
	"keyturn/internal/hint"
	"keyturn/internal/manager"
	"keyturn/internal/manager/program"
)

// spareSuffix ends the name of the hidden copy of an entry that is being
// written. pass rewrites a file in place, so a crash can leave half of it.
const spareSuffix = ".keyturn-spare"

// defaultGrace is how long a write may go on once the user has given up. It needs
// far less, unless its commit waits for a hook, or for a pinentry to sign it.
const defaultGrace = 10 * time.Second

var (
	errUnfit     = hint.New("pass cannot hold an empty password or one with a line break", "correct the login's password")
	errSymlink   = hint.New("the entry is a symbolic link to another", "change the entry that it points to, or make it a file of its own")
	errReference = hint.New("the entry's password is a gopass:// reference to another", "change the entry that it refers to, or replace the reference with the password")
	errMisread   = hint.New("this password would be read back differently from the entry's lines", `put it in with "pass edit", or change it to one without edge spaces, quotes or a colon`)
	errStaged    = hint.New("other changes are staged in the store, and pass would commit them too", `commit or unstage them ("pass git status"), and sync again`)
	errNotKept   = hint.New("the entry could not be read back as it was written, so the old one was put back", `check that "pass insert" and "pass show" work in its folder, and sync again`)
)

func (s *Store) spare(name string) string {
	dir, file := filepath.Split(s.file(name))
	return filepath.Join(dir, "."+strings.TrimSuffix(file, ".gpg")+spareSuffix)
}

// Replace implements manager.Manager.
func (s *Store) Replace(ctx context.Context, name, expected, next string) error {
	if next == "" || strings.ContainsAny(next, "\r\n\x00") {
		return errUnfit
	}
	if !exists(s.file(name)) && Check(s.Dir) == nil {
		return manager.ErrGone
	}
	e, err := s.open(ctx, name)
	if err != nil {
		return err
	}
	held, targets, err := s.resolve(ctx, e)
	text, fits := e.withPassword(next)
	switch {
	case errors.Is(err, errBrokenReference):
		return errReference
	case err != nil || held == next:
		return err
	case held != expected:
		return manager.ErrEdited
	case isSymlink(s.file(name)):
		return errSymlink
	case len(targets) > 0:
		return errReference
	case !fits:
		return errMisread
	case s.othersStaged(ctx, name):
		return errStaged
	}
	if err := s.checkRecipients(ctx, name); err != nil {
		return err
	}
	if err := s.keepSpare(name); err != nil {
		return hint.With(fmt.Errorf("copy the entry before writing it: %w", err), "check that the store is writable and the disk has space")
	}
	// A write that has begun gets a grace period after ctx ends, as stopping pass can truncate the file.
	writeCtx, stop := context.WithCancel(context.WithoutCancel(ctx))
	defer stop()
	cancelGrace := context.AfterFunc(ctx, func() { time.AfterFunc(cmp.Or(s.grace, defaultGrace), stop) })
	defer cancelGrace()
	_, failure := program.Call{
		Program: "pass", Args: []string{"insert", "--multiline", "--force", "--", name},
		Env:   []string{"PASSWORD_STORE_DIR=" + s.Dir, "GPG_TTY=", "PASSWORD_STORE_GPG_OPTS=" + gpgOptions()},
		Stdin: text, Secrets: []string{next},
	}.Run(writeCtx)
	s.unstage(context.WithoutCancel(ctx), name)
	stored, err := s.gpg.decrypt(writeCtx, s.file(name))
	switch {
	case err == nil && stored == text:
		return s.dropSpare(name)
	case failure == nil:
		failure = errNotKept
	case hint.Of(failure) == "":
		failure = hint.With(failure, hint.Of(errNotKept))
	}
	return errors.Join(failure, os.Rename(s.spare(name), s.file(name)))
}

// keepSpare puts a whole copy of the entry's ciphertext beside it, or none.
func (s *Store) keepSpare(name string) error {
	sealed, err := os.ReadFile(s.file(name))
	if err != nil {
		return err
	}
	info, err := os.Stat(s.file(name))
	if err != nil {
		return err
	}
	temp := s.spare(name) + ".tmp"
	f, err := os.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, info.Mode().Perm())
	if err != nil {
		return err
	}
	_, err = f.Write(sealed)
	if err := errors.Join(err, disk.Flush(f), f.Close(), os.Chtimes(temp, info.ModTime(), info.ModTime())); err != nil {
		return errors.Join(err, os.Remove(temp))
	}
	if err := os.Rename(temp, s.spare(name)); err != nil {
		return err
	}
	return flush(filepath.Dir(temp))
}

// dropSpare deletes the copy once the entry itself would outlast a power cut.
func (s *Store) dropSpare(name string) error {
	if err := flush(s.file(name)); err != nil {
		return err
	}
	return os.Remove(s.spare(name))
}

func flush(path string) error {
	if runtime.GOOS == "windows" { // it syncs neither a folder nor a file opened for reading
		return nil
	}
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	return errors.Join(disk.Flush(f), f.Close())
}

// recoverWrite ends a write that a crash cut short: the spare copy goes back if the
// entry is missing, broken, empty or has lost the end of its input.
func (s *Store) recoverWrite(ctx context.Context, name string) error {
	old, err := s.gpg.decrypt(ctx, s.spare(name))
	if errors.Is(err, errUnreadable) {
		return nil // nothing can be judged, so both stay
	} else if err != nil {
		return err
	}
	text, err := s.gpg.decrypt(ctx, s.file(name))
	if err != nil && !errors.Is(err, errUnreadable) {
		return err
	}
	s.unstage(ctx, name)
	if isCutShort(text, old) {
		return os.Rename(s.spare(name), s.file(name))
	}
	return s.dropSpare(name)
}

// isCutShort reports whether text is only the start of what a write to old would have stored.
func isCutShort(text, old string) bool {
	if text == "" {
		return true
	}
	if len(text) < program.Buffered { // so little reaches pass whole or not at all
		return false
	}
	whole := old
	if password := parseEntry(text).password(); password != "" {
		whole, _ = parseEntry(old).withPassword(password)
	}
	return text != whole && strings.HasPrefix(whole, text)
}
