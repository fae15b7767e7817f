package picker

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

const separator = string(filepath.Separator)

// file is a file or a folder. A folder's name ends in a separator.
type file struct {
	name     string
	modified time.Time
}

func (f file) isFolder() bool { return strings.HasSuffix(f.name, separator) }

func (f file) isHidden() bool { return strings.HasPrefix(f.name, ".") && f.name != withSeparator("..") }

// readFolder lists files from newest to oldest, then folders, then the parent.
func readFolder(dir string) ([]file, error) {
	entries, err := os.ReadDir(filepath.Clean(dir))
	var files []file
	for _, entry := range entries {
		info, statErr := os.Stat(filepath.Join(dir, entry.Name()))
		switch {
		case statErr != nil: // a broken link
		case info.IsDir():
			files = append(files, file{name: withSeparator(entry.Name())})
		default:
			files = append(files, file{name: entry.Name(), modified: info.ModTime()})
		}
	}
	slices.SortStableFunc(files, func(a, b file) int { return b.modified.Compare(a.modified) })
	return append(files, file{name: withSeparator("..")}), err
}

func withSeparator(dir string) string { return strings.TrimSuffix(dir, separator) + separator }

func isDir(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// ExpandHome replaces a leading "~/" with the user's home folder.
func ExpandHome(path string) string {
	rest, ok := strings.CutPrefix(path, "~/")
	if !ok {
		return path
	}
	home, err := os.UserHomeDir()
	if err != nil {
		return path
	}
	return withSeparator(home) + rest
}
