package ledger_test

import (
	"errors"
	"strings"
	"testing"

	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
	"keyturn/vault"
)

// state words the passwords of every entry: current, pending, and history.
func (l *fixture) state(t *testing.T) string {
	t.Helper()
	c, err := l.Load()
	check(t, err)
	var entries []string
	for _, a := range c.Accounts {
		text := a.Password
		if a.Pending != nil {
			text += "+" + a.Pending.Password
		}
		for _, past := range a.History {
			text += " " + map[bool]string{true: "was:", false: "refused:"}[past.Accepted] + past.Password
		}
		entries = append(entries, text)
	}
	return strings.Join(entries, " | ")
}

func (l *fixture) expect(t *testing.T, want string) {
	t.Helper()
	if got := l.state(t); got != want {
		t.Errorf("the vault has %q, want %q", got, want)
	}
}

func TestAnAnswerAboutWhichPasswordWorksCanBeUndone(t *testing.T) {
	for accepted, settled := range map[bool]string{true: "new was:old | new was:old", false: "old refused:new | old refused:new"} {
		a := saved("a.example", "old")
		l, _ := catalogOf(t, a, saved("www.a.example", "old"))
		check(t, l.Stage(a.ID, "new", vault.RouteGuided, nil))
		undo, err := l.Undoable(t.Context(), []string{a.ID}, func() error { return l.Resolve(t.Context(), a.ID, "new", accepted).Err })
		check(t, err)
		l.expect(t, settled)

		check(t, undo())
		l.expect(t, "old+new | old+new")
		if it, err := l.Item(a.ID); err != nil || it.HandBack || !it.Changed.IsZero() {
			t.Errorf("undoing left %+v, %v", it.Account, err)
		}
		if result := l.Resolve(t.Context(), a.ID, "new", !accepted); result.Err != nil {
			t.Errorf("the other answer gives %+v", result)
		}
	}
}

func TestUndoDropsNoPassword(t *testing.T) {
	a := saved("a.example", "old")
	l, _ := catalogOf(t, a)
	undo, err := l.Undoable(t.Context(), []string{a.ID}, func() error { return l.Edit(a.ID, ledger.Edit{Password: new("typed")}) })
	check(t, err)
	check(t, undo())
	l.expect(t, "old refused:typed")
}

func TestUndoRefusesOnceThePasswordHasMovedOn(t *testing.T) {
	a := saved("a.example", "old")
	l, _ := catalogOf(t, a)
	check(t, l.Stage(a.ID, "new", vault.RouteGuided, nil))
	undo, err := l.Undoable(t.Context(), []string{a.ID}, func() error { return l.Resolve(t.Context(), a.ID, "new", true).Err })
	check(t, err)
	check(t, l.Stage(a.ID, "newer", vault.RouteSAPI, nil))
	if err := undo(); !errors.Is(err, ledger.ErrMovedOn) {
		t.Errorf("got %v", err)
	}
	l.expect(t, "new+newer was:old")
}

func TestPairsAreAnsweredTogetherAndUndoneTogether(t *testing.T) {
	l, _ := catalogOf(t, saved("a.example", "1"), saved("mail.a.example", "1"), saved("nas.lan:1", "2"), saved("nas.lan:2", "2"))
	view := func() *catalog.View {
		v, err := l.View()
		check(t, err)
		return v
	}
	pairs := view().AllPairs()
	undo, err := l.Undoable(t.Context(), view().Due(), func() error { return l.AnswerPairs(t.Context(), pairs[:1], pairs[1:]) })
	check(t, err)
	if v := view(); len(v.Logins()) != 3 || len(v.AllPairs()) != 0 || v.Tally.Due != 2 {
		t.Errorf("there are %d logins, %d pairs and %d due", len(v.Logins()), len(v.AllPairs()), v.Tally.Due)
	}
	check(t, undo())
	if v := view(); len(v.Logins()) != 4 || len(v.AllPairs()) != 2 {
		t.Errorf("after undoing there are %d logins and %d pairs", len(v.Logins()), len(v.AllPairs()))
	}
}
