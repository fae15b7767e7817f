package vault

import (
	"errors"
	"syscall"
	"testing"
	"time"

	"keyturn/internal/testkit/keyringtest"
)

// go-keyring keeps one bus connection for the process, so this is one test.
func TestSystemKeyring(t *testing.T) {
	session := keyringtest.Start(t)
	k := SystemKeyring{Timeout: 10 * time.Second}
	expect := func(situation string, want error) {
		t.Helper()
		if _, err := k.Get("absent"); !errors.Is(err, want) {
			t.Errorf("%s: got %v, want %v", situation, err, want)
		}
	}
	t.Setenv("DBUS_SESSION_BUS_ADDRESS", "unix:path="+t.TempDir()+"/none")
	expect("no bus", ErrNoKeyring)

	t.Setenv("DBUS_SESSION_BUS_ADDRESS", session.Address)
	cfg := Config{Dir: t.TempDir(), Keyring: k}
	_, id := withAccount(t, cfg)
	session.Restart(t)
	if reread(t, cfg, id).Password != "old-secret" {
		t.Error("the key did not survive a restart of the keyring")
	}
	expect("no entry", ErrNoKey)
	check(t, session.Daemon.Signal(syscall.SIGSTOP))
	if _, err := (SystemKeyring{Timeout: 50 * time.Millisecond}).Get("absent"); !errors.Is(err, ErrLocked) {
		t.Errorf("frozen: got %v", err)
	}
	check(t, session.Daemon.Signal(syscall.SIGCONT))
	session.Lock(t)
	expect("locked", ErrLocked)
	session.Stop(t)
	expect("no provider", ErrNoKeyring)
}
