package bitwarden

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"keyturn/internal/manager"
	"keyturn/internal/testkit/managertest"
	"keyturn/internal/testkit/testenv"
)

// Each run of bw takes seconds, so one account goes through every case.
func TestRealClient(t *testing.T) {
	server := managertest.StartBitwarden(t)
	server.Add("n0")
	server.AddLogin("n1", "https://other.test/", "you", "old")
	v := &Vault{Session: server.Session}
	l, linked := managertest.Link(t, manager.Bitwarden, v)
	if v.Session != server.Session {
		t.Error("the inherited session was replaced")
	}
	if linked.Added != 6 || linked.Others != 1 || linked.Unreadable != 1 || !strings.Contains(linked.Advice, "hidden") {
		t.Errorf("got %+v", linked)
	}
	if a := l.Account("rich"); a.URL != "https://rich.test/login" || a.Username != "me" || a.Password != "old" || !a.Passkey.Enrolled || a.Changed.Year() != 2020 {
		t.Errorf("got %+v", a)
	}

	t.Log("a one-time code, from a bare seed")
	if code, err := l.CodeAt("rich", time.Unix(59, 0)); err != nil || code.Digits != "996554" || code.Until.Unix() != 60 {
		t.Errorf("got %+v, %v", code, err)
	}
	server.SetSeed("n0", "")
	if _, err := l.CodeAt("n0", time.Unix(59, 0)); !errors.Is(err, manager.ErrNoSeed) {
		t.Errorf("got %v", err)
	}

	t.Log("writes: one with a key of its own, one read-only, and one edited on another device")
	const next = ` n"é\w😀 `
	before, saveStale := server.Holds("itemkey"), server.Keep("itemkey")
	for _, name := range []string{"itemkey", "readonly", "n0"} {
		l.Rotate(name, next)
	}
	server.Edit("n0", "theirs")
	server.Edit("n1", "newer")
	l.Expect(1, 2)
	after := server.Holds("itemkey")
	before["login.password"], before["passwordHistory.1.password"], before["passwordHistory.0.password"] = next, "older", "old"
	for path, want := range before {
		if after[path] != want {
			t.Errorf("%s is %q, want %q", path, after[path], want)
		}
	}
	l.Says("readonly", "may not edit")
	l.Says("n0", "edited elsewhere")
	if held, taken := server.Holds("n0")["login.password"], l.Account("n1").Password; held != "theirs" || taken != "newer" {
		t.Errorf("the server has %q, and the vault %q", held, taken)
	}

	t.Log("an edit that comes between the listing and the write")
	server.Edit("shared", "theirs")
	if err := v.Replace(t.Context(), l.Account("shared").Links[0].Item, "old", next); !errors.Is(err, manager.ErrEdited) || server.Holds("shared")["login.password"] != "theirs" {
		t.Errorf("got %v", err)
	}

	t.Log("a session that has ended, and a write that a stale device undid")
	saveStale()
	v.Session = "ZW5kZWQ="
	if _, err := l.Sync(t.Context(), "bitwarden", manager.Options{}); !errors.Is(err, manager.ErrLocked) {
		t.Fatalf("got %v", err)
	}
	if err := v.Unlock(t.Context(), "wrong"); !errors.Is(err, manager.ErrWrongSecret) {
		t.Fatalf("got %v", err)
	}
	testenv.Check(t, v.Unlock(t.Context(), managertest.Master))
	l.Rotate("readonly", "old")
	l.Expect(1, 1)
	if held := server.Holds("itemkey")["login.password"]; held != next || l.Account("itemkey").Password != next {
		t.Errorf("the server has %q", held)
	}

	t.Log("items that stop decrypting, wholly or in part, or are put away")
	mendKey, unarchive := server.Keep("rich"), server.Keep("itemkey")
	l.Rotate("n1", "due")
	server.Damage("rich", "key")
	server.Damage("n1", "password")
	server.Damage("readonly", "username")
	server.Archive("itemkey")
	server.Trash("shared")
	if s := l.Expect(0, 2); s.Removed != 1 || s.Unreadable != 3 {
		t.Errorf("got %+v", s)
	}
	l.Says("rich", "cannot be read")
	l.Says("n1", "cannot be read")
	l.Says("itemkey", "has this password")
	if got := l.Account("readonly").Username; got != "me" {
		t.Errorf("the username became %q", got)
	}
	mendKey()
	unarchive()

	t.Log("a thousand more, late because they slow every call")
	for n := range 1000 {
		server.Add(fmt.Sprint("more", n))
	}
	if s := l.Expect(0, 2); s.Added != 1000 {
		t.Errorf("got %+v", s)
	}
	l.Says("rich", "has this password")

	t.Log("the local copy is not taken for the vault when the server is away")
	server.Away.Store(true)
	if _, err := v.List(t.Context(), manager.Request{}); err == nil || errors.Is(err, manager.ErrLocked) {
		t.Errorf("got %v", err)
	}

	t.Log("someone else signs in")
	server.Away.Store(false)
	server.SwitchUser(t, "other@example.test")
	for _, session := range []string{server.Session, ""} {
		l.Relaunch(&Vault{Session: session})
		_, err := l.Sync(t.Context(), "bitwarden", manager.Options{})
		if !errors.Is(err, manager.ErrOtherStore) || !strings.Contains(err.Error(), "other@example.test, and not to me@example.test") {
			t.Errorf("got %v", err)
		}
	}
}
