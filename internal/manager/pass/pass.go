// Package pass reads a password store through gpg, and changes it through pass.
package pass

import (
	"cmp"
	"context"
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
	// grace, if set, replaces defaultGrace.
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
	folderHasID := func(f os.DirEntry) bool { return !strings.HasPrefix(f.Name(), ".") && hasID(f.Name()) }
	if !hasID("") && !slices.ContainsFunc(files, folderHasID) {
		return hint.New(plain.Text(dir)+" is not a password store: it has no .gpg-id", `name the store's folder, or make one with "pass init"`)
	}
	return nil
}

// Unlock implements manager.Unlocker.
func (s *Store) Unlock(ctx context.Context, secret string) error { return s.gpg.unlock(ctx, secret) }

func (s *Store) file(name string) string {
	return filepath.Join(s.Dir, filepath.FromSlash(name)+".gpg")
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
	s.gpg.locked = "" // that file may have been deleted since
	names, err := s.names(ctx, t, r.Known)
	if err != nil {
		return listing, err
	}
	ignored := map[string]bool{}
	for _, version := range r.Ignored {
		ignored[version] = true
	}
	entries := reader{
		Store: s, index: newNameIndex(names), known: r.Known, ignored: ignored,
		past: sync.OnceValue(func() history { return s.history(ctx, t.roots) }),
	}
	readings := make([]reading, len(names))
	var mu sync.Mutex
	done := 0
	group, working := errgroup.WithContext(ctx)
	group.SetLimit(min(runtime.NumCPU(), 8))
	for i, name := range names {
		// After an error, start no more reads but let the running ones finish. The
		// first locked entry by name, and so the key asked for, is then always the same.
		if working.Err() != nil {
			break
		}
		group.Go(func() (err error) {
			readings[i], err = entries.read(ctx, name)
			mu.Lock()
			defer mu.Unlock()
			done++
			if r.Progress != nil && err == nil {
				r.Progress(done, len(names))
			}
			return err
		})
	}
	if err := cmp.Or(group.Wait(), ctx.Err()); err != nil {
		return listing, err
	}
	found := problems{closedFolders: t.closedFolders, uncommitted: s.uncommitted(ctx, t.roots)}
	for i, e := range readings {
		switch e.outcome {
		case isLogin:
			listing.Logins = append(listing.Logins, e.Login)
		case notALogin:
			listing.Others++
			listing.Skipped = append(listing.Skipped, names[i])
			listing.Ignored = append(listing.Ignored, e.Version)
		case undecrypted:
			found.undecrypted = append(found.undecrypted, e.Item)
		case brokenReference:
			found.brokenReferences = append(found.brokenReferences, e.Item)
		}
		if e.disagrees {
			found.twoPasswords = append(found.twoPasswords, e.Item)
		}
	}
	listing.Unreadable = slices.Concat(found.undecrypted, found.brokenReferences)
	listing.Advice = found.advice()
	listing.Identity = s.identity(ctx)
	return listing, nil
}

// names returns the entries, after restoring any whose write was cut short. Those
// known from a folder that is out of reach are not taken to be gone.
func (s *Store) names(ctx context.Context, t tree, known map[string]manager.Login) ([]string, error) {
	for _, name := range t.interrupted {
		if err := s.recoverWrite(ctx, name); err != nil {
			return nil, err
		}
	}
	names := slices.Concat(t.entries, t.interrupted)
	unreachable := slices.Concat(t.closedFolders, t.brokenLinks)
	for name := range known {
		if slices.ContainsFunc(unreachable, func(folder string) bool { return strings.HasPrefix(name, folder) }) {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return slices.Compact(names), nil
}

// problems names what a listing found amiss.
type problems struct {
	undecrypted, brokenReferences, twoPasswords, closedFolders, uncommitted []string
}

func (p problems) advice() string {
	var sentences []string
	add := func(names []string, noun, format string) {
		if len(names) > 0 {
			sentences = append(sentences, fmt.Sprintf(format, plain.Count(len(names), noun), strings.TrimSuffix(names[0], ".gpg")))
		}
	}
	add(p.undecrypted, "entry", `gpg could not open %s, such as %q: "pass show" unlocks its key, or says why`)
	add(p.brokenReferences, "login", `Left out %s, such as %q, whose gopass:// reference leads to no password in this store: correct it with "pass edit"`)
	add(p.twoPasswords, "login", `In %s, such as %q, the "password:" line differs from the first line, which is the one that keyturn reads and changes: check it with "pass edit"`)
	if len(p.closedFolders) > 0 {
		sentences = append(sentences, fmt.Sprintf("The folder %q cannot be read: check its owner and permissions", p.closedFolders[0]))
	}
	add(p.uncommitted, "changed entry", `git has not committed %s, such as %q: see "pass git status"`)
	return strings.Join(sentences, ". ")
}
