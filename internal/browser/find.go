// Package browser drives an installed Chromium-family browser over a pipe, in
// a throwaway profile, and refuses to put a secret anywhere unsafe.
//
// It speaks the few DevTools commands that it needs itself. It never downloads
// a browser, opens a debugging port, or hides that the browser is driven.
package browser

import (
	"cmp"
	"crypto/x509"
	"fmt"
	"os/exec"
	"path/filepath"
	"runtime"

	"keyturn/internal/hint"
)

// Launcher finds and starts the browser.
type Launcher struct {
	Getenv func(string) string
	// Proxy, if set, is the host and port of an HTTP proxy that gets every request.
	Proxy string
	// Trust, if set, makes certificates with its public key valid.
	Trust *x509.Certificate
	// Headless shows no window, and so needs no display.
	Headless bool
	// isolated lets the browser reach no host.
	isolated bool
	// policies, if set, stands in for the system's.
	policies policyStore
}

// ErrNoDisplay reports a session in which no window can be shown.
var ErrNoDisplay = hint.New("there is no display to show a browser window on", "run keyturn on a desktop, or change the password the guided way")

// Available returns nil if Start has a display and a browser that it may use, and otherwise says why not.
func (l Launcher) Available() error {
	program, err := l.Program()
	if err != nil {
		return err
	}
	if !l.Headless && !l.hasDisplay() {
		return ErrNoDisplay
	}
	return l.checkPolicy(program)
}

func (l Launcher) hasDisplay() bool {
	if runtime.GOOS == "darwin" || runtime.GOOS == "windows" {
		return l.Getenv("SSH_CONNECTION") == ""
	}
	return l.Getenv("DISPLAY") != "" || l.Getenv("WAYLAND_DISPLAY") != ""
}

// Program returns the path of the browser that Start would run. A Snap, a Flatpak
// or a browser that a policy ties to the person's profile is the last choice.
func (l Launcher) Program() (string, error) {
	if chosen := l.Getenv("KEYTURN_CHROMIUM"); chosen != "" {
		path, err := exec.LookPath(chosen)
		if err != nil {
			return "", hint.New(fmt.Sprintf("KEYTURN_CHROMIUM is %q, which cannot be run", chosen), "correct it, or unset it to let keyturn find a browser")
		}
		return path, nil
	}
	lastChoice := ""
	for _, name := range l.candidates(runtime.GOOS) {
		path, err := exec.LookPath(name)
		if err != nil {
			continue
		}
		isConfined := l.sandboxOf(path).kind != ""
		if !isConfined && l.checkPolicy(path) == nil {
			return path, nil
		}
		lastChoice = cmp.Or(lastChoice, path)
	}
	if lastChoice != "" {
		return lastChoice, nil
	}
	return "", hint.New("Chrome, Chromium, Edge or Brave was not found", "install one, or name it in KEYTURN_CHROMIUM")
}

func (l Launcher) candidates(system string) (names []string) {
	switch system {
	case "darwin":
		for _, app := range []string{"Google Chrome", "Chromium", "Microsoft Edge", "Brave Browser"} {
			for _, root := range []string{"/", l.Getenv("HOME")} {
				names = append(names, filepath.Join(root, "Applications", app+".app", "Contents", "MacOS", app))
			}
		}
	case "windows":
		apps := []struct{ folder, program string }{
			{`Google\Chrome`, "chrome.exe"},
			{"Chromium", "chrome.exe"},
			{`Microsoft\Edge`, "msedge.exe"},
			{`BraveSoftware\Brave-Browser`, "brave.exe"},
		}
		for _, app := range apps {
			for _, variable := range []string{"ProgramFiles", "ProgramFiles(x86)", "LocalAppData"} {
				if root := l.Getenv(variable); root != "" {
					names = append(names, filepath.Join(root, app.folder, "Application", app.program))
				}
			}
		}
	default:
		names = []string{"google-chrome-stable", "google-chrome", "chromium", "chromium-browser", "microsoft-edge-stable", "microsoft-edge", "brave-browser", "brave"}
		names = append(names, l.flatpaks()...)
	}
	return names
}
