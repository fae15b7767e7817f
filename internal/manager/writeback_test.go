package manager

import (
	"errors"
	"testing"
)

func conflicted(t *testing.T) *world {
	w := linkedWorld(t, "shop")
	w.rotate("ours")
	w.edit("shop", "theirs")
	if err := w.writeBack(false); !errors.Is(err, ErrEdited) || !w.first().Link.Conflict {
		t.Fatalf("got %v, %+v", err, w.first().Link)
	}
	w.sync(Summary{Unchanged: 1, Owed: 1, Conflicts: 1})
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
		must(t, w.linker().adopt(t.Context(), w.first().ID))
		w.agree("latest")
		if a := w.first(); !a.Held("ours") || a.HandBack {
			t.Errorf("got %+v", a)
		}
	})
	t.Run("outlasts the keyring's absence", func(t *testing.T) {
		w := conflicted(t)
		listing := w.listing
		w.listing = Listing{}
		w.sync(Summary{Removed: 1, Missed: 1})
		w.listing = listing
		w.sync(Summary{Updated: 1, Owed: 1, Conflicts: 1})
	})
}

func TestAdoptRefusesAnItemThatIsMerelyBehind(t *testing.T) {
	w := linkedWorld(t, "shop")
	w.rotate("new")
	if err := w.linker().adopt(t.Context(), w.first().ID); !errors.Is(err, errNoConflict) || w.first().Password != "new" {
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
	if a := w.first(); !errors.Is(err, ErrGone) || !a.Link.Gone || !a.HandBack || a.Password != "new" {
		t.Errorf("got %v, %+v", err, a)
	}
}
