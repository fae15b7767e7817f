package keepass

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"keyturn/internal/hint"
	"keyturn/internal/manager"
	mt "keyturn/internal/testkit/managertest"
	"keyturn/internal/testkit/testenv"
)

func login(n int, title, username string, more ...string) string {
	return mt.Entry(n, append([]string{"Title", title, "UserName", username, "URL", fmt.Sprintf("https://s%d.example", n), "Password", "old"}, more...)...)
}

func cli(t *testing.T, stdin string, args ...string) string {
	t.Helper()
	return mt.Run(t, mt.Master+"\n"+stdin, "keepassxc-cli", args...)
}

func TestOnlyThePasswordChanges(t *testing.T) {
	const title = "-a/b é"
	file := mt.KeePass(t,
		mt.Group(50, "Web", login(1, title, "ada", "Notes", "a\nb", "otp", "otpauth://totp/x?secret=JBSWY3DPEHPK3PXP",
			"KPEX_PASSKEY_USERNAME", "ada", "KP2A_URL", "https://other.example", `<Binary><Key>a.txt</Key><Value Ref="0"/></Binary>`, "",
			"<History>"+strings.Replace(mt.Entry(1, "Password", "older"), "2021", "2019", 1)+"</History>", "")),
		login(2, "", "untitled"),
		mt.Entry(3, "Title", "Door code", "Password", "1234"),
		mt.Entry(4, "Title", "Note", "Notes", "text"),
		mt.Group(9999, "Recycle Bin", login(5, "binned", "ada")))
	path := filepath.Join(t.TempDir(), "link.kdbx")
	testenv.Check(t, os.Symlink(file, path))
	l, linked := mt.Link(t, manager.KeePass, &Database{Path: path})
	a := l.Account("ada")
	if linked != (manager.Summary{Added: 2, Others: 2}) || a.Changed.Year() != 2021 || !a.Passkey.Enrolled || len(a.OtherURLs) != 1 {
		t.Fatalf("got %+v, %+v", linked, a)
	}
	if a := l.Account("untitled"); !a.Changed.IsZero() || a.UnchangedSince.Year() != 2021 {
		t.Errorf("with no history, the date is a lower bound: %+v", a)
	}

	const next = " n\"é\\w\t😀{x} "
	l.Rotate("ada", next)
	l.Rotate("untitled", "new")
	l.Expect(2, 0)
	shown := cli(t, "", "show", "-q", "-s", "--all", "--show-attachments", "--", file, "/Web/"+title)
	for _, want := range []string{"Password: " + next + "\n", "a\nb", "JBSWY3DPEHPK3PXP", "KPEX_PASSKEY_USERNAME", "a.txt"} {
		if !strings.Contains(shown, want) {
			t.Errorf("%q is not in\n%s", want, shown)
		}
	}
	if xml := cli(t, "", "export", "-q", file); !strings.Contains(xml, ">older<") || strings.Count(xml, ">old<") != 3 || l.Account("ada").HandBack {
		t.Errorf("the history lacks a password, or it is still to be handed back:\n%s", xml)
	}
}

func TestRefusals(t *testing.T) {
	path := mt.KeePass(t,
		login(1, "twice", "first"), login(2, "twice", "second"),
		login(3, "a/b", "slash"), mt.Group(50, "a", login(4, "b", "nested")),
		login(5, "target", "target"),
		mt.Entry(6, "Title", "ref", "URL", "ref.example", "Password", fmt.Sprintf("{REF:P@I:%032X}", 5)),
		mt.Entry(7, "Title", "expands", "URL", "x.example", "Password", "{TITLE}x"),
		mt.Entry(8, "Title", "code", "URL", "y.example", "Password", "x{TOTP}"))
	d := &Database{Path: path}
	l, linked := mt.Link(t, manager.KeePass, d)
	if linked.Added != 7 || linked.Unreadable != 1 || !strings.Contains(linked.Advice, "PLACEHOLDER") || !strings.Contains(linked.Advice, "keeps 4 logins") {
		t.Errorf("got %+v", linked)
	}
	before := must(os.ReadFile(path))
	for _, name := range []string{"second", "nested", "ref", "expands"} {
		l.Rotate(name, "new")
	}
	l.Expect(0, 4)
	l.Says("expands", "is a reference")
	l.Says("second", `"/twice"; give them different titles`)
	l.Says("nested", `"/a/b"`)
	l.Says("ref", "is a reference")
	for _, next := range []string{"", "a\nb", "a\rb", "a\x01b", "{title}x", "{S:pin}"} {
		if err := d.Replace(t.Context(), l.Account("target").Links[0].Item, "old", next); !errors.Is(err, errUnfit) {
			t.Errorf("%q: got %v", next, err)
		}
	}
	if string(must(os.ReadFile(path))) != string(before) {
		t.Error("the database was written")
	}
}

