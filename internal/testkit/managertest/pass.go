package managertest

import (
	"os"
	"path/filepath"
	"testing"

	"keyturn/internal/testkit/testenv"
)

// Pass makes a password store under git, with a key that passphrase protects,
// and returns its folder. entries are names and contents in turn. It sets the
// variables by which pass, gpg and git find it.
func Pass(t testing.TB, passphrase string, entries ...string) string {
	t.Helper()
	for _, name := range []string{"pass", "gpg", "git"} {
		need(t, name)
	}
	home, err := os.MkdirTemp("", "gpg") // the agent's socket needs a short path
	testenv.Check(t, err)
	dir := filepath.Join(t.TempDir(), "store")
	for name, value := range map[string]string{
		"GNUPGHOME": home, "PASSWORD_STORE_DIR": dir, "PASSWORD_STORE_GPG_OPTS": "", "PASSWORD_STORE_KEY": "", "PASSWORD_STORE_SIGNING_KEY": "",
		"GIT_CONFIG_GLOBAL": os.DevNull, "GIT_CONFIG_NOSYSTEM": "1",
		"GIT_AUTHOR_NAME": "test", "GIT_AUTHOR_EMAIL": "me@example.test", "GIT_COMMITTER_NAME": "test", "GIT_COMMITTER_EMAIL": "me@example.test",
	} {
		t.Setenv(name, value)
	}
	t.Cleanup(func() {
		Run(t, "", "gpgconf", "--homedir", home, "--kill", "all")
		_ = os.RemoveAll(home)
	})
	// With no dirmngr, gpg cannot reach the network whatever it is asked.
	testenv.Check(t, os.WriteFile(filepath.Join(home, "gpg.conf"), []byte("disable-dirmngr\n"), 0o600))
	testenv.Check(t, os.WriteFile(filepath.Join(home, "gpg-agent.conf"), []byte("s2k-count 65536\n"), 0o600))
	Key(t, "me@example.test", passphrase)
	Run(t, "", "pass", "init", "me@example.test")
	for i := 0; i < len(entries); i += 2 {
		file := filepath.Join(dir, entries[i]+".gpg")
		testenv.Check(t, os.MkdirAll(filepath.Dir(file), 0o700))
		Run(t, entries[i+1], "gpg", "--batch", "--encrypt", "--recipient", "me@example.test", "--output", file)
	}
	Run(t, "", "git", "-C", dir, "init")
	Run(t, "", "git", "-C", dir, "config", "maintenance.auto", "false") // it would run on in the background, as the folder is removed
	Run(t, "", "git", "-C", dir, "add", ".")
	Run(t, "", "git", "-C", dir, "commit", "--date=2021-03-04T05:06:07Z", "--message=start")
	Run(t, "", "gpgconf", "--reload", "gpg-agent") // forgets the passphrase
	return dir
}

// Key adds a key pair to the GnuPG folder that Pass made.
func Key(t testing.TB, id, passphrase string) {
	t.Helper()
	Run(t, passphrase+"\n", "gpg", "--batch", "--pinentry-mode=loopback", "--passphrase-fd=0", "--quick-gen-key", id, "future-default", "default", "never")
}
