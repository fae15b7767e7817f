package sitedata

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"keyturn/internal/disk"
	"keyturn/internal/hint"
)

const cacheFile = "lists.json"

// cache is the valid entries of every list. It is a seventh of their size,
// which counts because every command reads it.
type cache struct {
	// Copies is keyed by a source's file.
	Copies    map[string]record    `json:"copies"`
	Pages     map[string]string    `json:"pages"`
	Rules     map[string]string    `json:"rules"`
	Shared    []sharing            `json:"shared"`
	Former    []sharing            `json:"former"`
	Passkeys  []string             `json:"passkeys"`
	Directory map[string]string    `json:"directory"`
	Breaches  map[string]time.Time `json:"breaches"`
	// Tried is the time of the last download, whatever came of it.
	Tried time.Time `json:"tried,omitzero"`
}

// record describes our copy of one list.
type record struct {
	Entries int `json:"entries"`
	// Taken is zero for a pinned version, which is as old as this program.
	Taken time.Time `json:"taken,omitzero"`
}

// Load reads the lists cached in dir. With none there, they are empty.
func Load(dir string) (Lists, error) {
	c, err := readCache(dir)
	l := Lists{
		ChangePages: c.Pages, Rules: c.Rules, Groups: group(c.Shared), Former: group(c.Former),
		Passkeys: map[string]bool{}, PasskeyHelp: c.Directory, Breaches: c.Breaches,
		related: relatedDomains(c.Shared), copies: c.Copies, tried: c.Tried,
	}
	for _, domain := range c.Passkeys {
		l.Passkeys[domain] = true
	}
	for domain := range c.Directory {
		l.Passkeys[domain] = true
	}
	return l, hint.With(err, `run "keyturn sitedata update"`)
}

// readCache returns an empty cache beside any error.
func readCache(dir string) (*cache, error) {
	c := &cache{Copies: map[string]record{}}
	data, err := os.ReadFile(filepath.Join(dir, cacheFile))
	if errors.Is(err, fs.ErrNotExist) {
		// The first release kept the pinned files as they came.
		for _, s := range sources {
			if data, err := readFile(filepath.Join(dir, s.file)); err == nil {
				_, _ = c.take(s, data, time.Now(), 1) // one that is damaged is fetched again
			}
		}
		return c, nil
	}
	if err == nil {
		var saved cache
		if json.Unmarshal(data, &saved) == nil && saved.Copies != nil {
			return &saved, nil
		}
		err = fmt.Errorf("%s is damaged", filepath.Join(dir, cacheFile))
	}
	return c, fmt.Errorf("the site lists are not used: %w", err)
}

// take replaces one list with data, if that has at least minValid valid entries.
func (c *cache) take(s source, data []byte, now time.Time, minValid int) (dropped int, err error) {
	next := *c
	t, err := s.read(&next, data, now)
	switch {
	case err != nil:
		return 0, err
	case t.valid == 0 && (t.dropped > 0 || minValid > 0):
		return 0, errors.New("it has no usable entry")
	case t.valid < minValid:
		return 0, fmt.Errorf("it has shrunk from %d usable entries to %d", c.Copies[s.file].Entries, t.valid)
	}
	*c = next
	c.Copies[s.file] = record{Entries: t.valid}
	return t.dropped, nil
}

// save replaces the cache in one step, so that a reader never sees half of it.
func (c *cache) save(dir string) error {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	f, err := os.CreateTemp(dir, cacheFile+".*")
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(f.Name()) }()
	if err := errors.Join(json.NewEncoder(f).Encode(c), disk.Flush(f), f.Close()); err != nil {
		return err
	}
	return os.Rename(f.Name(), filepath.Join(dir, cacheFile))
}