func TestAReferenceDoesNotPassANewPasswordToAnotherSite(t *testing.T) {
	l, _ := mt.Link(t, manager.KeePass, &Database{Path: mt.KeePass(t,
		login(1, "target", "ada"), mt.Entry(2, "Title", "ref", "URL", "ref.example", "Password", fmt.Sprintf("{REF:P@I:%032X}", 1)))})
	l.Rotate("target", "new")
	if s, err := l.Sync(t.Context(), "keepass", manager.Options{}); err != nil || s.WrittenBack != 1 || s.Owed != 1 {
		t.Fatalf("got %+v, %v", s, err)
	}
	if a := l.Account("ref"); a.Password != "old" || manager.Conflict(a) == "" {
		t.Errorf("got %+v", a)
	}
}

func TestLostAndUndoneWrites(t *testing.T) {
	path := mt.KeePass(t, login(1, "shop", "ada"))
	l, _ := mt.Link(t, manager.KeePass, &Database{Path: path})
	stale := must(os.ReadFile(path))
	l.Rotate("shop", "new")

	t.Log("the program is killed as it saves")
	undo := mt.Wrap(t, "keepassxc-cli", `[ "$1" = edit ] && ulimit -f 1; exec "$REAL" "$@"`)
	l.Expect(0, 1)
	undo()

	t.Log("another program saves over the edit, which exits 0")
	undo = mt.Wrap(t, "keepassxc-cli", fmt.Sprintf(`cp '%s' '%[1]s.old'; "$REAL" "$@"; mv '%[1]s.old' '%[1]s'`, path))
	l.Expect(0, 1)
	l.Says("shop", "did not keep")
	undo()
	l.Expect(1, 0)

	t.Log("an editor that was open meanwhile saves the entry, with its old password and a new date")
	testenv.Check(t, os.WriteFile(path, stale, 0o600))
	cli(t, "", "edit", "-q", "--notes", "edited", path, "/shop")
	l.Expect(1, 0)

	t.Log("both sides change")
	cli(t, "theirs\n", "edit", "-q", "-p", path, "/shop")
	l.Rotate("shop", "ours")
	l.Expect(0, 1)
	l.Says("shop", "edited elsewhere")
	testenv.Check(t, l.Overwrite(t.Context(), l.Account("shop").ID))
	if held := cli(t, "", "show", "-q", "-a", "Password", path, "/shop"); held != "ours\n" || !l.Account("shop").Held("theirs") {
		t.Errorf("the entry has %q", held)
	}
}

func TestAnEntryThatIsNoLongerALoginIsNotRemoved(t *testing.T) {
	path := mt.KeePass(t, login(1, "shop", "ada"), login(2, "bank", "ada"), login(3, "mail", "ada"))
	l, _ := mt.Link(t, manager.KeePass, &Database{Path: path})
	l.Rotate("shop", "new")
	cli(t, "", "edit", "-q", "--username", "{REF:U@T:no such title}", path, "/shop")
	cli(t, "\n", "edit", "-q", "-p", path, "/bank")
	if s := l.Expect(0, 1); s.Removed != 0 || s.Unreadable != 2 || s.Others != 0 {
		t.Fatalf("got %+v", s)
	}
	l.Says("shop", "cannot be read")
	l.Says("bank", "cannot be read")

	cli(t, "", "edit", "-q", "--username", "ada", path, "/shop")
	l.Expect(1, 0)
	l.Says("shop", "has this password")
}

