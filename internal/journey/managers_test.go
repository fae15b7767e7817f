//go:build linux

package journey

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"keyturn/internal/exchange"
	mt "keyturn/internal/testkit/managertest"
	"keyturn/vault"
)

func bankDatabase(t *testing.T) string {
	return mt.KeePass(t, mt.Entry(1, "Title", "Bank", "URL", "https://bank.example", "UserName", "me", "Password", "old"),
		mt.Entry(2, "Title", "Shop", "URL", "https://bank.example", "UserName", "you", "Password", "Vq8#kd02-Lm"))
}

func inKeePass(t *testing.T, path string) string {
	return strings.TrimSuffix(mt.Run(t, mt.Master+"\n", "keepassxc-cli", "show", "-q", "-a", "Password", path, "/Bank"), "\n")
}

// passMachine has the keys that mt.Pass has made.
func passMachine(t *testing.T) *machine {
	m := newMachine(t)
	for _, name := range []string{"GNUPGHOME", "GIT_CONFIG_NOSYSTEM", "GIT_AUTHOR_NAME", "GIT_AUTHOR_EMAIL", "GIT_COMMITTER_NAME", "GIT_COMMITTER_EMAIL"} {
		m.env = append(m.env, name+"="+os.Getenv(name))
	}
	return m
}

// says runs a command, and checks its exit code and output.
func (m *machine) says(code int, phrase, stdin string, args ...string) {
	m.t.Helper()
	cmd := m.command(stdin, args...)
	if out, _ := cmd.CombinedOutput(); cmd.ProcessState.ExitCode() != code || !strings.Contains(string(out), phrase) {
		m.t.Fatalf("keyturn %s: want exit code %d and %q, got %d and\n%s", args, code, phrase, cmd.ProcessState.ExitCode(), out)
	}
}

func TestLinkSyncAndUnlinkByCommand(t *testing.T) {
	path, master := bankDatabase(t), mt.Master+"\n"
	store := mt.Pass(t, "", "bank.example/me", "old\nnote\n")
	m := passMachine(t)
	site := m.sapi("bank.example")
	site.SetPassword("me", "old")
	m.says(1, "--passphrase-stdin", "", "link", "keepass", path)
	m.says(1, "does not unlock", "wrong\n", "link", "keepass", path, "--passphrase-stdin")
	m.says(0, "[]", "", "link", "--json")
	m.says(0, "An unlocked OS keyring opens", master, "link", "keepass", path, "--passphrase-stdin")
	m.says(0, "0 added, 1 updated", "", "link", "pass", store)

	m.says(0, "1 new password is not yet in KeePass", "", "rotate", "me@bank.example", "--yes")
	if got := mt.Run(t, "", "pass", "show", "bank.example/me"); got != site.Password("me")+"\nnote\n" || inKeePass(t, path) != "old" {
		t.Fatalf("pass has %q", got)
	}
	m.says(0, `"owed": 1`, "", "link", "--json")
	m.says(1, "locked", "", "sync")
	m.says(1, "dry run", master, "sync", "--passphrase-stdin", "--dry-run")
	m.says(0, `"written": 1`, master, "sync", "--passphrase-stdin", "--json")
	if inKeePass(t, path) != site.Password("me") {
		t.Fatal("KeePass lacks the site's password")
	}

	m.says(0, "not yet in your manager", "", "rotate", "me@bank.example", "--yes", "--json")
	mt.Run(t, master+"theirs\n", "keepassxc-cli", "edit", "-q", "-p", path, "/Bank")
	m.says(1, "--conflict overwrite", master, "sync", "--passphrase-stdin")
	m.run(master, "edit", "me@bank.example", "--conflict", "overwrite", "--passphrase-stdin")
	if inKeePass(t, path) != site.Password("me") {
		t.Fatal("KeePass lacks the site's password")
	}
	m.says(0, "1 login kept, 1 forgotten", "", "unlink", "keepass", "--forget")
	m.says(1, "nothing is linked", "", "unlink", "keepass")
}

