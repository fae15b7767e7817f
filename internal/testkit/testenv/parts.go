package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Missing ends a test that lacks a real part. It skips, or fails if
// KEYTURN_TEST_PARTS is "required", as it is in CI.
func Missing(t testing.TB, reason string) {
	t.Helper()
	if os.Getenv("KEYTURN_TEST_PARTS") == "required" {
		t.Fatal(reason)
	}
	t.Skip(reason)
}

// Program returns the path of a program among the test tools or on PATH.
func Program(t testing.TB, name string) string {
	t.Helper()
	if tools := os.Getenv("KEYTURN_TEST_TOOLS"); tools != "" {
		if path, err := exec.LookPath(filepath.Join(tools, "node_modules", ".bin", name)); err == nil {
			return path
		}
	}
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, name+" is not installed")
	}
	return path
}

// Tool returns the path of a file or folder under KEYTURN_TEST_TOOLS, such as
// "node_modules/oidc-provider".
func Tool(t testing.TB, name string) string {
	t.Helper()
	tools := os.Getenv("KEYTURN_TEST_TOOLS")
	path := filepath.Join(tools, filepath.FromSlash(name))
	if _, err := os.Stat(path); tools == "" || err != nil {
		Missing(t, name+" is not under KEYTURN_TEST_TOOLS")
	}
	return path
}