func TestAnotherDatabaseInItsPlaceIsNotMerged(t *testing.T) {
	path := mt.KeePass(t, login(1, "shop", "ada"))
	l, _ := mt.Link(t, manager.KeePass, &Database{Path: path})
	own := must(os.ReadFile(path))
	testenv.Check(t, os.Remove(path))
	cli(t, mt.Master+"\n", "db-create", "-q", "-p", "-t", "100", path)
	if _, err := l.Sync(t.Context(), "keepass", manager.Options{}); !errors.Is(err, manager.ErrOtherStore) {
		t.Fatalf("got %v", err)
	}
	testenv.Check(t, os.WriteFile(path, own, 0o600))
	if s := l.Expect(0, 0); s.Unchanged != 1 {
		t.Errorf("got %+v", s)
	}
}

func TestUnlocking(t *testing.T) {
	path := mt.KeePass(t, login(1, "shop", "ada"))
	d := &Database{Path: path}
	if err := d.Unlock(t.Context(), "wrong"); !errors.Is(err, manager.ErrWrongSecret) {
		t.Errorf("got %v", err)
	}
	if _, err := d.List(t.Context(), manager.Request{}); !errors.Is(err, manager.ErrLocked) {
		t.Errorf("got %v", err)
	}
	keyFile := filepath.Join(t.TempDir(), "key")
	for _, bad := range []*Database{{Path: path + ".missing"}, {Path: os.Args[0]}, {Path: path, KeyFile: keyFile}} {
		if _, err := bad.List(t.Context(), manager.Request{}); errors.Is(err, manager.ErrLocked) || hint.Of(err) == "" {
			t.Errorf("%+v: got %v", bad, err)
		}
	}

	cli(t, "", "db-edit", "-q", "--set-key-file", keyFile, path)
	if _, linked := mt.Link(t, manager.KeePass, &Database{Path: path, KeyFile: keyFile}); linked.Added != 1 {
		t.Errorf("with a key file: %+v", linked)
	}
	cli(t, "", "db-edit", "-q", "-k", keyFile, "--unset-password", path)
	l, _ := mt.Link(t, manager.KeePass, &Database{Path: path, KeyFile: keyFile})
	l.Rotate("shop", "new")
	l.Expect(1, 0)
}

func TestAThousandEntriesAndNoSecretInAnArgument(t *testing.T) {
	var entries []string
	for n := 1; n <= 1000; n++ {
		entries = append(entries, login(n, fmt.Sprint("site ", n), "ada"))
	}
	path, log := mt.KeePass(t, entries...), filepath.Join(t.TempDir(), "log")
	mt.Wrap(t, "keepassxc-cli", `{ echo "$@"; env; } >>'`+log+`'; exec "$REAL" "$@"`)
	l, linked := mt.Link(t, manager.KeePass, &Database{Path: path})
	l.Rotate("site 777", "brand new")
	steps := map[string]bool{}
	s, err := l.Sync(t.Context(), "keepass", manager.Options{Progress: func(step string, _, _ int) { steps[step] = true }})
	if err != nil || linked.Added != 1000 || s.WrittenBack != 1 || !steps["Reading KeePass"] || !steps["Writing to KeePass"] {
		t.Errorf("got %+v, then %+v, %v, %v", linked, s, err, steps)
	}
	if seen := string(must(os.ReadFile(log))); !strings.Contains(seen, "site 777") || strings.Contains(seen, "brand new") || strings.Contains(seen, "invented") {
		t.Error("a secret was in an argument or variable")
	}
}

func must(data []byte, err error) []byte {
	if err != nil {
		panic(err)
	}
	return data
}
