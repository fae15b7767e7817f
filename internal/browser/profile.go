package browser

import (
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/gofrs/flock"
)

const (
	profilePrefix = "keyturn-browser-"
	lockName      = "keyturn.lock"
)

// profile is a folder that lasts for one launch.
type profile struct {
	dir string
	// lock tells the profile from one that a crash has left behind.
	lock *flock.Flock
	// watcher, where there is one, removes the folder if this process is killed.
	watcher *watcher
}

func newProfile(parent string) (*profile, error) {
	if err := os.MkdirAll(parent, 0o700); err != nil {
		return nil, err
	}
	sweep(parent)
	dir, err := os.MkdirTemp(parent, profilePrefix)
	if err != nil {
		return nil, err
	}
	p := &profile{dir: dir, lock: flock.New(filepath.Join(dir, lockName)), watcher: watch(dir)}
	if err := p.lock.Lock(); err != nil {
		p.remove()
		return nil, err
	}
	return p, nil
}

// sweep removes the profiles that no process holds.
func sweep(parent string) {
	entries, _ := os.ReadDir(parent) // MkdirTemp reports a folder that cannot be used
	for _, entry := range entries {
		if !entry.IsDir() || !strings.HasPrefix(entry.Name(), profilePrefix) {
			continue
		}
		dir := filepath.Join(parent, entry.Name())
		// A new lock file may be about to be locked.
		info, err := os.Stat(filepath.Join(dir, lockName))
		if err != nil || time.Since(info.ModTime()) < time.Minute {
			continue
		}
		stale := profile{dir: dir, lock: flock.New(filepath.Join(dir, lockName))}
		free, _ := stale.lock.TryLock() // an error leaves the folder alone
		if free {
			stale.remove()
		}
	}
}

func (p *profile) remove() {
	_ = p.lock.Close() // the file goes next
	// Windows keeps files open for a moment after their process has ended.
	for range 20 {
		err := os.RemoveAll(p.dir)
		if err == nil {
			break
		}
		time.Sleep(100 * time.Millisecond)
	}
	p.watcher.release()
}
