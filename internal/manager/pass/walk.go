package pass

import (
	"os"
	"path/filepath"
	"strings"

	"keyturn/internal/hint"
)

// tree is what a store's folders hold. A folder's name is empty or ends in "/".
type tree struct {
	entries []string
	// interrupted are the entries whose writes were cut short.
	interrupted []string
	// roots are the folders that may have a repository of their own, outermost first.
	roots []string
	// closedFolders cannot be listed, and brokenLinks lead nowhere, as to a
	// drive that is not connected.
	closedFolders, brokenLinks []string
}

// walk follows links to folders and leaves out hidden files, as pass does. A
// folder goes by its own name rather than a link's, since the name decides
// both the site and which .gpg-id applies.
func (s *Store) walk() (t tree, err error) {
	seen := map[string]bool{}
	folders := []string{""}
	var links []string
	for len(folders)+len(links) > 0 {
		// Links wait until no real folder is left. Each may lead to another repository.
		var folder string
		isRoot := len(folders) == 0
		if isRoot {
			folder, links = links[0], links[1:]
		} else {
			folder, folders = folders[0], folders[1:]
		}
		dir, err := filepath.EvalSymlinks(filepath.Join(s.Dir, folder))
		if err != nil {
			t.brokenLinks = append(t.brokenLinks, folder)
			continue
		} else if seen[dir] {
			continue
		}
		seen[dir] = true
		files, err := os.ReadDir(dir)
		if err != nil && folder == "" {
			return t, hint.With(err, "check the folder's owner and permissions")
		} else if err != nil {
			t.closedFolders = append(t.closedFolders, folder)
		}
		for _, f := range files {
			name := f.Name()
			info, err := os.Stat(filepath.Join(dir, name))
			switch {
			case name == ".git":
				isRoot = true
			case strings.HasPrefix(name, "."):
				if base, ok := strings.CutSuffix(name[1:], spareSuffix); ok {
					t.interrupted = append(t.interrupted, folder+base)
				}
			case name == "lost+found": // in a store that is a file system of its own
			case f.IsDir():
				folders = append(folders, folder+name+"/")
			case strings.HasSuffix(name, ".gpg") && (err != nil || info.Mode().IsRegular()):
				t.entries = append(t.entries, folder+strings.TrimSuffix(name, ".gpg"))
			case err != nil || info.IsDir():
				links = append(links, folder+name+"/")
			}
		}
		if isRoot {
			t.roots = append(t.roots, folder)
		}
	}
	return t, nil
}

func isSymlink(path string) bool {
	info, err := os.Lstat(path)
	return err == nil && info.Mode()&os.ModeSymlink != 0
}
