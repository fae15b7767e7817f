package pass

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"keyturn/internal/manager"
	mt "keyturn/internal/testkit/managertest"
	"keyturn/internal/testkit/testenv"
)

func show(t *testing.T, name string) string { return mt.Run(t, "", "pass", "show", "--", name) }

func git(t *testing.T, dir string, args ...string) string {
	t.Helper()
	return mt.Run(t, "", "git", append([]string{"-C", dir}, args...)...)
}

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
	if got := git(t, dir, "show", "--name-only", "--format="); got != "-web/shop.example.gpg\n" {
		t.Errorf("the commit has %q", got)
	}

	t.Log("git takes the write back")
	git(t, dir, "reset", "--hard", "HEAD~")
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
	git(t, dir, "add", "staged")
	refused("staged")
	git(t, dir, "reset")

	recipients := filepath.Join(dir, "team", ".gpg-id")
	write(t, recipients, "me@example.test\nmissing@example.test\n")
	refused("missing@example.test, named in team/.gpg-id, is missing")

	mt.Key(t, "other@example.test", "")
	fingerprint := strings.Split(mt.Run(t, "", "gpg", "--with-colons", "--list-keys", "other@example.test"), "fpr:::::::::")[1][:40]
	mt.Run(t, "", "gpg", "--batch", "--yes", "--delete-secret-keys", fingerprint)
	write(t, recipients, "other@example.test\n")
	refused("team/.gpg-id names no key of yours")
	mt.Run(t, fingerprint+":2:\n", "gpg", "--import-ownertrust")
	write(t, recipients, "me@example.test\n# a colleague\nother@example.test\n")
	refused("other@example.test, named in team/.gpg-id, is missing, expired or not trusted")
	mt.Run(t, fingerprint+":6:\n", "gpg", "--import-ownertrust")
	if got := git(t, dir, "rev-list", "--count", "HEAD"); got != "1\n" {
		t.Errorf("refused writes made commits: there are %s", got)
	}

	t.Log("the folder's keys are used, and the store needs no .gpg-id above it")
	testenv.Check(t, os.Remove(filepath.Join(dir, ".gpg-id")))
	options := filepath.Join(t.TempDir(), "options")
	mt.Wrap(t, "pass", `echo "$PASSWORD_STORE_GPG_OPTS" >>'`+options+`'; exec "$REAL" "$@"`)
	l.Expect(1, 0)
	if got := mt.Run(t, "", "gpg", "--list-only", "--list-packets", filepath.Join(dir, "team", "shop.example.gpg")); strings.Count(got, ":pubkey enc") != 2 {
		t.Errorf("want two recipients in\n%s", got)
	}
	if got, _ := os.ReadFile(options); !strings.Contains(string(got), "--auto-key-locate clear,local") {
		t.Errorf("gpg could look a key up: %q", got)
	}
}

func TestAFailedCommitIsReportedAndHoldsNothingUp(t *testing.T) {
	dir := mt.Pass(t, "", "a.example", "old\n", "web/b.example", "old\n", "c.example", "old\n")
	write(t, filepath.Join(dir, "broken.example.gpg"), "not OpenPGP")
	git(t, dir, "add", ".")
	git(t, dir, "commit", "--message=broken")
	l, _ := mt.Link(t, manager.Pass, &Store{Dir: dir})
	write(t, filepath.Join(dir, ".git", "hooks", "pre-commit"), "#!/bin/sh\nexit 1\n")
	l.Rotate("a.example", "new")
	l.Rotate("web/b.example", "new")
	if got := l.Expect(2, 0).Wrote("pass"); !strings.Contains(got, "not committed 2 changed entries") {
		t.Errorf("got %q", got)
	}
	write(t, filepath.Join(dir, ".git", "index.lock"), "")
	l.Rotate("c.example", "new")
	if got := l.Expect(1, 0).Wrote("pass"); !strings.Contains(got, "not committed 3 changed entries") {
		t.Errorf("got %q", got)
	}
}

func TestAPinentryThatNeverAnswersCanBeLeft(t *testing.T) {
	dir := mt.Pass(t, mt.Master, "shop.example/ada", "old\n")
	s := &Store{Dir: dir, grace: time.Nanosecond}
	l, _ := mt.Link(t, manager.Pass, s)
	home := os.Getenv("GNUPGHOME")
	pinentry, asked := filepath.Join(home, "pinentry"), filepath.Join(t.TempDir(), "asked")
	write(t, pinentry, `#!/bin/sh
		echo OK; while read -r line && [ "$line" != GETPIN ]; do echo OK; done
		: >'`+asked+`'; while [ -e '`+asked+`' ]; do sleep 0.1; done`)
	write(t, filepath.Join(home, "gpg-agent.conf"), "pinentry-program "+pinentry+"\ndefault-cache-ttl 0\n")
	mt.Run(t, "", "gpgconf", "--reload", "gpg-agent")
	git(t, dir, "config", "pass.signcommits", "true")
	git(t, dir, "config", "user.signingkey", "me@example.test")
	l.Rotate("ada", "new")

	ctx, leave := context.WithCancel(t.Context())
	defer leave()
	go func() {
		for ; ctx.Err() == nil; time.Sleep(10 * time.Millisecond) {
			if _, err := os.Stat(asked); err == nil {
				leave()
			}
		}
	}()
	if _, err := l.Sync(ctx, "pass", manager.Options{}); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	if _, err := os.Stat(filepath.Join(dir, ".git", "index.lock")); err == nil || git(t, dir, "status", "--porcelain") != "" || !manager.Owed(l.Account("ada")) {
		t.Errorf("want the write owed, and the store as it was; its status is %q", git(t, dir, "status", "--porcelain"))
	}
}

