package manager_test

import (
	"testing"
	"time"

	"keyturn/internal/manager"
	"keyturn/internal/manager/keyring"
	"keyturn/internal/testkit/keyringtest"
	"keyturn/vault"
)

func TestWriteBackOutlastsALockedRealKeyring(t *testing.T) {
	s := keyringtest.Start(t)
	path := s.Store(t, keyringtest.Item{Attributes: map[string]string{"service": "shop.example", "username": "ada"}, Secret: "old"})
	w := manager.NewWorld(t)
	l := manager.Linker{Store: w, Manager: &keyring.Keyring{Address: s.Address}}
	sync := func(want manager.Summary) {
		t.Helper()
		if got, err := l.Sync(t.Context(), false); err != nil || got != want {
			t.Fatalf("Sync gave %+v, %v\nwant %+v", got, err, want)
		}
	}
	if n, err := l.Count(t.Context()); n != 1 || err != nil {
		t.Fatalf("Count gave %d, %v", n, err)
	}
	sync(manager.Summary{Added: 1})

	manager.Change(w, func(a *vault.Account) { a.Commit("new", time.Now()) })
	s.Lock(t)
	if err := l.WriteBack(t.Context(), manager.First(w).ID, false); err == nil || manager.First(w).Link.Problem != err.Error() {
		t.Fatalf("got %v, %+v", err, manager.First(w).Link)
	}
	sync(manager.Summary{Unreadable: 1, Locked: 1, Owed: 1})

	s.Restart(t)
	sync(manager.Summary{Unchanged: 1, WrittenBack: 1})
	if a, held := manager.First(w), s.Read(t, path).Secret; held != "new" || a.HandBack || a.Link.Problem != "" {
		t.Fatalf("the item has %q, the account %+v", held, a)
	}

	s.SetSecret(t, path, "theirs")
	sync(manager.Summary{Updated: 1})
	if got := manager.First(w).Password; got != "theirs" {
		t.Errorf("the account has %q", got)
	}
}
