// Package browsertest gives tests a real Chromium on a private display, which
// can reach nothing beyond loopback.
package browsertest

import (
	"bufio"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"keyturn/internal/browser"
	"keyturn/internal/demo/loopback"
	"keyturn/internal/testkit/testenv"
)

// Env returns the variables with which keyturn finds the browser and its display.
func Env(t testing.TB) []string {
	t.Helper()
	if testing.Short() || runtime.GOOS != "linux" {
		t.Skip("it drives a browser under Xvfb")
	}
	chromium := testenv.Program(t, "chromium")
	nowhere := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusBadGateway) }))
	t.Cleanup(nowhere.Close)

	home, flags := t.TempDir(), "--disable-gpu --proxy-server="+nowhere.URL
	if os.Getuid() == 0 {
		flags += " --no-sandbox"
	}
	display := startDisplay(t)
	// The caller's flags come last, so that a proxy of its own wins.
	script := fmt.Sprintf(`#!/bin/sh
unset XDG_CONFIG_HOME XDG_CACHE_HOME WAYLAND_DISPLAY
DISPLAY=%s HOME='%s' DBUS_SESSION_BUS_ADDRESS=disabled: exec '%s' %s "$@"
`, display, home, chromium, flags)
	wrapper := filepath.Join(home, "chromium")
	testenv.Check(t, os.WriteFile(wrapper, []byte(script), 0o700))
	return []string{"KEYTURN_CHROMIUM=" + wrapper, "DISPLAY=" + display}
}

// Launcher returns a launcher for that browser. If n is not nil, it reaches and trusts n's sites.
func Launcher(t testing.TB, n *loopback.Internet) browser.Launcher {
	t.Helper()
	env := map[string]string{}
	for _, pair := range Env(t) {
		name, value, _ := strings.Cut(pair, "=")
		env[name] = value
	}
	l := browser.Launcher{Getenv: func(name string) string { return env[name] }}
	if n != nil {
		l.Proxy, l.Trust = n.Proxy, n.Authority
	}
	return l
}

func startDisplay(t testing.TB) string {
	cmd := exec.Command(testenv.Program(t, "Xvfb"), "-displayfd", "1", "-screen", "0", "1280x1000x24", "-nolisten", "tcp", "-noreset")
	out, err := cmd.StdoutPipe()
	testenv.Check(t, err)
	testenv.Check(t, cmd.Start())
	t.Cleanup(func() {
		_ = cmd.Process.Signal(os.Interrupt)
		_ = cmd.Wait()
	})
	number, err := bufio.NewReader(out).ReadString('\n')
	testenv.Check(t, err)
	return ":" + strings.TrimSpace(number)
}
