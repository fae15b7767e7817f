//go:build linux

package journey

import (
	"bytes"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"keyturn/internal/demo/loopback"
	"keyturn/internal/testkit/keyringtest"
	"keyturn/internal/testkit/testenv"
	"keyturn/vault"
)

var (
	check  = testenv.Check
	need   = testenv.Program
	binDir string
)

func TestMain(m *testing.M) {
	var err error
	if binDir, err = os.MkdirTemp("", "keyturn-bin-"); err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(binDir) }()
	m.Run()
}

// binary installs keyturn as a user would, unless KEYTURN_TEST_BINARY names one to try.
var binary = sync.OnceValues(func() (string, error) {
	if path := os.Getenv("KEYTURN_TEST_BINARY"); path != "" {
		return path, nil
	}
	install := exec.Command("go", "install", ".")
	install.Dir, install.Env = "../..", append(os.Environ(), "GOBIN="+binDir, "CGO_ENABLED=0")
	if out, err := install.CombinedOutput(); err != nil {
		return "", fmt.Errorf("%w: %s", err, out)
	}
	return filepath.Join(binDir, "keyturn"), nil
})

// machine is a user's computer, with nothing of the real user's on it.
type machine struct {
	t        testing.TB
	keyturn  string
	dir      string
	env      []string
	internet *loopback.Internet
	keyring  *keyringtest.Session
}

// bareMachine has no keyring. Its browser and clipboard are scripts that keep files in dir.
func bareMachine(t testing.TB) *machine {
	keyturn, err := binary()
	check(t, err)
	m := &machine{t: t, keyturn: keyturn, dir: t.TempDir(), internet: testenv.Internet(t)}
	t.Cleanup(m.awaitIdle)
	check(t, os.Mkdir(m.path("bin"), 0o700))
	check(t, os.Mkdir(m.path("tmp"), 0o700))
	for name, script := range map[string]string{
		"browser": `echo "$@" >>"` + m.path("argv") + `"`,
		"xclip":   `echo "$@" >>"` + m.path("argv") + `"; f="` + m.path("clipboard") + `"; if [ "$1" = -in ]; then cat >"$f.new"; mv "$f.new" "$f"; else cat "$f"; fi`,
	} {
		check(t, os.WriteFile(m.path("bin", name), []byte("#!/bin/sh\n"+script+"\n"), 0o700))
	}
	m.env = append(testenv.Route(t, m.internet), "PATH="+m.path("bin")+":"+os.Getenv("PATH"), "HOME="+m.dir, "TMPDIR="+m.path("tmp"), "LANG=C.UTF-8",
		"KEYTURN_HOME="+m.path("data"), "BROWSER=browser", "KEYTURN_CHROMIUM="+m.path("absent"),
		"DISPLAY=none", "DBUS_SESSION_BUS_ADDRESS=unix:path="+m.path("no-bus"))
	return m
}

func newMachine(t testing.TB) *machine {
	keyring := keyringtest.Start(t)
	m := bareMachine(t)
	m.keyring, m.env = keyring, append(m.env, keyring.Env()...)
	return m
}

// awaitIdle waits until no process runs in dir. One whose terminal has closed
// still saves there and clears the clipboard, so that dir could not be deleted.
func (m *machine) awaitIdle() {
	dir, err := os.Stat(m.dir)
	check(m.t, err)
	inDir := func(cwd string) bool {
		info, err := os.Stat(cwd)
		return err == nil && os.SameFile(info, dir)
	}
	idle := func() bool {
		processes, _ := filepath.Glob("/proc/[0-9]*/cwd")
		return !slices.ContainsFunc(processes, inDir)
	}
	if !eventually(idle) {
		m.t.Errorf("a process still runs in %s", m.dir)
	}
}

func eventually(holds func() bool) bool {
	for deadline := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			return false
		}
	}
	return true
}

func (m *machine) path(names ...string) string { return filepath.Join(m.dir, filepath.Join(names...)) }

func (m *machine) read(name string) string {
	data, _ := os.ReadFile(m.path(name))
	return string(data)
}

func (m *machine) command(stdin string, args ...string) *exec.Cmd {
	cmd := exec.Command(m.keyturn, args...)
	cmd.Dir, cmd.Env, cmd.Stdin = m.dir, m.env, strings.NewReader(stdin)
	return cmd
}

// run returns the standard output of a command that must succeed.
func (m *machine) run(stdin string, args ...string) string {
	m.t.Helper()
	var stderr bytes.Buffer
	cmd := m.command(stdin, args...)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		m.t.Fatalf("keyturn %s: %v\n%s", args, err, &stderr)
	}
	return string(out)
}

// vault opens the machine's vault by its recovery key.
func (m *machine) vault() *vault.Vault {
	v, err := vault.Open(vault.Config{Dir: m.path("data"), Keyring: testenv.FixedKey(m.run("", "recovery-key"))})
	check(m.t, err)
	return v
}

func account(t testing.TB, v *vault.Vault, url string) *vault.Account {
	t.Helper()
	c, err := v.Load()
	check(t, err)
	for _, a := range c.Accounts {
		if a.URL == url {
			return a
		}
	}
	t.Fatalf("no account at %s", url)
	return nil
}
