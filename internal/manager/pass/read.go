package pass

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"

	"keyturn/internal/manager"
)

// readingRules is part of every version. Raise it when the same entry would
// be read differently, so that what an earlier keyturn read is read again.
const readingRules = 2

// maxReferences bounds a chain of gopass references, which may be a loop.
const maxReferences = 8

var errBrokenReference = errors.New("the password refers to an entry that holds none")

// An outcome is what an entry turned out to be.
type outcome int

const (
	notALogin outcome = iota
	isLogin
	// undecrypted is an entry, or one that it depends on, that gpg could not open.
	undecrypted
	brokenReference
)

type reading struct {
	manager.Login
	outcome outcome
	// disagrees is the entry's, if it was decrypted this time.
	disagrees bool
}

// A reader reads the entries of one listing. It is safe for concurrent use.
type reader struct {
	*Store
	index   nameIndex
	known   map[string]manager.Login
	ignored map[string]bool
	past    func() history
}

// read decrypts an entry only if its version is new.
func (r reader) read(ctx context.Context, name string) (reading, error) {
	result, err := r.readVersion(ctx, r.index.naming(name))
	result.Item = name
	switch {
	case errors.Is(err, errUnreadable): // one entry does not stop the rest
		result.outcome = undecrypted
	case errors.Is(err, errBrokenReference):
		result.outcome = brokenReference
	case err != nil:
		return reading{}, err
	}
	return result, nil
}

func (r reader) readVersion(ctx context.Context, n naming) (reading, error) {
	own, err := r.digest(n, n.name, n.usernameFile, n.urlFile)
	if err != nil {
		return reading{}, err
	}
	if known := r.known[n.name]; r.isCurrent(known.Version, own) {
		return reading{Login: known, outcome: isLogin}, nil
	}
	other := reading{Login: manager.Login{Version: own}, outcome: notALogin}
	if r.ignored[own] {
		return other, nil
	}

	e, err := r.openWithFields(ctx, n)
	if err != nil {
		return reading{}, err
	}
	login, ok := n.login(e)
	if !ok {
		return other, nil
	}
	password, targets, err := r.resolve(ctx, e)
	if err != nil {
		return reading{}, err
	}
	login.Password = password
	login.Borrowed = len(targets) > 0 || isSymlink(r.file(n.name))
	holder := n.name
	if len(targets) > 0 {
		holder = targets[len(targets)-1]
	}
	login.Modified = r.past().date(holder, r.file(holder))
	login.Version, err = r.version(own, targets)
	return reading{Login: login, outcome: isLogin, disagrees: e.disagrees}, err
}

// openWithFields adds to an entry the fields that are kept in files beside it.
func (s *Store) openWithFields(ctx context.Context, n naming) (entry, error) {
	e, err := s.open(ctx, n.name)
	if err != nil {
		return entry{}, err
	}
	for key, name := range map[string]string{"username": n.usernameFile, "url": n.urlFile} {
		if name == "" {
			continue
		}
		text, err := s.gpg.decrypt(ctx, s.file(name))
		if err != nil {
			return entry{}, err
		}
		line, _, _ := strings.Cut(text, "\n")
		if value := strings.TrimSpace(line); value != "" {
			e.fields = append(e.fields, field{key: key, value: value})
		}
	}
	return e, nil
}

func (s *Store) open(ctx context.Context, name string) (entry, error) {
	text, err := s.gpg.decrypt(ctx, s.file(name))
	return parseEntry(text), err
}

// resolve returns e's password, and the entries that its references lead through.
func (s *Store) resolve(ctx context.Context, e entry) (password string, targets []string, err error) {
	for range maxReferences {
		target, refers := e.reference()
		if !refers {
			return e.password(), targets, nil
		}
		insideStore := fs.ValidPath(target) && !strings.Contains(target, `\`)
		if !insideStore || !exists(s.file(target)) {
			break
		}
		targets = append(targets, target)
		e, err = s.open(ctx, target)
		if err != nil {
			return "", nil, err
		}
		if e.password() == "" {
			break
		}
	}
	return "", nil, errBrokenReference
}

// version returns lines: the entry's own digest and, if it borrows its password,
// the targets' digest and their names. So it can be checked without decrypting.
func (r reader) version(own string, targets []string) (string, error) {
	if len(targets) == 0 {
		return own, nil
	}
	borrowed, err := r.digest(naming{}, targets...)
	return strings.Join(slices.Concat([]string{own, borrowed}, targets), "\n"), err
}

func (r reader) isCurrent(version, own string) bool {
	lines := strings.Split(version, "\n")
	current, err := r.version(own, lines[min(2, len(lines)):])
	return err == nil && current == version
}

// digest covers n and the ciphertext of each name that is not empty.
func (s *Store) digest(n naming, names ...string) (string, error) {
	sum := sha256.New()
	sum.Write(fmt.Appendf(nil, "%d %v", readingRules, n))
	for _, name := range names {
		if name == "" {
			continue
		}
		sealed, err := os.ReadFile(s.file(name))
		if err != nil {
			return "", errUnreadable
		}
		sum.Write(sealed)
	}
	return fmt.Sprintf("%.10x", sum.Sum(nil)), nil
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return !errors.Is(err, fs.ErrNotExist)
}
