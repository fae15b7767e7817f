//go:build !darwin && !windows

package keyring

import (
	"strings"
	"testing"

	"keyturn/internal/manager"
	"keyturn/internal/testkit/keyringtest"
	"keyturn/internal/testkit/managertest"
)

func TestWriteBackOutlastsALockedRealKeyring(t *testing.T) {
	s := keyringtest.Start(t)
	path := s.Store(t, keyringtest.Item{Attributes: map[string]string{"service": "shop.example", "username": "ada"}, Secret: "old"})
	l, linked := managertest.Link(t, manager.Keyring, &Keyring{Address: s.Address})
	sync := func(want manager.Summary) {
		t.Helper()
		if got, err := l.SyncKeyring(t.Context()); err != nil || got != want {
			t.Fatalf("Sync gave %+v, %v\nwant %+v", got, err, want)
		}
	}
	if linked != (manager.Summary{Added: 1}) {
		t.Fatalf("got %+v", linked)
	}

	l.Rotate("ada", "new")
	s.Lock(t)
	if err := l.Changed(t.Context(), []string{l.Account("ada").ID}); err == nil {
		t.Fatal("a locked keyring was written")
	}
	l.Says("ada", "not updated yet: the entry is locked")
	sync(manager.Summary{Unreadable: 1, Locked: 1, Owed: 1})

	s.Restart(t)
	sync(manager.Summary{Unchanged: 1, WrittenBack: 1})
	if a, held := l.Account("ada"), s.Read(t, path).Secret; held != "new" || a.HandBack || a.Link.Problem != "" {
		t.Fatalf("the item has %q, the account %+v", held, a)
	}

	s.SetSecret(t, path, "theirs")
	sync(manager.Summary{Updated: 1})
	if got := l.Account("ada").Password; got != "theirs" {
		t.Errorf("the account has %q", got)
	}

	t.Log("a secret that becomes a token is unknown, not deleted")
	s.SetSecret(t, path, "glpat-"+strings.Repeat("x", 20))
	if got, err := l.SyncKeyring(t.Context()); err != nil || got.Removed != 0 || got.Unreadable != 1 {
		t.Errorf("got %+v, %v", got, err)
	}
}
