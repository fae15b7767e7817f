package pass

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"keyturn/internal/manager"
	mt "keyturn/internal/testkit/managertest"
	"keyturn/internal/testkit/testenv"
)

func TestParse(t *testing.T) {
	for _, c := range []struct{ name, text, url, username string }{
		{"web/example.com", "pw\n", "example.com", ""},
		{"example.com/ada", "pw", "example.com", "ada"},
		{"example.com/ada.me", "pw", "example.com", "ada.me"},
		{"example.co.uk/work/ada@mail.com", "pw", "example.co.uk", "ada@mail.com"},
		{"example.com/main", "pw\r\nLogin: ada\r\nuser: bob\r\n", "example.com", "ada"},
		{"Bank", "pw\nURL: https://bank.example:8443/in\nusername:ada", "https://bank.example:8443/in", "ada"},
		{"home/192.168.1.1/admin", "pw", "192.168.1.1", "admin"},
		{"bücher.de", "pw", "bücher.de", ""},
		{"wifi/home", "pw", "", ""},
		{"notes.txt", "pw", "", ""},
		{"mail/ada@example.com", "pw", "", ""},
		{"example.com", "\nlogin: ada", "", ""},
		{"otp/example.com", "otpauth://totp/x?secret=A", "", ""},
		{"example.com/key", "-----BEGIN PRIVATE KEY-----\n", "", ""},
		{"example.com/logo", "\x89PNG\r\n", "", ""},
	} {
		login, ok := parse(c.name, c.text)
		if ok != (c.url != "") || ok && (login.URL != c.url || login.Username != c.username || login.Password != "pw") {
			t.Errorf("%s: got %+v, %v", c.name, login, ok)
		}
	}
}

func show(t *testing.T, name string) string { return mt.Run(t, "", "pass", "show", "--", name) }

func write(t *testing.T, path, text string) {
	testenv.Check(t, os.WriteFile(path, []byte(text), 0o700))
}

func TestOnlyTheFirstLineChanges(t *testing.T) {
	const rest = "\r\nlogin: ada\n\n\xff binary \notpauth://totp/x?secret=A"
	dir := mt.Pass(t, "", "-web/shop.example", "old"+rest, "bank.example/bob", "old", "wifi", "key\n")
	testenv.Check(t, os.Symlink("bank.example/bob.gpg", filepath.Join(dir, "alias.example.gpg")))
	testenv.Check(t, os.Symlink(".", filepath.Join(dir, "loop")))
	l, linked := mt.Link(t, manager.Pass, &Store{Dir: dir})
	if a := l.Account("ada"); linked.Added != 3 || linked.Others != 1 || !a.Changed.IsZero() || a.UnchangedSince.Year() != 2021 {
		t.Fatalf("got %+v, %+v", linked, a)
	}
	const next = ` -n "é\w $HOME `
	l.Rotate("ada", next)
	l.Rotate("alias.example", "new")
	l.Expect(1, 1)
	l.Says("alias.example", "symbolic link")
	if got := show(t, "-web/shop.example"); got != next+rest {
		t.Errorf("got %q", got)
	}
	if got := mt.Run(t, "", "git", "-C", dir, "show", "--name-only", "--format="); got != "-web/shop.example.gpg\n" {
		t.Errorf("the commit has %q", got)
	}

	t.Log("git takes the write back")
	mt.Run(t, "", "git", "-C", dir, "reset", "--hard", "HEAD~")
	l.Expect(1, 1)

	t.Log("it is renamed, and then changed")
	id := l.Account("ada").ID
	mt.Run(t, "", "pass", "mv", "--", "-web/shop.example", "shop.example")
	l.Expect(0, 1)
	mt.Run(t, "theirs"+rest, "pass", "insert", "-m", "-f", "shop.example")
	l.Expect(0, 1)
	if a := l.Account("ada"); a.ID != id || a.Password != "theirs" || a.Title != "shop.example" {
		t.Errorf("got %+v", a)
	}
}

func TestGitAndRecipients(t *testing.T) {
	dir := mt.Pass(t, "", "team/shop.example", "old\nlogin: ada\n")
	l, _ := mt.Link(t, manager.Pass, &Store{Dir: dir})
	l.Rotate("ada", "new")
	refused := func(phrase string) {
		t.Helper()
		l.Expect(0, 1)
		l.Says("ada", phrase)
		if got := show(t, "team/shop.example"); got != "old\nlogin: ada\n" {
			t.Fatalf("got %q", got)
		}
	}
	write(t, filepath.Join(dir, "staged"), "")
	mt.Run(t, "", "git", "-C", dir, "add", "staged")
	refused("staged")
	mt.Run(t, "", "git", "-C", dir, "reset")

	recipients, options := filepath.Join(dir, "team", ".gpg-id"), filepath.Join(t.TempDir(), "options")
	write(t, recipients, "me@example.test\nmissing@example.test\n")
	undo := mt.Wrap(t, "pass", `echo "$PASSWORD_STORE_GPG_OPTS" >>'`+options+`'; exec "$REAL" "$@"`)
	refused("every key")
	undo()
	if got, _ := os.ReadFile(options); !strings.Contains(string(got), "--auto-key-locate clear,local") {
		t.Errorf("gpg could look the key up: %q", got)
	}

	mt.Key(t, "other@example.test", "")
	fingerprint := strings.Split(mt.Run(t, "", "gpg", "--with-colons", "--list-keys", "other@example.test"), "fpr:::::::::")[1][:40]
	mt.Run(t, "", "gpg", "--batch", "--yes", "--delete-secret-keys", fingerprint)
	write(t, recipients, "other@example.test\n")
	refused("the old one was put back")
	testenv.Check(t, os.Remove(recipients))

	write(t, filepath.Join(dir, ".git", "index.lock"), "")
	if s := l.Expect(1, 0); !strings.Contains(s.Advice, "not committed") {
		t.Errorf("a failed commit went unmentioned: %+v", s)
	}
}