func TestTheOrderOfTwoImportsOverwritesNothing(t *testing.T) {
	path, master := bankDatabase(t), mt.Master+"\n"
	m := newMachine(t)
	for _, password := range []string{"old", "dead"} {
		m.run("name,url,username,password\n,https://bank.example,me,"+password+"\n", "import", "-")
	}
	m.says(0, "--conflict overwrite", master, "link", "keepass", path, "--passphrase-stdin")
	if got := inKeePass(t, path); got != "old" {
		t.Fatalf("the entry has %q", got)
	}
	m.run(master, "edit", "me@bank.example", "--conflict", "adopt", "--passphrase-stdin")
	m.says(0, "will also be written to KeePass", "new\n", "edit", "me@bank.example", "--password-stdin")

	mt.Run(t, master, "keepassxc-cli", "rm", "-q", path, "/Bank")
	m.says(1, "since the entry was deleted", master, "sync", "--passphrase-stdin")
	m.says(0, "1 with no entry", "", "link")
}

// gate holds a program's write before it reads any input, and then runs it as the shell command says.
func gate(t *testing.T, program, verb, command string) (killThere func(*exec.Cmd)) {
	path := filepath.Join(t.TempDir(), "gate")
	undo := mt.Wrap(t, program, `[ "$1" = `+verb+` ] || exec "$REAL" "$@"
		G='`+path+`'; : >"$G.reached"; while [ -e "$G.reached" ]; do sleep 0.1; done; `+command+`; : >"$G.done"`)
	reach := func(name string) {
		for deadline := time.Now().Add(2 * time.Minute); ; time.Sleep(20 * time.Millisecond) {
			if _, err := os.Stat(path + name); err == nil {
				return
			} else if time.Now().After(deadline) {
				t.Fatal("never " + name)
			}
		}
	}
	return func(keyturn *exec.Cmd) {
		check(t, keyturn.Start())
		reach(".reached")
		check(t, keyturn.Process.Signal(syscall.SIGKILL))
		_ = keyturn.Wait() // it was killed
		check(t, os.Remove(path+".reached"))
		reach(".done")
		undo()
	}
}

func TestAKillInMidWriteLeavesTheEntryWhole(t *testing.T) {
	path, master := bankDatabase(t), mt.Master+"\n"
	killThere := gate(t, "keepassxc-cli", "edit", `"$REAL" "$@"`)
	m := newMachine(t)
	m.run(master, "link", "keepass", path, "--passphrase-stdin")
	m.run("new\n", "edit", "me@bank.example", "--password-stdin")
	killThere(m.command(master, "sync", "--passphrase-stdin"))
	if got := inKeePass(t, path); got != "new" {
		t.Fatalf("the entry has %q", got)
	}
	m.run(master, "sync", "--passphrase-stdin")
}

func TestAKillInMidWriteIsMendedInPass(t *testing.T) {
	rest := "\n" + strings.Repeat("more than a pipe holds\n", 1<<16)
	for _, c := range []struct{ name, command string }{
		{"pass saves what input it was given", `"$REAL" "$@" >/dev/null 2>&1`},
		{"gpg is killed too, as it writes", `(ulimit -c 0; ulimit -f 2; exec "$REAL" "$@" >/dev/null 2>&1)`},
	} {
		t.Run(c.name, func(t *testing.T) {
			store := mt.Pass(t, "", "bank.example/me", "old"+rest)
			killThere := gate(t, "pass", "insert", c.command)
			m := passMachine(t)
			m.run("", "link", "pass", store)
			killThere(m.command("new\n", "edit", "me@bank.example", "--password-stdin"))
			if left, _ := exec.Command("pass", "show", "bank.example/me").Output(); strings.HasSuffix(string(left), rest) {
				t.Fatal("the kill did the entry no harm")
			}
			m.says(0, "Wrote 1 password", "", "sync")
			if got := mt.Run(t, "", "pass", "show", "bank.example/me"); got != "new"+rest {
				t.Errorf("the entry has %d bytes, starting %.10q", len(got), got)
			}
			if left := mt.Run(t, "", "git", "-C", store, "status", "--porcelain"); left != "" {
				t.Errorf("git shows %q", left)
			}
		})
	}
}

