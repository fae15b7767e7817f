package keepass

import (
	"cmp"
	"context"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"keyturn/internal/hint"
	"keyturn/internal/manager/program"
	"keyturn/internal/plain"
)

const (
	// commandVariable names a program to run in place of keepassxc-cli.
	commandVariable = "KEYTURN_KEEPASSXC"
	flatpakID       = "org.keepassxc.KeePassXC"
)

var errNotInstalled = hint.New("keepassxc-cli was not found, nor KeePassXC as a Snap, Flatpak or AppImage",
	"install KeePassXC, or set "+commandVariable+" to its keepassxc-cli, its AppImage or a script that runs it")

// command starts keepassxc-cli, which some packages hide behind another program.
type command struct {
	program string
	// args go before those of keepassxc-cli.
	args []string
}

// CheckInstalled returns an error unless keepassxc-cli can be run.
func CheckInstalled() error {
	_, err := findCommand()
	return err
}

func findCommand() (command, error) {
	if chosen := os.Getenv(commandVariable); chosen != "" {
		path, err := exec.LookPath(chosen)
		if err != nil {
			return command{}, hint.New(commandVariable+" names "+plain.Text(chosen)+", which is not a program that can be run",
				"give the path of one executable file, with no arguments; a script can add those")
		}
		return commandAt(path), nil
	}
	name, err := program.Find("keepassxc-cli", "keepassxc.cli", "/snap/bin/keepassxc.cli",
		"/Applications/KeePassXC.app/Contents/MacOS/keepassxc-cli", `C:\Program Files\KeePassXC\keepassxc-cli.exe`)
	if err == nil {
		return command{program: name}, nil
	}
	if hasFlatpak() {
		return command{"flatpak", []string{"run", "--command=keepassxc-cli", flatpakID}}, nil
	}
	if path := findAppImage(); path != "" {
		return commandAt(path), nil
	}
	return command{}, errNotInstalled
}

func commandAt(path string) command {
	if isAppImage(path) {
		return command{path, []string{"cli"}}
	}
	return command{program: path}
}

// isAppImage knows one by its name, or by the mark in its header if it was renamed.
func isAppImage(path string) bool {
	if strings.EqualFold(filepath.Ext(path), ".AppImage") {
		return true
	}
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = f.Close() }()
	var head [11]byte
	_, err = io.ReadFull(f, head[:])
	return err == nil && string(head[:4]) == "\x7fELF" && string(head[8:]) == "AI\x02"
}

// hasFlatpak looks in the two usual installations, and then asks flatpak, which knows any others.
func hasFlatpak() bool {
	if _, err := program.Find("flatpak"); err != nil {
		return false
	}
	home, _ := os.UserHomeDir() // without one, only the system's is found
	data := cmp.Or(os.Getenv("XDG_DATA_HOME"), filepath.Join(home, ".local", "share"))
	for _, dir := range []string{data, "/var/lib"} {
		if _, err := os.Stat(filepath.Join(dir, "flatpak", "app", flatpakID)); err == nil {
			return true
		}
	}
	_, err := program.Call{Program: "flatpak", Args: []string{"info", flatpakID}}.Run(context.Background())
	return err == nil
}

// findAppImage looks where people keep programs. Downloads is left out, since
// whatever is found will be given the master password.
func findAppImage() string {
	dirs := filepath.SplitList(os.Getenv("PATH"))
	if home, err := os.UserHomeDir(); err == nil {
		for _, dir := range []string{"Applications", "AppImages", ".local/bin", "bin"} {
			dirs = append(dirs, filepath.Join(home, dir))
		}
	}
	for _, dir := range dirs {
		if !filepath.IsAbs(dir) {
			continue
		}
		files, _ := os.ReadDir(dir) // most are missing
		// Of several releases, the last by name is likely the newest.
		for _, file := range slices.Backward(files) {
			name := strings.ToLower(file.Name())
			if !strings.HasPrefix(name, "keepassxc") || !strings.HasSuffix(name, ".appimage") {
				continue
			}
			if path, err := exec.LookPath(filepath.Join(dir, file.Name())); err == nil {
				return path
			}
		}
	}
	return ""
}
