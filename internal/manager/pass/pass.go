// Package pass reads a password store through gpg, and changes it through pass.
package pass

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"keyturn/internal/hint"
	"keyturn/internal/manager"
	"keyturn/internal/plain"
)

// Store is a password store.
type Store struct {
	Dir string

	gpg gpg
}

// Check returns an error unless dir is a password store.
func Check(dir string) error {
	if _, err := os.Stat(filepath.Join(dir, ".gpg-id")); err != nil {
		return hint.New(plain.Text(dir)+" is not a password store: it has no .gpg-id", `name the store's folder, or make one with "pass init"`)
	}
	return nil
}

// Unlock implements manager.Unlocker.
func (s *Store) Unlock(ctx context.Context, secret string) error { return s.gpg.unlock(ctx, secret) }

func (s *Store) file(name string) string {
	return filepath.Join(s.Dir, filepath.FromSlash(name)+".gpg")
}

// reading is what one entry turned out to be.
type reading struct {
	manager.Login
	isLogin, unreadable bool
}

// List implements manager.Manager. Only entries that have changed are decrypted.
func (s *Store) List(ctx context.Context, r manager.Request) (listing manager.Listing, err error) {
	if err := Check(s.Dir); err != nil {
		return listing, err
	}
	names, err := s.names(ctx)
	if err != nil {
		return listing, err
	}
	ignored := map[string]bool{}
	for _, version := range r.Ignored {
		ignored[version] = true
	}
	past := sync.OnceValue(func() history { return s.history(ctx) })
	readings := make([]reading, len(names))
	var mu sync.Mutex
	done := 0
	group, working := errgroup.WithContext(ctx)
	group.SetLimit(min(runtime.NumCPU(), 8))
	for i, name := range names {
		group.Go(func() (err error) {
			readings[i], err = s.read(working, name, r.Known[name], ignored, past)
			mu.Lock()
			defer mu.Unlock()
			if done++; r.Progress != nil && err == nil {
				r.Progress(done, len(names))
			}
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return listing, err
	}
	for _, e := range readings {
		switch {
		case e.unreadable:
			listing.Unreadable = append(listing.Unreadable, e.Item)
		case e.isLogin:
			listing.Logins = append(listing.Logins, e.Login)
		default:
			listing.Others, listing.Ignored = listing.Others+1, append(listing.Ignored, e.Version)
		}
	}
	if n := len(listing.Unreadable); n > 0 {
		listing.Advice = fmt.Sprintf(`gpg could not open %s, such as %q: "pass show" says why`, plain.Count(n, "item"), listing.Unreadable[0])
	} else if len(s.uncommitted(ctx)) > 0 {
		listing.Advice = `The store has changes that git has not committed: see "pass git status"`
	}
	return listing, nil
}

func (s *Store) read(ctx context.Context, name string, known manager.Login, ignored map[string]bool, past func() history) (reading, error) {
	unreadable := reading{Login: manager.Login{Item: name}, unreadable: true}
	sealed, err := os.ReadFile(s.file(name))
	if err != nil {
		return unreadable, nil //nolint:nilerr // one entry does not stop the rest
	}
	version := fmt.Sprintf("%.10x", sha256.Sum256(append(sealed, name...)))
	switch {
	case known.Version == version:
		return reading{Login: known, isLogin: true}, nil
	case ignored[version]:
		return reading{Login: manager.Login{Version: version}}, nil
	}
	text, err := s.gpg.decrypt(ctx, s.file(name))
	if errors.Is(err, errUnreadable) {
		return unreadable, nil
	} else if err != nil {
		return reading{}, err
	}
	login, isLogin := parse(name, text)
	login.Version, login.Modified, login.Borrowed = version, past().date(name, s.file(name)), isSymlink(s.file(name))
	return reading{Login: login, isLogin: isLogin}, nil
}

func isSymlink(path string) bool {
	info, err := os.Lstat(path)
	return err == nil && info.Mode()&os.ModeSymlink != 0
}

// names returns the entries, after mending any whose write was cut short. Like
// pass, it follows links to folders and leaves out hidden files.
func (s *Store) names(ctx context.Context) (names []string, err error) {
	seen := map[string]bool{}
	for queue := []string{""}; len(queue) > 0; queue = queue[1:] {
		dir, err := filepath.EvalSymlinks(filepath.Join(s.Dir, queue[0]))
		if err != nil || seen[dir] {
			continue
		}
		seen[dir] = true
		files, err := os.ReadDir(dir)
		if err != nil {
			return nil, hint.With(err, "check the folder's owner and permissions")
		}
		for _, f := range files {
			if base, ok := strings.CutSuffix(f.Name(), spareSuffix); ok && strings.HasPrefix(base, ".") {
				name := queue[0] + base[1:]
				if err := s.mend(ctx, name); err != nil {
					return nil, err
				}
				names = append(names, name)
			}
			if strings.HasPrefix(f.Name(), ".") {
				continue
			}
			if info, err := os.Stat(filepath.Join(dir, f.Name())); err == nil && info.IsDir() {
				queue = append(queue, queue[0]+f.Name()+"/")
			} else if base, ok := strings.CutSuffix(f.Name(), ".gpg"); ok {
				names = append(names, queue[0]+base)
			}
		}
	}
	slices.Sort(names)
	return slices.Compact(names), nil
}
