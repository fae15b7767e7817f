package local

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"keyturn/internal/testkit/testenv"
)

func TestQtList(t *testing.T) {
	got := qtList(`/a/b c.kdbx, "/a/x, y.kdbx", /a/Passw\xf6rter \xd83d\xde00.kdbx, C:\\Users\\a.kdbx`)
	if want := []string{"/a/b c.kdbx", "/a/x, y.kdbx", "/a/Passwörter 😀.kdbx", `C:\Users\a.kdbx`}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestFind(t *testing.T) {
	home := t.TempDir()
	env := map[string]string{"HOME": home, "BITWARDENCLI_APPDATA_DIR": filepath.Join(home, "bw")}
	m := Machine{Getenv: func(name string) string { return env[name] }}
	if found := m.Find(t.Context(), true); found.Sources != nil || len(found.Exports) != 0 {
		t.Errorf("an empty home has %+v", found)
	}
	database := filepath.ToSlash(filepath.Join(home, "a.kdbx"))
	for name, text := range map[string]string{
		"a.kdbx": "\x03\xd9\xa2\x9a", ".password-store/.gpg-id": "me", "bw/data.json": `{"global_account_activeAccountId":"1"}`,
		".cache/keepassxc/keepassxc.ini": "[General]\nLastActiveDatabase=" + database + "\nLastDatabases=/gone.kdbx, " + database + "\n",
		"snap.kdbx":                      "\x03\xd9\xa2\x9a", "snap/keepassxc/common/.cache/keepassxc/keepassxc.ini": "LastDatabases=~/snap.kdbx\n",
		"flat.kdbx": "\x03\xd9\xa2\x9a", ".var/app/org.keepassxc.KeePassXC/cache/keepassxc/keepassxc.ini": "LastDatabases=~/flat.kdbx\n",
		".config/user-dirs.dirs": `XDG_DOWNLOAD_DIR="$HOME/Hämtat"`, "Hämtat/Chrome Passwords.csv": "", "Hämtat/budget.csv": "",
		"bin/bw": "", "bin/bw.exe": "", "bin/keepassxc-cli": "", "bin/keepassxc-cli.exe": "",
	} {
		path := filepath.Join(home, name)
		testenv.Check(t, os.MkdirAll(filepath.Dir(path), 0o700))
		testenv.Check(t, os.WriteFile(path, []byte(text), 0o700))
	}
	t.Setenv("PATH", filepath.Join(home, "bin"))
	found := m.Find(t.Context(), true)
	var got []string
	for _, source := range found.Sources {
		got = append(got, source.Name+" "+m.Short(source.Path))
	}
	if want := []string{"keepass ~/a.kdbx", "keepass ~/snap.kdbx", "keepass ~/flat.kdbx", "pass ~/.password-store", "bitwarden "}; !slices.Equal(got, want) ||
		len(found.Exports) != 1 || m.Short(found.Exports[0]) != "~/Hämtat/Chrome Passwords.csv" {
		t.Errorf("got %q and %q", got, found.Exports)
	}
}
