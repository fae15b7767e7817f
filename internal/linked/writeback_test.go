package linked

import (
	"errors"
	"testing"
	"time"

	"keyturn/internal/oskeyring"
	"keyturn/internal/testkit/keyringtest"
	"keyturn/vault"
)

func conflicted(t *testing.T) *world {
	w := linkedWorld(t, "shop")
	w.rotate("ours")
	w.edit("shop", "theirs")
	if err := w.writeBack(false); !errors.Is(err, oskeyring.ErrEdited) || !w.first().Link.Conflict {
		t.Fatalf("got %v, %+v", err, w.first().Link)
	}
	w.sync(Summary{Unchanged: 1, Owed: 1})
	return w
}

func TestConflict(t *testing.T) {
	t.Run("overwrite", func(t *testing.T) {
		w := conflicted(t)
		w.meanwhile = func() { w.refusal = errors.New("read-only") }
		if err := w.writeBack(true); err == nil || !w.first().Held("theirs") {
			t.Fatalf("their password must be saved before it is overwritten: %v, %+v", err, w.first())
		}
		w.refusal = nil
		must(t, w.writeBack(true))
		w.agree("ours")
	})
	t.Run("adopt", func(t *testing.T) {
		w := conflicted(t)
		w.edit("shop", "latest")
		must(t, w.linker().Adopt(t.Context(), w.first().ID))
		w.agree("latest")
		if a := w.first(); !a.Held("ours") || a.HandBack {
			t.Errorf("got %+v", a)
		}
	})
	t.Run("outlasts the keyring's absence", func(t *testing.T) {
		w := conflicted(t)
		listing := w.listing
		w.listing = oskeyring.Listing{}
		w.sync(Summary{Removed: 1})
		w.listing = listing
		w.sync(Summary{Updated: 1, Owed: 1})
	})
}

func TestAdoptRefusesAnItemThatIsMerelyBehind(t *testing.T) {
	w := linkedWorld(t, "shop")
	w.rotate("new")
	if err := w.linker().Adopt(t.Context(), w.first().ID); !errors.Is(err, errNoConflict) || w.first().Password != "new" {
		t.Errorf("got %v, %+v", err, w.first())
	}
}

func TestWriteBackRacesAnotherChange(t *testing.T) {
	w := linkedWorld(t, "shop")
	w.rotate("second")
	w.meanwhile = func() { w.rotate("third"); must(t, w.writeBack(false)) }
	must(t, w.writeBack(false))
	w.agree("third")
}

func TestWriteBackToADeletedItem(t *testing.T) {
	w := linkedWorld(t, "shop")
	w.rotate("new")
	w.drop("shop")
	err := w.writeBack(false)
	if a := w.first(); !errors.Is(err, oskeyring.ErrGone) || !a.Link.Gone || !a.HandBack || a.Password != "new" {
		t.Errorf("got %v, %+v", err, a)
	}
}

func TestWriteBackOutlastsALockedRealKeyring(t *testing.T) {
	s := keyringtest.Start(t)
	path := s.Store(t, keyringtest.Item{Attributes: map[string]string{"service": "shop.example", "username": "ada"}, Secret: "old"})
	w := newWorld(t)
	l := Linker{Store: w, Keyring: &oskeyring.Keyring{Address: s.Address}}
	sync := func(want Summary) {
		t.Helper()
		if got, err := l.Sync(t.Context(), false); err != nil || got != want {
			t.Fatalf("Sync gave %+v, %v\nwant %+v", got, err, want)
		}
	}
	if n, err := l.Count(t.Context()); n != 1 || err != nil {
		t.Fatalf("Count gave %d, %v", n, err)
	}
	sync(Summary{Added: 1})

	w.change(func(a *vault.Account) { a.Commit("new", time.Now()) })
	s.Lock(t)
	if err := l.WriteBack(t.Context(), w.first().ID, false); err == nil || w.first().Link.Problem != err.Error() {
		t.Fatalf("got %v, %+v", err, w.first().Link)
	}
	sync(Summary{Unreadable: 1, Locked: 1, Owed: 1})

	s.Restart(t)
	sync(Summary{Unchanged: 1, WrittenBack: 1})
	if a, held := w.first(), s.Read(t, path).Secret; held != "new" || a.HandBack || a.Link.Problem != "" {
		t.Fatalf("the item has %q, the account %+v", held, a)
	}

	s.SetSecret(t, path, "theirs")
	sync(Summary{Updated: 1})
	if got := w.first().Password; got != "theirs" {
		t.Errorf("the account has %q", got)
	}
}
