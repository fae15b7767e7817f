// Package managertest gives a test its own KeePass database, password store or
// Bitwarden account, each behind the real program. All are skipped with -short.
package managertest

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"keyturn/internal/manager"
	"keyturn/internal/testkit/testenv"
	"keyturn/vault"
)

// Master unlocks each of them.
const Master = `invented "mästér" `

// Seed is a TOTP seed, in base32.
const Seed = "JBSWY3DPEHPK3PXP"

// OTPAuth returns the address by which an entry holds a base32 seed: the "otp"
// field of a KeePass [Entry], a line of a [Pass] entry, or for [Bitwarden.SetSeed].
func OTPAuth(seed string) string {
	return "otpauth://totp/Example:me?secret=" + seed + "&period=30&digits=6&issuer=Example"
}

// need puts a program on PATH, or skips the test.
func need(t testing.TB, name string) {
	t.Helper()
	if testing.Short() || runtime.GOOS == "windows" {
		t.Skip("runs the real " + name)
	}
	t.Setenv("PATH", filepath.Dir(testenv.Program(t, name))+string(os.PathListSeparator)+os.Getenv("PATH"))
}

// Run runs a program that must succeed, and returns its output.
func Run(t testing.TB, stdin, name string, args ...string) string {
	t.Helper()
	var said bytes.Buffer
	cmd := exec.Command(name, args...) // also runs in clean-ups, after the test's context has ended
	cmd.Env, cmd.Stdin, cmd.Stderr = append(os.Environ(), "LC_ALL=C.UTF-8"), strings.NewReader(stdin), &said
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s %q: %v\n%s", name, args, err, &said)
	}
	return string(out)
}

// Wrap puts a shell script in front of a program until undo is called. In the
// script, $REAL is the program.
func Wrap(t testing.TB, name, script string) (undo func()) {
	program, err := exec.LookPath(name)
	testenv.Check(t, err)
	dir := t.TempDir()
	testenv.Check(t, os.WriteFile(filepath.Join(dir, name), []byte("#!/bin/sh\nREAL='"+program+"'\n"+script+"\n"), 0o700))
	t.Setenv("PATH", dir+string(os.PathListSeparator)+os.Getenv("PATH"))
	return func() { testenv.Check(t, os.Remove(filepath.Join(dir, name))) }
}

// Linked is a new vault and one manager.
type Linked struct {
	*manager.Links
	t    testing.TB
	name string
}

// Link returns a vault that is linked to m, which it unlocks if it must.
func Link(t testing.TB, kind manager.Kind, m manager.Manager) (*Linked, manager.Summary) {
	t.Helper()
	source := kind.Source("")
	v, err := vault.Create(vault.Config{Dir: t.TempDir(), Keyring: keys{}})
	testenv.Check(t, err)
	l := &Linked{&manager.Links{Vault: v}, t, source.Name}
	l.Relaunch(m)
	_, summary, err := l.Link(t.Context(), source, manager.Options{})
	if _, locked := manager.Locked(err); locked {
		testenv.Check(t, l.Unlock(t.Context(), source, Master))
		_, summary, err = l.Link(t.Context(), source, manager.Options{})
	}
	testenv.Check(t, err)
	return l, summary
}

// Relaunch keeps nothing but the vault, and takes m for its manager.
func (l *Linked) Relaunch(m manager.Manager) {
	l.Links = &manager.Links{Vault: l.Vault, Now: time.Now, Open: func(vault.Source) (manager.Manager, error) { return m, nil }}
}

// Account returns the first account with that title, or that username.
func (l *Linked) Account(name string) *vault.Account {
	l.t.Helper()
	c, err := l.Vault.Load()
	testenv.Check(l.t, err)
	for _, a := range c.Accounts {
		if a.Title == name || a.Username == name {
			return a
		}
	}
	l.t.Fatalf("no account is named %q", name)
	return nil
}

// Rotate records a confirmed change.
func (l *Linked) Rotate(name, next string) {
	l.t.Helper()
	testenv.Check(l.t, l.Vault.UpdateAccount(l.Account(name).ID, func(a *vault.Account) error {
		a.Commit(next, time.Now())
		return nil
	}))
}

// Expect syncs, and checks how many passwords were written and are still owed.
func (l *Linked) Expect(written, owed int) manager.Summary {
	l.t.Helper()
	s, err := l.Sync(l.t.Context(), l.name, manager.Options{})
	if err != nil || s.WrittenBack != written || s.Owed != owed {
		c, _ := l.Vault.Load()
		for _, a := range c.Accounts {
			if manager.Owed(a) {
				l.t.Log(a.Title, manager.State(a))
			}
		}
		l.t.Fatalf("Sync gave %+v, %v; want %d written and %d owed", s, err, written, owed)
	}
	return s
}

// CodeAt returns the named account's one-time code at a time.
func (l *Linked) CodeAt(name string, at time.Time) (manager.Code, error) {
	l.Now = func() time.Time { return at }
	defer func() { l.Now = time.Now }()
	return l.Code(l.t.Context(), l.Account(name).ID)
}

// Says checks what the user is told of an account.
func (l *Linked) Says(name, phrase string) {
	l.t.Helper()
	if state := manager.State(l.Account(name)); !strings.Contains(state, phrase) {
		l.t.Errorf("%s: %q lacks %q", name, state, phrase)
	}
}

type keys map[string]string

func (k keys) Get(id string) (string, error) { return k[id], nil }

func (k keys) Set(id, key string) error {
	k[id] = key
	return nil
}
