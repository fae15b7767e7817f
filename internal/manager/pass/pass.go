// Package pass reads a password store through gpg, and changes it through pass.
package pass

import (
	"cmp"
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
	"time"

	"golang.org/x/sync/errgroup"

	"keyturn/internal/hint"
	"keyturn/internal/manager"
	"keyturn/internal/plain"
)

// Store is a password store.
type Store struct {
	Dir string

	gpg gpg
	// grace, if set, replaces usualGrace.
	grace time.Duration
}

// Check returns an error unless dir is a password store. One that was made with
// "pass init --path" has a .gpg-id only in its folders.
func Check(dir string) error {
	hasID := func(folder string) bool {
		_, err := os.Stat(filepath.Join(dir, folder, ".gpg-id"))
		return err == nil
	}
	files, _ := os.ReadDir(dir) // what cannot be listed is no store
	if !hasID("") && !slices.ContainsFunc(files, func(f os.DirEntry) bool { return !strings.HasPrefix(f.Name(), ".") && hasID(f.Name()) }) {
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
	t, err := s.walk()
	if err != nil {
		return listing, err
	}
	s.gpg.locked = "" // it may have gone since
	names, err := s.names(ctx, t, r.Known)
	if err != nil {
		return listing, err
	}
	ignored := map[string]bool{}
	for _, version := range r.Ignored {
		ignored[version] = true
	}
	past := sync.OnceValue(func() history { return s.history(ctx, t.roots) })
	readings := make([]reading, len(names))
	var mu sync.Mutex
	done := 0
	group, working := errgroup.WithContext(ctx)
	group.SetLimit(min(runtime.NumCPU(), 8))
	for i, name := range names {
		// What has begun may finish, so that the same key is asked for every time.
		if working.Err() != nil {
			break
		}
		group.Go(func() (err error) {
			readings[i], err = s.read(ctx, name, r.Known[name], ignored, past)
			mu.Lock()
			defer mu.Unlock()
			if done++; r.Progress != nil && err == nil {
				r.Progress(done, len(names))
			}
			return err
		})
	}
	if err := cmp.Or(group.Wait(), ctx.Err()); err != nil {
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
	listing.Advice = advice(listing.Unreadable, t.shut, s.uncommitted(ctx, t.roots))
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

// names returns the entries, after mending any whose write was cut short. Those
// known from a folder that is out of reach are not taken to be gone.
func (s *Store) names(ctx context.Context, t tree, known map[string]manager.Login) ([]string, error) {
	for _, name := range t.spared {
		if err := s.mend(ctx, name); err != nil {
			return nil, err
		}
	}
	names, away := slices.Concat(t.entries, t.spared), slices.Concat(t.shut, t.broken)
	for name := range known {
		if slices.ContainsFunc(away, func(folder string) bool { return strings.HasPrefix(name, folder) }) {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return slices.Compact(names), nil
}

func advice(unreadable, shut, uncommitted []string) string {
	var sentences []string
	if n := len(unreadable); n > 0 {
		sentences = append(sentences, fmt.Sprintf(`gpg could not open %s, such as %q: "pass show" unlocks its key, or says why`, plain.Count(n, "item"), unreadable[0]))
	}
	if len(shut) > 0 {
		sentences = append(sentences, fmt.Sprintf("The folder %q cannot be read: check its owner and permissions", shut[0]))
	}
	if n := len(uncommitted); n > 0 {
		sentences = append(sentences, fmt.Sprintf(`git has not committed %s, such as %q: see "pass git status"`, plain.Count(n, "changed item"), strings.TrimSuffix(uncommitted[0], ".gpg")))
	}
	return strings.Join(sentences, ". ")
}
