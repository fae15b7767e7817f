package browsertest

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"keyturn/internal/browser"
	"keyturn/internal/testkit/testenv"
)

// LauncherThrough returns a launcher whose browser sends every request to a
// proxy, even those for loopback, which Chromium would otherwise send directly.
func LauncherThrough(t testing.TB, proxyURL string) browser.Launcher {
	t.Helper()
	const variable = "KEYTURN_CHROMIUM"
	launcher := Launcher(t, nil)
	getenv := launcher.Getenv

	wrapper := filepath.Join(t.TempDir(), "chromium")
	script := fmt.Sprintf("#!/bin/sh\nexec '%s' --proxy-server=%s '--proxy-bypass-list=<-loopback>' \"$@\"\n", getenv(variable), proxyURL)
	testenv.Check(t, os.WriteFile(wrapper, []byte(script), 0o700))
	launcher.Getenv = func(name string) string {
		if name == variable {
			return wrapper
		}
		return getenv(name)
	}
	return launcher
}
