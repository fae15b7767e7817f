package pass

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"keyturn/internal/hint"
	"keyturn/internal/manager"
	"keyturn/internal/manager/program"
)

// spareSuffix ends the name of the hidden copy of an entry that is being
// written. pass rewrites a file in place, so a crash can leave half of it.
const spareSuffix = ".keyturn-spare"

var (
	errUnfit   = hint.New("pass cannot hold an empty password or one with a line break", "correct the account's password")
	errSymlink = hint.New("the entry is a symbolic link to another", "change the entry that it points to, or make it a file of its own")
	errStaged  = hint.New("other changes are staged in the store, and pass would commit them too", `commit or unstage them ("pass git status"), and sync again`)
	errNotKept = hint.New("the entry could not be read back as it was written, so the old one was put back", "check that the folder's .gpg-id names your key")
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
	if _, err := os.Stat(s.file(name)); errors.Is(err, fs.ErrNotExist) && Check(s.Dir) == nil {
		return manager.ErrGone
	}
	text, err := s.gpg.decrypt(ctx, s.file(name))
	held, rest := split(text)
	switch {
	case err != nil || held == next:
		return err
	case held != expected:
		return manager.ErrEdited
	case isSymlink(s.file(name)):
		return errSymlink
	case slices.ContainsFunc(s.git(ctx, "diff", "--cached", "--name-only"), func(file string) bool { return file != name+".gpg" }):
		return errStaged
	}
	if err := s.keepSpare(name); err != nil {
		return hint.With(fmt.Errorf("copy the entry before writing it: %w", err), "check that the store is writable and the disk has space")
	}
	ctx = context.WithoutCancel(ctx)
	_, failure := program.Call{
		Program: "pass", Args: []string{"insert", "--multiline", "--force", "--", name},
		// Left to itself, gpg looks a missing recipient up on the network.
		Env:   []string{"PASSWORD_STORE_DIR=" + s.Dir, "GPG_TTY=", "PASSWORD_STORE_GPG_OPTS=" + os.Getenv("PASSWORD_STORE_GPG_OPTS") + " --auto-key-locate clear,local"},
		Stdin: next + rest, Secrets: []string{next}, Writes: true,
	}.Run(ctx)
	stored, err := s.gpg.decrypt(ctx, s.file(name))
	switch {
	case err == nil && stored == next+rest:
		return os.Remove(s.spare(name))
	case failure == nil:
		failure = errNotKept
	case hint.Of(failure) == "":
		failure = hint.With(failure, "check that gpg has and trusts every key in the folder's .gpg-id")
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
	if err := errors.Join(err, f.Sync(), f.Close(), os.Chtimes(temp, info.ModTime(), info.ModTime())); err != nil {
		return errors.Join(err, os.Remove(temp))
	}
	return os.Rename(temp, s.spare(name))
}

// mend ends a write that a crash cut short: the spare copy goes back if the
// entry is missing, broken, empty or has lost the end of its input.
func (s *Store) mend(ctx context.Context, name string) error {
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
	_, oldRest := split(old)
	_, rest := split(text)
	if text == "" || len(text) >= program.Buffered && rest != oldRest && strings.HasPrefix(oldRest, rest) {
		return os.Rename(s.spare(name), s.file(name))
	}
	return os.Remove(s.spare(name))
}
