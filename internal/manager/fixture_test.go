package manager

import (
	"context"
	"encoding/json"
	"errors"
	"slices"
	"testing"
	"time"

	"keyturn/vault"
)

// world is a vault, a keyring and a clock. Its faults and races are those that
// a real daemon cannot be made to show on demand.
type world struct {
	t       testing.TB
	now     time.Time
	saved   []byte
	writes  int
	listing Listing
	refusal error
	// meanwhile runs once, after the keyring has answered.
	meanwhile func()
}

// newWorld has one item for each name, whose password is "old".
func newWorld(t testing.TB, names ...string) *world {
	w := &world{t: t, now: time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC), saved: []byte("{}")}
	for _, name := range names {
		w.store(name, name, "old")
	}
	return w
}

func (w *world) tick() time.Time {
	w.now = w.now.Add(time.Minute)
	return w.now
}

func (w *world) linker() linker {
	return linker{store: w, manager: w, source: string(Keyring), now: w.tick}
}

func (w *world) Load() (*vault.Contents, error) {
	c := &vault.Contents{}
	return c, json.Unmarshal(w.saved, c)
}

func (w *world) Update(change func(*vault.Contents) error) error {
	c, err := w.Load()
	if err == nil {
		err = change(c)
	}
	if errors.Is(err, vault.ErrNoChange) {
		return nil
	}
	if err == nil {
		w.writes++
		w.saved, err = json.Marshal(c)
	}
	return err
}

func (w *world) List(context.Context, Request) (Listing, error) {
	defer w.race()
	listing := w.listing
	listing.Logins = slices.Clone(listing.Logins)
	return listing, nil
}

func (w *world) Replace(_ context.Context, item, expected, next string) error {
	defer w.race()
	switch login := w.item(item); {
	case w.refusal != nil:
		return w.refusal
	case login == nil:
		return ErrGone
	case login.Password != expected && login.Password != next:
		return ErrEdited
	}
	w.edit(item, next)
	return nil
}

func (w *world) race() {
	if other := w.meanwhile; other != nil {
		w.meanwhile = nil
		other()
	}
}

func (w *world) store(item, name, password string) {
	w.listing.Logins = append(w.listing.Logins, Login{
		Item: item, Collection: "login", URL: name + ".example", Username: "ada", Password: password, Modified: w.tick(),
	})
}

func (w *world) item(name string) *Login {
	for i, login := range w.listing.Logins {
		if login.Item == name {
			return &w.listing.Logins[i]
		}
	}
	return nil
}

func (w *world) edit(item, password string) {
	w.item(item).Password, w.item(item).Modified = password, w.tick()
}

func (w *world) drop(item string) {
	w.listing.Logins = slices.DeleteFunc(w.listing.Logins, func(login Login) bool { return login.Item == item })
}

// first returns the account that the tests are about.
func (w *world) first() *vault.Account {
	c, err := w.Load()
	must(w.t, err)
	return c.Accounts[0]
}

func (w *world) change(change func(*vault.Account)) {
	must(w.t, w.Update(func(c *vault.Contents) error { change(c.Accounts[0]); return nil }))
}

func (w *world) rotate(next string) {
	w.change(func(a *vault.Account) { a.Commit(next, w.tick()) })
}

func (w *world) writeBack(overwrite bool) error {
	return w.linker().writeBack(w.t.Context(), w.first().ID, overwrite)
}

func (w *world) sync(want Summary) {
	w.t.Helper()
	got, err := w.linker().sync(w.t.Context(), false)
	if err != nil || got != want {
		w.t.Fatalf("Sync gave %+v, %v\nwant %+v", got, err, want)
	}
}

// agree checks that the first account and its item both hold password.
func (w *world) agree(password string) {
	w.t.Helper()
	a := w.first()
	if held := w.item(a.Link.Item).Password; a.Password != password || held != password || Owed(a) || a.Link.Conflict || a.Link.Problem != "" {
		w.t.Fatalf("want %q on both sides: the item has %q, the account %q and %+v", password, held, a.Password, *a.Link)
	}
}

func linkedWorld(t testing.TB, names ...string) *world {
	w := newWorld(t, names...)
	w.sync(Summary{Added: len(names)})
	return w
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