func TestFoldersThatAreLinksOrRepositories(t *testing.T) {
	dir := mt.Pass(t, "", "shop.example/ada", "old\n", "team/bank.example", "old\n", "drive/mail.example", "old\n")
	team, drive := filepath.Join(dir, "team"), filepath.Join(t.TempDir(), "drive")
	git(t, dir, "rm", "-r", "--cached", "team", "drive")
	git(t, dir, "commit", "--message=apart")
	git(t, team, "init")
	git(t, team, "config", "maintenance.auto", "false")
	git(t, team, "add", ".")
	git(t, team, "commit", "--date=2019-03-04T05:06:07Z", "--message=start")
	testenv.Check(t, errors.Join(os.Rename(filepath.Join(dir, "drive"), drive), os.Symlink(drive, filepath.Join(dir, "drive")), os.Symlink("shop.example", filepath.Join(dir, "alias.example"))))
	l, linked := mt.Link(t, manager.Pass, &Store{Dir: dir})
	if linked != (manager.Summary{Added: 3}) || l.Account("ada").URL != "shop.example" || l.Account("team/bank.example").UnchangedSince.Year() != 2019 {
		t.Fatalf("got %+v, %+v, %+v", linked, l.Account("ada"), l.Account("team/bank.example"))
	}

	write(t, filepath.Join(team, "staged"), "")
	git(t, team, "add", "staged")
	for _, name := range []string{"ada", "team/bank.example", "drive/mail.example"} {
		l.Rotate(name, "new")
	}
	t.Setenv("GIT_DIR", filepath.Join(dir, ".git")) // pass ignores it
	l.Expect(2, 1)
	l.Says("team/bank.example", "staged")

	testenv.Check(t, os.Rename(drive, drive+" away"))
	if s := l.Expect(0, 1); s.Removed != 0 || s.Unreadable != 1 {
		t.Errorf("with a drive away: %+v", s)
	}
}

func TestKeysWithDifferentPassphrases(t *testing.T) {
	dir := mt.Pass(t, mt.Master, "a.example", "old\n", "z.example", "old\n")
	mt.Key(t, "work@example.test", "another")
	mt.Run(t, "old\n", "gpg", "--batch", "--encrypt", "--recipient", "work@example.test", "--output", filepath.Join(dir, "b.example.gpg"))
	write(t, filepath.Join(os.Getenv("GNUPGHOME"), "gpg-agent.conf"), "default-cache-ttl 0\n")
	mt.Run(t, "", "gpgconf", "--reload", "gpg-agent")
	s := &Store{Dir: dir}
	if _, err := s.List(t.Context(), manager.Request{}); !errors.Is(err, manager.ErrLocked) {
		t.Fatalf("got %v", err)
	}
	if err := s.Unlock(t.Context(), "another"); !errors.Is(err, manager.ErrWrongSecret) || !strings.Contains(err.Error(), "me@example.test") {
		t.Fatalf("got %v", err)
	}
	l, linked := mt.Link(t, manager.Pass, s)
	if linked.Added != 2 || linked.Unreadable != 1 {
		t.Errorf("got %+v", linked)
	}
	l.Rotate("z.example", "new")
	l.Expect(1, 0)
}

func TestAnAgentThatAllowsNoLoopback(t *testing.T) {
	dir := mt.Pass(t, "", "shop.example/ada", "old\n")
	write(t, filepath.Join(os.Getenv("GNUPGHOME"), "gpg-agent.conf"), "no-allow-loopback-pinentry\n")
	mt.Run(t, "", "gpgconf", "--reload", "gpg-agent")
	l, _ := mt.Link(t, manager.Pass, &Store{Dir: dir})
	l.Rotate("ada", "new")
	l.Expect(1, 0)
}

func TestAWriteCutShortIsMended(t *testing.T) {
	rest := "\nlogin: ada\n" + strings.Repeat("a long note\n", 1000)
	dir := mt.Pass(t, "", "shop.example", "old"+rest)
	s := &Store{Dir: dir}
	l, _ := mt.Link(t, manager.Pass, s)
	file := s.file("shop.example")
	insert := func(text string) { mt.Run(t, text, "pass", "insert", "-m", "-f", "shop.example") }
	for _, c := range []struct {
		name  string
		crash func(next string)
	}{
		{"before the write", func(string) {}},
		{"after the write", func(next string) { insert(next + rest) }},
		{"truncated", func(string) { testenv.Check(t, os.Truncate(file, 0)) }},
		{"half written", func(string) { testenv.Check(t, os.Truncate(file, 150)) }},
		{"removed", func(string) { testenv.Check(t, os.Remove(file)) }},
		{"no input", func(string) { insert("") }},
		{"half the input", func(next string) { insert((next + rest)[:5000]) }},
	} {
		name := c.name
		l.Rotate("ada", name)
		testenv.Check(t, s.keepSpare("shop.example"))
		c.crash(name)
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
