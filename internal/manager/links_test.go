package manager

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"filippo.io/age"

	"keyturn/internal/testkit/testenv"
	"keyturn/vault"
)

// shelf is a real vault and several managers, by path.
type shelf struct {
	*Links
	t        *testing.T
	config   vault.Config
	managers map[string]*safe
}

// safe is a manager that can be away.
type safe struct {
	*world
	trouble     error
	lastRequest Request
}

func (s *safe) List(ctx context.Context, r Request) (Listing, error) {
	s.lastRequest = r
	if s.trouble != nil {
		return Listing{}, s.trouble
	}
	return s.world.List(ctx, r)
}

func newShelf(t *testing.T) *shelf {
	key, err := age.GenerateX25519Identity()
	must(t, err)
	s := &shelf{t: t, managers: map[string]*safe{}, config: vault.Config{Dir: t.TempDir(), Keyring: testenv.FixedKey(key.String())}}
	must(t, os.WriteFile(filepath.Join(s.config.Dir, "vault.id"), []byte("id"), 0o600))
	v, err := vault.Create(s.config)
	must(t, err)
	s.Links = &Links{Vault: v, Now: newWorld(t).tick, Open: func(source vault.Source) (Manager, error) { return s.managers[source.Path], nil }}
	return s
}

// link links a manager whose edits are later than all of ours, and returns its name.
func (s *shelf) link(kind Kind, path string, items ...string) (string, *safe) {
	m := &safe{world: newWorld(s.t, items...)}
	m.now = m.now.AddDate(1, 0, 0)
	s.managers[path] = m
	name, _, err := s.Link(s.t.Context(), kind.Source(path), Options{})
	must(s.t, err)
	return name, m
}

func (s *shelf) accounts() []*vault.Account {
	c, err := s.Vault.Load()
	must(s.t, err)
	return c.Accounts
}

func (s *shelf) rotate(i int, next string) {
	id := s.accounts()[i].ID
	must(s.t, s.Vault.UpdateAccount(id, func(a *vault.Account) error { a.Commit(next, s.Now()); return nil }))
	must(s.t, s.Changed(s.t.Context(), []string{id}))
}

func (s *shelf) syncAll(names ...string) {
	for _, name := range names {
		_, err := s.Sync(s.t.Context(), name, Options{})
		must(s.t, err)
	}
}

func TestOneAccountInSeveralManagers(t *testing.T) {
	s := newShelf(t)
	first, home := s.link(KeePass, "/a/Home.kdbx", "shop")
	second, work := s.link(KeePass, "/a/My Work.kdbx", "shop", "mail")
	_, keyring := s.link(Keyring, "", "shop")
	if first != "keepass" || second != "keepass-my-work" || len(s.accounts()) != 2 {
		t.Fatalf("got %q, %q and %d accounts", first, second, len(s.accounts()))
	}

	work.trouble = ErrLocked
	s.rotate(0, "new")
	if got := s.Touched(); keyring.item("shop").Password != "new" || home.item("shop").Password != "old" || !slices.Equal(got, []string{first, second}) || s.Touched() != nil {
		t.Fatalf("a change must wait for the keyring alone; touched %q", got)
	}
	s.syncAll(first)
	_, err := s.Sync(t.Context(), second, Options{})
	if source, locked := Locked(err); !locked || source.Name != second || !Owed(s.accounts()[0]) || NeedsFile(s.accounts()[0]) {
		t.Fatalf("got %v, %+v", err, s.accounts()[0])
	}
	work.trouble = nil
	s.syncAll(second)
	if a := s.accounts()[0]; work.item("shop").Password != "new" || Owed(a) || a.HandBack {
		t.Fatalf("got %+v", a)
	}

	home.edit("shop", "from home")
	s.syncAll(first, second)
	if a := s.accounts()[0]; a.Password != "from home" || Conflict(a) == "" || work.item("shop").Password != "new" || keyring.item("shop").Password != "new" {
		t.Fatalf("a password that was only read must not be passed on unasked: %+v", a)
	}
	must(t, s.Overwrite(t.Context(), s.accounts()[0].ID))
	if got := work.item("shop").Password; got != "from home" {
		t.Errorf("the chosen password did not reach the other manager, which has %q", got)
	}
	home.edit("shop", "one")
	work.edit("shop", "another")
	s.syncAll(first, second)
	if a := s.accounts()[0]; Conflict(a) == "" || a.Password != "one" || work.item("shop").Password != "another" {
		t.Fatalf("got %+v", a)
	}
	keyring.edit("shop", "one")
	s.syncAll(string(Keyring))
	must(t, s.Adopt(t.Context(), s.accounts()[0].ID))
	s.syncAll(s.Touched()...)
	if a := s.accounts()[0]; Owed(a) || !a.Held("one") || home.item("shop").Password != "another" {
		t.Errorf("got %+v", a)
	}
}

