package exchange

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"keyturn/internal/hint"
)

// The file for a manager goes in a visible folder under the home folder: a browser
// in a sandbox cannot open a hidden one, nor the system's temporary folder.
const (
	privatePrefix = "keyturn-hand-back-"
	privateFile   = "changed.csv"
)

// SavePrivately writes the file to a new folder under home that only the user
// can enter, and returns its path. Discard it once it has been imported.
func (e *Export) SavePrivately(home string) (string, error) {
	dir, err := os.MkdirTemp(home, privatePrefix)
	if err != nil {
		return "", hint.With(fmt.Errorf("make a private folder: %w", err), `name a file yourself, with "keyturn export --changed --format FORMAT -o FILE"`)
	}
	path := filepath.Join(dir, privateFile)
	if err := e.Save(path, false); err != nil {
		return "", errors.Join(err, os.Remove(dir))
	}
	return path, nil
}

// Discard deletes a file that SavePrivately wrote, and its folder unless the
// user has put something else there.
func Discard(path string) error {
	if err := os.Remove(path); err != nil && !errors.Is(err, os.ErrNotExist) {
		return hint.With(err, "delete it yourself: it holds passwords in plain text")
	}
	_ = os.Remove(filepath.Dir(path))
	return nil
}

// LeftBehind returns the files of SavePrivately that are still there, as after a crash.
func LeftBehind(home string) (paths []string) {
	entries, _ := os.ReadDir(home) // what cannot be listed cannot be offered
	for _, entry := range entries {
		if !entry.IsDir() || !strings.HasPrefix(entry.Name(), privatePrefix) {
			continue
		}
		path := filepath.Join(home, entry.Name(), privateFile)
		if _, err := os.Lstat(path); err == nil {
			paths = append(paths, path)
		}
	}
	return paths
}

// DeleteNotice goes with the offer to delete an export.
const DeleteNotice = "Every login in it is in the vault. Its notes, custom fields, cards, passkeys and TOTP seeds are not, so keep it if it is your only copy of those."

// Deletable reports whether to offer to delete the export at path, which has
// been imported. A link or a pipe is not the file that holds the passwords.
func Deletable(path string, imported Summary) bool {
	info, err := os.Lstat(path)
	_, safe := imported.Disposal()
	return safe && err == nil && info.Mode().IsRegular()
}
