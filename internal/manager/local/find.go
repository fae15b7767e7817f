package local

import (
	"cmp"
	"context"
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf16"

	"keyturn/internal/manager"
	"keyturn/internal/manager/program"
	"keyturn/vault"
)

// Found is what the machine has that logins could come from.
type Found struct {
	Sources []vault.Source
	// Exports are files in Downloads that are named like exports, newest first.
	Exports []string
}

// Find looks for managers and exports. It reads no secret, and runs no
// manager's program. The keyring is asked only if withKeyring is set.
func (m Machine) Find(ctx context.Context, withKeyring bool) (found Found) {
	if m.Home() == "" {
		return found
	}
	for _, path := range m.recentDatabases() {
		source, err := m.Source(manager.KeePass, path)
		if err == nil && !slices.ContainsFunc(found.Sources, func(s vault.Source) bool { return s.Path == source.Path }) {
			found.Sources = append(found.Sources, source)
		}
	}
	if source, err := m.Source(manager.Pass, ""); err == nil {
		found.Sources = append(found.Sources, source)
	}
	if m.bitwardenSignedIn() {
		found.Sources = append(found.Sources, manager.Bitwarden.Source(""))
	}
	if withKeyring && m.keyringLogins(ctx) > 0 {
		found.Sources = append(found.Sources, manager.Keyring.Source(""))
	}
	found.Exports = m.exports()
	return found
}

// folder returns an XDG folder, or its default under the home folder.
func (m Machine) folder(variable, usual string) string {
	return cmp.Or(m.Getenv(variable), filepath.Join(m.Home(), usual))
}

// recentDatabases reads KeePassXC's own lists.
func (m Machine) recentDatabases() (paths []string) {
	for _, dir := range m.settingsFolders() {
		for _, name := range []string{"keepassxc", "KeePassXC"} {
			text, _ := os.ReadFile(filepath.Join(dir, name, "keepassxc.ini")) // most are missing
			for line := range strings.Lines(string(text)) {
				key, value, _ := strings.Cut(strings.TrimSpace(line), "=")
				if key == "LastActiveDatabase" || key == "LastDatabases" {
					paths = append(paths, qtList(value)...)
				}
			}
		}
	}
	return paths
}

// settingsFolders returns where KeePassXC may keep its settings. That depends on
// the system and the release, and a Snap or Flatpak has a home of its own.
func (m Machine) settingsFolders() []string {
	dirs := []string{
		m.folder("XDG_STATE_HOME", ".local/state"), m.folder("XDG_CACHE_HOME", ".cache"), m.folder("XDG_CONFIG_HOME", ".config"),
		filepath.Join(m.Home(), "Library", "Caches"), m.folder("LOCALAPPDATA", "AppData/Local"),
	}
	for _, sandbox := range []string{"snap/keepassxc/current", "snap/keepassxc/common", ".var/app/org.keepassxc.KeePassXC"} {
		for _, dir := range []string{".local/state", ".cache", ".config", "cache", "config"} {
			dirs = append(dirs, filepath.Join(m.Home(), sandbox, dir))
		}
	}
	return dirs
}

// qtList reads a list as Qt's settings write it: quoted where an element has a
// comma, and with \x escapes for UTF-16 outside ASCII.
func qtList(value string) (list []string) {
	escape := regexp.MustCompile(`(?:\\x[0-9a-f]{1,4})+|\\.`)
	for _, element := range regexp.MustCompile(`"(?:\\.|[^"])*"|[^, ][^,]*`).FindAllString(value, -1) {
		if len(element) > 1 && element[0] == '"' {
			element = element[1 : len(element)-1]
		}
		list = append(list, escape.ReplaceAllStringFunc(element, func(s string) string {
			if !strings.HasPrefix(s, `\x`) {
				return s[1:]
			}
			var units []uint16
			for _, digits := range strings.Split(s, `\x`)[1:] {
				unit, _ := strconv.ParseUint(digits, 16, 16) // the pattern has checked it
				units = append(units, uint16(unit))
			}
			return string(utf16.Decode(units))
		}))
	}
	return list
}

// bitwardenSignedIn reads bw's own state, since "bw status" takes seconds.
func (m Machine) bitwardenSignedIn() bool {
	if _, err := program.Find("bw"); err != nil {
		return false
	}
	base := m.folder("XDG_CONFIG_HOME", ".config")
	switch runtime.GOOS {
	case "darwin":
		base = filepath.Join(m.Home(), "Library", "Application Support")
	case "windows":
		base = m.Getenv("APPDATA")
	}
	text, _ := os.ReadFile(filepath.Join(cmp.Or(m.Getenv("BITWARDENCLI_APPDATA_DIR"), filepath.Join(base, "Bitwarden CLI")), "data.json"))
	var state struct {
		Account string `json:"global_account_activeAccountId"`
	}
	return json.Unmarshal(text, &state) == nil && state.Account != ""
}

// exports judges by name alone: the user's other downloads are not ours to read.
func (m Machine) exports() (paths []string) {
	dir := filepath.Join(m.Home(), "Downloads")
	if text, err := os.ReadFile(filepath.Join(m.folder("XDG_CONFIG_HOME", ".config"), "user-dirs.dirs")); err == nil {
		if match := regexp.MustCompile(`(?m)^XDG_DOWNLOAD_DIR="(.+)"`).FindSubmatch(text); match != nil {
			dir = strings.Replace(string(match[1]), "$HOME", m.Home(), 1)
		}
	}
	named := regexp.MustCompile(`(?i)\.1pux$|(?:passw|kennw|contraseñ|mots de passe|senhas|logins|credentials|bitwarden|lastpass|dashlane|` +
		`keepass|proton ?pass|nordpass|enpass|keeper|roboform).*\.(?:csv|json|xml|zip)$`)
	files, _ := os.ReadDir(dir) // there may be no such folder
	saved := map[string]time.Time{}
	for _, f := range files {
		if info, err := f.Info(); err == nil && info.Mode().IsRegular() && named.MatchString(f.Name()) {
			path := filepath.Join(dir, f.Name())
			paths, saved[path] = append(paths, path), info.ModTime()
		}
	}
	slices.SortStableFunc(paths, func(a, b string) int { return saved[b].Compare(saved[a]) })
	return paths[:min(len(paths), 3)]
}
