// Package keyringtest gives a test a real gnome-keyring of its own, on a
// private D-Bus session that can reach nothing of the user's.
package keyringtest

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/godbus/dbus/v5"

	"keyturn/internal/testkit/testenv"
)

// With no service directories, the bus can start neither a second daemon nor a prompter.
const busConfig = `<busconfig>
  <type>session</type>
  <listen>%s</listen>
  <auth>EXTERNAL</auth>
  <policy context="default">
    <allow send_destination="*" eavesdrop="true"/><allow eavesdrop="true"/><allow own="*"/>
  </policy>
  <limit name="max_replies_per_connection">50000</limit>
  <limit name="max_match_rules_per_connection">50000</limit>
</busconfig>`

// Session is a running bus and keyring.
type Session struct {
	// Address is the bus's, as in DBUS_SESSION_BUS_ADDRESS.
	Address string
	// Daemon is the keyring's process, for a test to freeze.
	Daemon *os.Process

	root       string
	conn       *dbus.Conn
	stopDaemon func()
}

// Start returns a session with an empty, unlocked keyring, which ends with the
// test. Where that cannot be had, the part is testenv.Missing.
func Start(t testing.TB) *Session {
	t.Helper()
	if runtime.GOOS != "linux" {
		t.Skip("gnome-keyring is only tested on Linux")
	}
	testenv.Program(t, "dbus-daemon")
	testenv.Program(t, "gnome-keyring-daemon")
	// t.TempDir can exceed the 108 bytes that a socket's path may have.
	root, err := os.MkdirTemp("/tmp", "keyring")
	check(t, err)
	t.Cleanup(func() { check(t, os.RemoveAll(root)) })
	s := &Session{Address: "unix:path=" + filepath.Join(root, "bus"), root: root}
	for _, dir := range s.directories() {
		_, path, _ := strings.Cut(dir, "=")
		check(t, os.MkdirAll(path, 0o700))
	}
	config := filepath.Join(root, "bus.conf")
	check(t, os.WriteFile(config, fmt.Appendf(nil, busConfig, s.Address), 0o600))

	_, stopBus := s.run(t, "", "dbus-daemon", "--nofork", "--config-file="+config)
	t.Cleanup(stopBus)
	s.await(t, "the bus to start", func() bool {
		s.conn, err = dbus.Connect(s.Address)
		return err == nil
	})
	t.Cleanup(func() { _ = s.conn.Close() })
	s.startDaemon(t)
	return s
}

// Env returns the variables that point a child process at this session and at
// a throw-away home. Append them to the rest of its environment.
func (s *Session) Env() []string {
	return append(s.directories(), "DBUS_SESSION_BUS_ADDRESS="+s.Address)
}

// Stop ends the keyring daemon, leaving a bus with no provider.
func (s *Session) Stop(t testing.TB) {
	t.Helper()
	s.stopDaemon()
	s.await(t, "the keyring to leave the bus", func() bool {
		var owned bool
		err := s.conn.BusObject().Call("org.freedesktop.DBus.NameHasOwner", 0, service).Store(&owned)
		return err == nil && !owned
	})
}

// Restart replaces the daemon with a new one, which reads the items back from
// disk and is unlocked. The new daemon ends with t.
func (s *Session) Restart(t testing.TB) {
	t.Helper()
	s.Stop(t)
	s.startDaemon(t)
}

// Home returns the home folder that Env names.
func (s *Session) Home() string { return filepath.Join(s.root, "home") }

func (s *Session) directories() []string {
	home := s.Home()
	return []string{
		"HOME=" + home,
		"XDG_RUNTIME_DIR=" + filepath.Join(s.root, "run"),
		"XDG_DATA_HOME=" + filepath.Join(home, ".local", "share"),
		"XDG_STATE_HOME=" + filepath.Join(home, ".local", "state"),
		"XDG_CONFIG_HOME=" + filepath.Join(home, ".config"),
		"XDG_CACHE_HOME=" + filepath.Join(home, ".cache"),
	}
}

func (s *Session) startDaemon(t testing.TB) {
	t.Helper()
	// --unlock reads a password, and creates the login collection if need be.
	s.Daemon, s.stopDaemon = s.run(t, "test", "gnome-keyring-daemon", "--foreground", "--unlock", "--components=secrets")
	t.Cleanup(s.stopDaemon)
	s.await(t, "the keyring to unlock", func() bool {
		var locked bool
		err := s.conn.Object(service, collection).StoreProperty("org.freedesktop.Secret.Collection.Locked", &locked)
		return err == nil && !locked
	})
}

// run starts a program in the session. Stopping it twice is harmless.
func (s *Session) run(t testing.TB, stdin, program string, args ...string) (process *os.Process, stop func()) {
	t.Helper()
	log, err := os.OpenFile(filepath.Join(s.root, "log"), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	check(t, err)
	cmd := exec.Command(program, args...)
	cmd.Env = append(s.Env(), "DBUS_SYSTEM_BUS_ADDRESS="+s.Address)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(stdin), log, log
	check(t, cmd.Start())
	check(t, log.Close())
	return cmd.Process, func() {
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
	}
}

func (s *Session) await(t testing.TB, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(30 * time.Second); !done(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			log, _ := os.ReadFile(filepath.Join(s.root, "log"))
			t.Fatalf("gave up waiting for %s:\n%s", what, log)
		}
	}
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("test keyring: %v", err)
	}
}
