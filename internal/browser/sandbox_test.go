//go:build linux

package browser_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"keyturn/internal/browser"
	"keyturn/internal/hint"
	"keyturn/internal/testkit/testenv"
)

// The launchers are scripts in the places of the real ones. Each notes its
// flags, and ends as a browser does whose pipe has been closed.
func TestConfinedBrowsers(t *testing.T) {
	const (
		snap    = "snap/bin/chromium"
		flatpak = "flatpak/exports/bin/com.brave.Browser"
	)
	for name, c := range map[string]struct {
		installed               []string
		link                    string
		chosen, profile, advice string
	}{
		"a Snap":                     {[]string{snap}, "", snap, "snap/chromium/common", "it is a Snap"},
		"a link to a Snap":           {[]string{snap}, "../" + snap, "bin/chromium", "snap/chromium/common", "it is a Snap"},
		"a Flatpak":                  {[]string{flatpak}, "", flatpak, ".var/app/com.brave.Browser/cache", "it is a Flatpak"},
		"an ordinary one goes first": {[]string{snap, flatpak, "bin/brave"}, "", "bin/brave", "tmp", "name another browser"},
	} {
		t.Run(name, func(t *testing.T) {
			home := t.TempDir()
			at := func(path string) string { return filepath.Join(home, path) }
			for _, dir := range []string{"bin", "tmp", filepath.Dir(snap), filepath.Dir(flatpak)} {
				testenv.Check(t, os.MkdirAll(at(dir), 0o700))
			}
			for _, program := range c.installed {
				testenv.Check(t, os.WriteFile(at(program), []byte("#!/bin/sh\necho \"$@\" >'"+at("flags")+"'\necho 'no pipe' >&2\n"), 0o700))
			}
			if c.link != "" {
				testenv.Check(t, os.Symlink(c.link, at("bin/chromium")))
			}
			t.Setenv("PATH", at("bin")+":"+at("snap/bin"))
			t.Setenv("TMPDIR", at("tmp"))
			env := map[string]string{"HOME": home, "DISPLAY": "none", "XDG_DATA_DIRS": at("share") + ":" + at("flatpak/exports/share/")}

			err := browser.Launcher{Getenv: func(name string) string { return env[name] }}.Probe(t.Context())
			if err == nil || err.Error() != at(c.chosen)+" cannot be driven: it ended at once: no pipe" || !strings.HasPrefix(hint.Of(err), c.advice) {
				t.Errorf("got %v, with the hint %q", err, hint.Of(err))
			}
			flags, _ := os.ReadFile(at("flags"))
			if left, _ := os.ReadDir(at(c.profile)); len(left) > 0 || !strings.Contains(string(flags), "--user-data-dir="+at(c.profile)+"/keyturn-browser-") {
				t.Errorf("it ran with %s, and left %v", flags, left)
			}
		})
	}
}
