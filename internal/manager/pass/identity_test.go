package pass

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"keyturn/internal/manager"
	mt "keyturn/internal/testkit/managertest"
	"keyturn/internal/testkit/testenv"
)

func TestAnotherStoreInItsPlaceIsNotMerged(t *testing.T) {
	dir := mt.Pass(t, "", "shop.example/ada", "old\n", "bank.example/ada", "old\n")
	l, _ := mt.Link(t, manager.Pass, &Store{Dir: dir})
	refused := func(why string) {
		t.Helper()
		_, err := l.Sync(t.Context(), "pass", manager.Options{})
		if !errors.Is(err, manager.ErrOtherStore) {
			t.Fatalf("%s: got %v", why, err)
		}
	}

	t.Log("a new key, and an entry that is no longer a login, leave it the same store")
	mt.Key(t, "new@example.test", "")
	mt.Run(t, "", "pass", "init", "new@example.test")
	mt.Run(t, "\nonly a note\n", "pass", "insert", "-m", "-f", "bank.example/ada")
	if s := l.Expect(0, 0); s.Removed != 0 || s.Unreadable != 1 {
		t.Fatalf("got %+v", s)
	}

	testenv.Check(t, os.RemoveAll(dir))
	mt.Run(t, "", "pass", "init", "new@example.test")
	mt.Run(t, "theirs\n", "pass", "insert", "-m", "mail.example/bob")
	refused("the same key, and other logins")

	mt.Run(t, "theirs\n", "pass", "insert", "-m", "shop.example/ada")
	mt.Run(t, "theirs\n", "pass", "insert", "-m", "bank.example/ada")
	mt.Run(t, "", "pass", "git", "init")
	mt.Run(t, "", "pass", "git", "config", "maintenance.auto", "false")
	refused("the same key and names, and another repository")

	testenv.Check(t, os.RemoveAll(filepath.Join(dir, ".git")))
	mt.Run(t, "", "pass", "init", "me@example.test")
	refused("the same names, and another key")
	if got := l.Account("shop.example/ada").Password; got != "old" {
		t.Errorf("the vault took %q", got)
	}
}
