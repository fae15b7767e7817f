package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"keyturn/internal/audit/strength"
	"keyturn/internal/clock"
	"keyturn/internal/demo"
	"keyturn/internal/desktop"
	"keyturn/internal/testkit/testenv"
)

// underPassphrase runs a command on a vault in dir, and returns what it said.
func underPassphrase(t *testing.T, dir, passphrase string, browser desktop.Opener, args ...string) string {
	t.Helper()
	file := filepath.Join(dir, "passphrase")
	testenv.Check(t, os.WriteFile(file, []byte(passphrase), 0o600))
	var out strings.Builder
	env := Env{Stdin: strings.NewReader(""), Stdout: &out, Stderr: &out, Clock: clock.System{}, Browser: browser}
	env.Getenv = func(name string) string {
		return map[string]string{"KEYTURN_HOME": filepath.Join(dir, "home"), passphraseFile: file}[name]
	}
	if code := Run(t.Context(), env, append(args, "--offline")); code != 0 {
		t.Fatalf("%q exits %d:\n%s", args, code, &out)
	}
	return out.String()
}

type forbiddenBrowser struct{ t *testing.T }

func (forbiddenBrowser) Available() bool { return true }

func (b forbiddenBrowser) Open(address string) error {
	b.t.Errorf("%s was opened", address)
	return nil
}

func TestAWeakPassphraseIsWarnedOfOnceAndOfflineOpensNoPage(t *testing.T) {
	dir := t.TempDir()
	if said := underPassphrase(t, dir, "a", nil, "add", "shop.example", "me"); !strings.Contains(said, strength.WeakPassphrase) {
		t.Errorf("making the vault said:\n%s", said)
	}
	said := underPassphrase(t, dir, "a", forbiddenBrowser{t}, "open", "shop.example")
	if strings.Contains(said, strength.WeakPassphrase) || !strings.Contains(said, "https://shop.example") || !strings.Contains(said, "keyturn is offline") {
		t.Errorf("open said:\n%s", said)
	}
}

func TestWhichPassphrasesAreWeak(t *testing.T) {
	for passphrase, want := range map[string]bool{"a": true, "Summer2024!": true, "keyturn keyturn": true, "plum otter vortex gravel": false} {
		if got := strength.IsWeakPassphrase(passphrase); got != want {
			t.Errorf("%q: got %v", passphrase, got)
		}
	}
}

func TestACommandOpensTheVaultOnce(t *testing.T) {
	dir := t.TempDir()
	c := &cli{Env: Env{Stderr: t.Output(), Clock: clock.System{}, Keyring: &demo.MemoryKeyring{}}, offline: true}
	c.Getenv = func(name string) string { return map[string]string{"KEYTURN_HOME": dir}[name] }
	written, _, err := c.writing()
	testenv.Check(t, err)
	if read, err := c.reading(); err != nil || read != written {
		t.Errorf("it was opened again: %v", err)
	}
}