func TestAWriteCutShortIsMended(t *testing.T) {
	rest := "\nlogin: ada\n" + strings.Repeat("a long note\n", 1000)
	dir := mt.Pass(t, "", "shop.example", "old"+rest)
	s := &Store{Dir: dir}
	l, _ := mt.Link(t, manager.Pass, s)
	file := s.file("shop.example")
	insert := func(text string) { mt.Run(t, text, "pass", "insert", "-m", "-f", "shop.example") }
	for name, crash := range map[string]func(next string){
		"before the write": func(string) {},
		"after the write":  func(next string) { insert(next + rest) },
		"truncated":        func(string) { testenv.Check(t, os.Truncate(file, 0)) },
		"half written":     func(string) { testenv.Check(t, os.Truncate(file, 150)) },
		"removed":          func(string) { testenv.Check(t, os.Remove(file)) },
		"no input":         func(string) { insert("") },
		"half the input":   func(next string) { insert((next + rest)[:5000]) },
	} {
		l.Rotate("ada", name)
		testenv.Check(t, s.keepSpare("shop.example"))
		crash(name)
		_, err := l.Sync(t.Context(), "pass", manager.Options{})
		if _, spare := os.Stat(s.spare("shop.example")); err != nil || spare == nil || show(t, "shop.example") != name+rest || manager.Owed(l.Account("ada")) {
			t.Fatalf("%s: %v; %s", name, err, manager.State(l.Account("ada")))
		}
	}

	t.Log("pass itself is killed")
	l.Rotate("ada", "last")
	undo := mt.Wrap(t, "pass", `: >'`+file+`'; kill -9 $$`)
	l.Expect(0, 1)
	undo()
	l.Expect(1, 0)
}

func TestALockedKeyIsAskedForOnlyWhenNeeded(t *testing.T) {
	dir := mt.Pass(t, mt.Master, "shop.example/ada", "old\n", "wifi", "key\n")
	write(t, filepath.Join(dir, "broken.example.gpg"), "not OpenPGP")
	l, linked := mt.Link(t, manager.Pass, &Store{Dir: dir})
	if linked.Added != 1 || linked.Unreadable != 1 || !strings.Contains(linked.Advice, "broken.example") {
		t.Errorf("got %+v", linked)
	}

	mt.Run(t, "", "gpgconf", "--reload", "gpg-agent")
	s := &Store{Dir: dir}
	l.Relaunch(s)
	if got := l.Expect(0, 0); got.Unchanged != 1 || got.Others != 1 || l.Account("ada").URL != "shop.example" {
		t.Errorf("got %+v", got)
	}
	l.Rotate("ada", "new")
	if _, err := l.Sync(t.Context(), "pass", manager.Options{}); !errors.Is(err, manager.ErrLocked) {
		t.Fatalf("got %v", err)
	}
	if err := s.Unlock(t.Context(), "wrong"); !errors.Is(err, manager.ErrWrongSecret) {
		t.Fatalf("got %v", err)
	}
	testenv.Check(t, s.Unlock(t.Context(), mt.Master))
	mt.Run(t, "", "gpgconf", "--reload", "gpg-agent")
	l.Expect(1, 0)
}

func TestAThousandEntriesReportProgress(t *testing.T) {
	dir := mt.Pass(t, "", "s0.example", "old\n")
	l, _ := mt.Link(t, manager.Pass, &Store{Dir: dir})
	sealed, err := os.ReadFile(filepath.Join(dir, "s0.example.gpg"))
	testenv.Check(t, err)
	for n := 1; n < 1000; n++ {
		write(t, filepath.Join(dir, fmt.Sprintf("s%d.example.gpg", n)), string(sealed))
	}
	last := 0
	s, err := l.Sync(t.Context(), "pass", manager.Options{Progress: func(_ string, done, total int) {
		if total == 1000 && done == last+1 {
			last = done
		}
	}})
	if err != nil || s.Added != 999 || last != 1000 {
		t.Errorf("got %+v, %v; progress reached %d", s, err, last)
	}
}
