package browser

import (
	"os"
	"path/filepath"
	"strings"
)

// sandbox is the Snap or Flatpak that confines a browser. The zero value is none.
type sandbox struct {
	kind string
	// shared is a folder that keyturn and the browser both see, unlike the temporary one.
	shared string
}

// sandboxOf goes by where the program is, or the links that it leads through.
func (l Launcher) sandboxOf(program string) sandbox {
	// Ubuntu's chromium-browser only starts the Snap.
	_, err := os.Stat("/snap/bin/chromium")
	hasSnap := err == nil
	isUbuntuLauncher := program == "/usr/bin/chromium-browser" || program == "/bin/chromium-browser"
	if hasSnap && isUbuntuLauncher {
		program = "/snap/bin/chromium"
	}
	const maxLinks = 8
	for range maxLinks {
		dir, name := filepath.Split(program)
		switch {
		case strings.HasSuffix(dir, "/snap/bin/"):
			name, _, _ = strings.Cut(name, ".")
			return sandbox{"Snap", filepath.Join(l.Getenv("HOME"), "snap", name, "common")}
		case strings.HasSuffix(dir, "/exports/bin/"):
			return sandbox{"Flatpak", filepath.Join(l.Getenv("HOME"), ".var", "app", name, "cache")}
		}
		next, err := os.Readlink(program)
		if err != nil {
			break
		}
		program = next
		if !filepath.IsAbs(next) {
			program = filepath.Join(dir, next)
		}
	}
	return sandbox{}
}

// flatpaks lists where the browsers' Flatpak launchers would be, which is not on PATH.
func (l Launcher) flatpaks() (paths []string) {
	for _, id := range []string{"com.google.Chrome", "org.chromium.Chromium", "com.microsoft.Edge", "com.brave.Browser"} {
		for _, dir := range filepath.SplitList(l.Getenv("XDG_DATA_DIRS")) {
			if exports, ok := strings.CutSuffix(filepath.Clean(dir), "/exports/share"); ok {
				paths = append(paths, filepath.Join(exports, "exports", "bin", id))
			}
		}
	}
	return paths
}

// advice is the next step when the browser cannot be driven.
func (s sandbox) advice() string {
	if s.kind == "" {
		return "name another browser in KEYTURN_CHROMIUM, or change the password the guided way"
	}
	return "it is a " + s.kind + ", whose sandbox may shut keyturn out: install Chrome, Chromium, Edge or Brave as an ordinary package, or change the password the guided way"
}
