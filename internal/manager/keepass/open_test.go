package keepass

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"keyturn/internal/hint"
	"keyturn/internal/manager"
	mt "keyturn/internal/testkit/managertest"
	"keyturn/internal/testkit/testenv"
)

// needsKDBX4 is a part of an entry that KDBX 3 cannot hold.
const needsKDBX4 = "<CustomData><Item><Key>k</Key><Value>v</Value></Item></CustomData>"

func TestATroubledFileIsNoWrongPassword(t *testing.T) {
	path := mt.KeePass(t, login(1, "shop", "ada"))
	v3, v4 := must(os.ReadFile(path)), must(os.ReadFile(mt.KeePass(t, login(1, "shop", "ada", needsKDBX4, ""))))
	if v3[10] != 3 || v4[10] != 4 {
		t.Fatalf("the files are KDBX %d and %d", v3[10], v4[10])
	}
	with := func(file []byte, at int, b byte) []byte {
		file = slices.Clone(file)
		file[at] = b
		return file
	}
	// The user's own language must not hide what the program says.
	t.Setenv("LANGUAGE", "de")
	testenv.Check(t, os.WriteFile(os.Getenv("KPXC_CONFIG"), []byte("[GUI]\nLanguage=de\n"), 0o600))
	for name, c := range map[string]struct {
		file []byte
		says string
	}{
		"empty":                  {nil, "is empty"},
		"cut in the header":      {v3[:100], "cut short"},
		"cut after the header":   {v3[:240], "cut short"},
		"cut near the end":       {v3[:len(v3)-400], "is damaged"},
		"altered header":         {with(v4, 50, ^v4[50]), "checksum"},
		"altered body":           {with(v4, len(v4)-100, ^v4[len(v4)-100]), "is damaged"},
		"KeePass 1":              {with(v3, 4, 0x65), "KeePass 1 database"},
		"a format of the future": {with(v4, 10, 9), "does not know"},
	} {
		testenv.Check(t, os.WriteFile(path, c.file, 0o600))
		err := (&Database{Path: path}).Unlock(t.Context(), mt.Master)
		if err == nil || errors.Is(err, manager.ErrWrongSecret) || !strings.Contains(err.Error(), c.says) || hint.Of(err) == "" {
			t.Errorf("%s: got %v", name, err)
		}
	}

	testenv.Check(t, os.WriteFile(path, v4, 0o600))
	d := &Database{Path: path}
	if err := d.Unlock(t.Context(), "wrong"); !errors.Is(err, manager.ErrWrongSecret) || !strings.Contains(hint.Of(err), "--yubikey") {
		t.Errorf("got %v", err)
	}
	testenv.Check(t, d.Unlock(t.Context(), mt.Master))
}

func TestAnEmptyPasswordWithAKeyFile(t *testing.T) {
	dir := filepath.Dir(mt.KeePass(t))
	path, keyFile := filepath.Join(dir, "empty.kdbx"), filepath.Join(dir, "key")
	mt.Run(t, "\ny\n", "keepassxc-cli", "db-create", "-p", "-t", "100", "--set-key-file", keyFile, path)
	mt.Run(t, "\nold\n", "keepassxc-cli", "add", "-q", "-k", keyFile, "-u", "ada", "-p", path, "shop")
	l, _ := mt.Link(t, manager.KeePass, &Database{Path: path, KeyFile: keyFile})
	l.Rotate("shop", "new")
	l.Expect(1, 0)
}

func TestALargeAttachmentInKDBX3(t *testing.T) {
	export := slices.Concat([]byte(`<KeePassFile><Meta><Binaries><Binary ID="0">`), bytes.Repeat([]byte("QUFB"), 9<<20),
		[]byte("</Binary></Binaries></Meta><Root>"+mt.Group(50, "Root", login(1, "shop", "ada", "Notes", "</Binaries>"))+"</Root></KeePassFile>"))
	s, err := newSnapshot(export)
	if err != nil || len(s.listing.Logins) != 1 || s.listing.Logins[0].Password != "old" {
		t.Fatalf("got %+v, %v", s, err)
	}
}