func TestAnAbsentManagerLosesNothing(t *testing.T) {
	s := newShelf(t)
	name, m := s.link(Pass, "/store", "shop")
	m.trouble = errors.New("not mounted")
	if _, err := s.Sync(t.Context(), name, Options{}); !errors.Is(err, m.trouble) {
		t.Errorf("got %v", err)
	}
	if _, err := s.Unlink(t.Context(), name, true); !errors.Is(err, m.trouble) {
		t.Errorf("got %v", err)
	}
	if all, err := s.Statuses(); err != nil || all[0].Problem != "not mounted" || all[0].Logins != 1 {
		t.Errorf("got %+v, %v", all, err)
	}
	s.managers["/other"] = m
	if _, _, err := s.Link(t.Context(), Pass.Source("/other"), Options{}); err == nil {
		t.Error("what could not be read was linked")
	}
}

func TestForgetKeepsWhatOnlyTheVaultHolds(t *testing.T) {
	s := newShelf(t)
	name, m := s.link(Pass, "/store", "owed", "snoozed", "elsewhere", "deleted", "copy")
	s.link(Bitwarden, "", "elsewhere")
	s.rotate(0, "new")
	must(t, s.Vault.UpdateAccount(s.accounts()[1].ID, func(a *vault.Account) error { a.SnoozedUntil = s.Now(); return nil }))
	m.drop("deleted")
	if got, err := s.Unlink(t.Context(), name, true); err != nil || got != (Unlinked{Kept: 4, Forgotten: 1, Owed: 1}) || !NeedsFile(s.accounts()[0]) {
		t.Fatalf("got %+v, %v", got, err)
	}
	must(t, os.Remove(filepath.Join(s.config.Dir, "vault.age")))
	_, err := s.Vault.RestorePrevious()
	must(t, err)
	if left := s.accounts(); len(left) != 4 || left[3].URL != "deleted.example" {
		t.Errorf("the previous file has %d accounts", len(left))
	}
}

func TestADeletedAccountStaysAway(t *testing.T) {
	s := newShelf(t)
	name, _ := s.link(Pass, "/store", "shop")
	must(t, s.Vault.Update(func(c *vault.Contents) error {
		Release(c, c.Accounts[0])
		c.Accounts = nil
		return nil
	}))
	if s.syncAll(name); len(s.accounts()) != 0 {
		t.Error("it came back")
	}
	if s.link(Bitwarden, "", "shop"); len(s.accounts()) != 1 {
		t.Error("another manager's item of that name was left out")
	}
}

func TestTheKeyringsIgnoredItemsLastUntilItIsLinkedAgain(t *testing.T) {
	s := newShelf(t)
	name, keyring := s.link(Keyring, "", "shop")
	keyring.listing.Ignored = []string{"denied"}
	s.syncAll(name, name)
	if got := keyring.lastRequest.Ignored; !slices.Equal(got, []string{"denied"}) {
		t.Errorf("a sync passed on %q", got)
	}
	_, _, err := s.Link(t.Context(), Keyring.Source(""), Options{})
	must(t, err)
	if got := keyring.lastRequest.Ignored; got != nil {
		t.Errorf("linking again passed on %q", got)
	}
}