func TestPlainFilesAreDeletedByCommand(t *testing.T) {
	m := newMachine(t)
	exists := func(path string) bool { _, err := os.Stat(path); return err == nil }
	export := m.path("export.csv")
	check(t, os.WriteFile(export, []byte("name,url,username,password\n,https://bank.example,me,old\n"), 0o600))
	if m.says(0, "delete it now", "y\n", "import", "export.csv"); !exists(export) {
		t.Fatal("it was deleted with no terminal to ask on")
	}
	for _, answer := range []string{"n", "y"} {
		m.launch("import", "export.csv").see("Delete export.csv? [y/N]").press(answer, "Enter").see("exit code 0")
		if exists(export) != (answer == "n") {
			t.Fatalf("the answer %q was not followed", answer)
		}
	}

	check(t, m.vault().UpdateAccount(account(t, m.vault(), "https://bank.example").ID, func(a *vault.Account) error { a.Commit("new", time.Now()); return nil }))
	for _, keys := range [][]string{{"C-c"}, {"n", "Enter"}, {"y", "Enter"}} {
		term := m.launch("export", "--changed", "--format", "chrome").see("Is it imported?")
		files := exchange.LeftBehind(m.keyring.Home())
		if len(files) != 1 {
			t.Fatalf("the private files are %q", files)
		}
		term.press(keys...).see("exit code")
		if owed := account(t, m.vault(), "https://bank.example").HandBack; exists(filepath.Dir(files[0])) || owed == (keys[0] == "y") {
			t.Errorf("after %q: the folder is left, or hand-back is %v", keys, owed)
		}
	}
}

func TestLinkKeePassInTheApp(t *testing.T) {
	path := bankDatabase(t)
	m := newMachine(t)
	site := m.sapi("bank.example")
	site.SetPassword("me", "old")
	m.env = append(m.env, "XDG_CACHE_HOME="+m.path(".cache"))
	check(t, os.MkdirAll(m.path(".cache", "keepassxc"), 0o700))
	check(t, os.WriteFile(m.path(".cache", "keepassxc", "keepassxc.ini"), []byte("[General]\nLastDatabases="+path+"\n"), 0o600))
	term := m.launch().see("vault is ready").see("enter link KeePass").
		press("Enter").see("An unlocked OS keyring").
		press("C-p").see("at each launch").press("sesame", "Enter", "sesame", "Enter").see("easy to guess").press("sesame", "Enter").
		see("master password").press("wrong", "Enter").see("does not unlock").press(mt.Master, "Enter").see("2 added")
	rotate := func() {
		term.see("automatic change").press("Enter").see("now?").press("Enter").see("is changed")
	}
	term.press("Enter")
	rotate()
	term.see("entry has this password").press("C-c").see("exit code 0")
	first := site.Password("me")
	if got := inKeePass(t, path); got != first || got == "old" {
		t.Fatalf("the entry has %q", got)
	}

	term = m.launch().see("Vault passphrase").press("sesame", "Enter").see("unlocks and reads KeePass").find("me@bank").press("C")
	term.see("now?").press("Enter").see("is changed").see("1 not yet in KeePass").press("Enter").see("Unlock KeePass").press("Escape").see("writes 1 changed password")
	term.press("q").see("write and quit").press("y").see("master password").press(mt.Master, "Enter").see("exit code 0")
	if got := inKeePass(t, path); got != site.Password("me") || got == first {
		t.Errorf("the entry has %q", got)
	}
}