// No hardware key is at hand. So a script takes the flag away, and the real program does the rest.
func TestAHardwareKey(t *testing.T) {
	path, log := mt.KeePass(t, login(1, "shop", "ada")), filepath.Join(t.TempDir(), "log")
	d := &Database{Path: path, YubiKey: "2:1"}
	undo := mt.Wrap(t, "keepassxc-cli", `echo "$@" >>'`+log+`'
		for a; do shift; case $a in -y|2:1) ;; *) set -- "$@" "$a";; esac; done; exec "$REAL" "$@"`)
	if _, err := d.List(t.Context(), manager.Request{}); !errors.Is(err, manager.ErrLocked) {
		t.Errorf("got %v", err)
	}
	if _, err := os.Stat(log); err == nil {
		t.Error("the key was asked for a touch before the user had asked for anything")
	}
	l, _ := mt.Link(t, manager.KeePass, d)
	l.Rotate("shop", "new")
	l.Expect(1, 0)
	for line := range strings.Lines(string(must(os.ReadFile(log)))) {
		if !strings.Contains(line, " -y 2:1 ") {
			t.Errorf("ran without the key: %s", line)
		}
	}

	undo()
	_, err := d.List(t.Context(), manager.Request{})
	if err == nil || errors.Is(err, manager.ErrLocked) || !strings.Contains(err.Error(), "hardware key did not answer") {
		t.Errorf("with no key plugged in: got %v", err)
	}
}

// Each package is a script that takes the arguments as that package does, and runs the real program.
func TestOtherPackages(t *testing.T) {
	path := mt.KeePass(t, login(1, "shop", "ada"))
	program, err := exec.LookPath("keepassxc-cli")
	testenv.Check(t, err)
	if _, err := os.Stat("/snap/bin/keepassxc.cli"); err == nil {
		t.Skip("this machine's own Snap would be found first")
	}
	const appImage = `[ "$1" = cli ] || exit 9; shift`
	for name, c := range map[string]struct {
		file, script string
		chosen       bool
	}{
		"Snap":             {file: "path/keepassxc.cli"},
		"Flatpak":          {file: "path/flatpak", script: `[ "$1" = info ] && exit; [ "$1 $2 $3" = "run --command=keepassxc-cli org.keepassxc.KeePassXC" ] || exit 9; shift 3`},
		"AppImage":         {file: "Applications/KeePassXC-2.7.10-x86_64.AppImage", script: appImage},
		"a chosen image":   {file: "Downloads/kp.AppImage", script: appImage, chosen: true},
		"a chosen wrapper": {file: "my scripts/kp", chosen: true},
	} {
		t.Run(name, func(t *testing.T) {
			home := t.TempDir()
			file := filepath.Join(home, c.file)
			t.Setenv("HOME", home)
			t.Setenv("PATH", filepath.Join(home, "path"))
			if err := CheckInstalled(); !errors.Is(err, errNotInstalled) {
				t.Fatalf("got %v", err)
			}
			testenv.Check(t, os.MkdirAll(filepath.Dir(file), 0o700))
			testenv.Check(t, os.WriteFile(file, []byte("#!/bin/sh\n"+c.script+"\nexec '"+program+`' "$@"`+"\n"), 0o700))
			if c.chosen {
				t.Setenv(commandVariable, file)
			}
			testenv.Check(t, (&Database{Path: path}).Unlock(t.Context(), mt.Master))
		})
	}

	t.Setenv(commandVariable, "flatpak run org.keepassxc.KeePassXC")
	if err := CheckInstalled(); !strings.Contains(hint.Of(err), "no arguments") {
		t.Errorf("got %v", err)
	}
}
