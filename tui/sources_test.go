package tui

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	tea "github.com/charmbracelet/bubbletea"

	"keyturn/internal/catalog"
	"keyturn/internal/exchange"
	"keyturn/internal/manager"
	"keyturn/internal/manager/local"
	"keyturn/internal/testkit/testenv"
	"keyturn/internal/workflow"
	"keyturn/vault"
)

// oneItem is a keyring with a login at shop.example.
type oneItem struct {
	mu       sync.Mutex
	password string
}

func (k *oneItem) swap(next string) (was string) {
	k.mu.Lock()
	defer k.mu.Unlock()
	was, k.password = k.password, next
	return was
}

func (k *oneItem) List(context.Context, manager.Request) (manager.Listing, error) {
	k.mu.Lock()
	defer k.mu.Unlock()
	return manager.Listing{Logins: []manager.Login{{Item: "1", URL: "shop.example", Username: "me", Password: k.password}}}, nil
}

func (k *oneItem) Replace(_ context.Context, _, _, next string) error {
	k.swap(next)
	return nil
}

func driveMachine(t *testing.T, home string, keyring manager.Manager) *driver {
	clock := &testenv.Clock{}
	cfg := emptyService(t, clock).Config
	cfg.Machine = &local.Machine{Keyring: keyring, Getenv: func(name string) string { return map[string]string{"HOME": home}[name] }}
	return drive(t, clock, Options{Service: workflow.New(cfg)})
}

func TestSourcesFromFirstRunToUnlinking(t *testing.T) {
	home, keyring := t.TempDir(), &oneItem{password: "old"}
	check(t, os.Mkdir(filepath.Join(home, "Downloads"), 0o700))
	check(t, os.WriteFile(filepath.Join(home, "Downloads", "Chrome Passwords.csv"), nil, 0o600))
	d := driveMachine(t, home, keyring).see("Chrome Passwords.csv").golden("found")
	d.hit("enter", "enter").see("1 added").see("Also found: 1 export").hit("enter").see("▸ shop.example")

	keyring.swap("theirs")
	check(t, d.Vault.UpdateAccount(d.account("shop.example").ID, func(a *vault.Account) error {
		a.Commit("ours", d.now())
		return nil
	}))
	d.see("1 not yet in keyring").hit("q").see("write and quit").hit("esc", "M").see("1 conflict").hit("L", "down").golden("sources")
	d.hit("enter", "enter").see("none to write")
	if held := keyring.swap(""); held != "ours" || !d.account("shop.example").Held("theirs") {
		t.Errorf("the keyring has %q", held)
	}
	d.hit("home", "X", "enter").see("1 login kept").hit("esc", "q")
	if !d.ui.Done() {
		t.Error("with nothing owed, q must quit")
	}
}

func TestATypedPasswordReachesAManagerOnlyAfterAYes(t *testing.T) {
	keyring := &oneItem{password: "old"}
	d := driveMachine(t, t.TempDir(), keyring).see("it holds web logins")
	d.hit("L", "enter", "y").see("1 added").hit("enter")
	d.hit("e").see("the vault and keyring").hit("tab", "tab", "n", "e", "w", "ctrl+s").see("Write this password to keyring too?").golden("edit-linked")
	d.hit("enter", "n").see("Interval")
	if held := keyring.swap("old"); held != "old" || d.account("shop.example").Password != "old" {
		t.Fatalf("after a no, the keyring has %q", held)
	}
	d.hit("ctrl+s", "y").see("Saved.")
	if held := keyring.swap(""); held != "new" {
		t.Errorf("after a yes, the keyring has %q", held)
	}
}

func TestTheCursorStaysOnItsSourceAsOthersGo(t *testing.T) {
	d := driveMachine(t, t.TempDir(), &oneItem{password: "old"}).see("it holds web logins")
	d.hit("L", "enter", "y").see("1 added").hit("enter")
	commit := func(password string) {
		check(t, d.Vault.UpdateAccount(d.account("shop.example").ID, func(a *vault.Account) error {
			a.Commit(password, d.now())
			return nil
		}))
	}
	commit("new")
	d.see("1 not yet in keyring").hit("L", "down", "down").see("▸ Link KeePass")
	commit("old")
	d.see("none to write").see("▸ Link KeePass")
}

// lockable is a manager that is locked once it is told to be.
type lockable struct {
	oneItem
	locked atomic.Bool
}

func (l *lockable) List(ctx context.Context, r manager.Request) (manager.Listing, error) {
	if l.locked.Load() {
		return manager.Listing{}, manager.ErrLocked
	}
	return l.oneItem.List(ctx, r)
}

// someonesAccount is a manager that says whose it is.
type someonesAccount struct {
	oneItem
	owner atomic.Pointer[string]
}

func (a *someonesAccount) List(ctx context.Context, r manager.Request) (manager.Listing, error) {
	listing, err := a.oneItem.List(ctx, r)
	listing.Identity = vault.StoreIdentity{ID: *a.owner.Load(), Owner: *a.owner.Load()}
	return listing, err
}

func TestAnotherAccountIsLinkedOnlyAfterAYes(t *testing.T) {
	clock := &testenv.Clock{}
	s, account := emptyService(t, clock), &someonesAccount{oneItem: oneItem{password: "mine"}}
	account.owner.Store(new("ada@example.test"))
	s.Managers.Open = func(vault.Source) (manager.Manager, error) { return account, nil }
	s.Machine = &local.Machine{Getenv: func(string) string { return "" }}
	_, _, err := s.Managers.Link(t.Context(), manager.Bitwarden.Source(""), manager.Options{})
	check(t, err)
	account.owner.Store(new("bob@example.test"))
	account.swap("theirs")
	passwords := func() (all []string) {
		c, err := s.Vault.Load()
		check(t, err)
		for _, a := range c.Accounts {
			all = append(all, a.Password)
		}
		return all
	}

	d := drive(t, clock, Options{Service: s}).see("Nothing was changed; go back")
	d.hit("M").see("Link this one instead?").golden("another-account").hit("n")
	if got := passwords(); !slices.Equal(got, []string{"mine"}) {
		t.Fatalf("after a no, the vault has %q", got)
	}
	d.hit("M").see("Link this one instead?").hit("y").see("1 added")
	if got := passwords(); !slices.Equal(got, []string{"mine", "theirs"}) {
		t.Errorf("after a yes, the vault has %q", got)
	}
}

func TestALockedManagerDoesNotKeepTheNextFromSyncing(t *testing.T) {
	clock := &testenv.Clock{}
	s, first, second := emptyService(t, clock), &lockable{oneItem: oneItem{password: "first"}}, &oneItem{password: "second"}
	s.Managers.Open = func(source vault.Source) (manager.Manager, error) {
		return map[string]manager.Manager{"bitwarden": first, "pass": second}[source.Name], nil
	}
	s.Machine = &local.Machine{Getenv: func(string) string { return "" }}
	for _, kind := range []manager.Kind{manager.Bitwarden, manager.Pass} {
		_, _, err := s.Managers.Link(t.Context(), kind.Source(""), manager.Options{})
		check(t, err)
	}
	d := drive(t, clock, Options{Service: s})
	d.until("the syncs of the launch to end", func() bool { return len(d.linker.locked) == 2 && len(d.tasks.Jobs()) == 0 })
	first.locked.Store(true)
	second.swap("newer")
	d.hit("M").see("Unlock Bitwarden").until("the newer password", func() bool {
		return slices.ContainsFunc(d.view.Items, func(it catalog.Item) bool { return it.Password == "newer" })
	})
}

func TestAHandBackFileLeftByACrashIsOffered(t *testing.T) {
	home := t.TempDir()
	_, err := (&exchange.Export{}).SavePrivately(home)
	check(t, err)
	driveMachine(t, home, nil).see("An earlier file").hit("y")
	if left, _ := os.ReadDir(home); len(left) != 0 {
		t.Errorf("%v is left", left)
	}
}

func TestEnterAloneLeadsFromAnExportToTheList(t *testing.T) {
	home := t.TempDir()
	check(t, os.Mkdir(filepath.Join(home, "Downloads"), 0o700))
	export := "url,username,password\nhttps://new.example,me,secret\n"
	check(t, os.WriteFile(filepath.Join(home, "Downloads", "Chrome Passwords.csv"), []byte(export), 0o600))
	d := driveMachine(t, home, nil).see("▸ An export").hit("enter", "enter", "enter")
	if d.ui.HasPopup() || len(d.view.Logins()) != 1 {
		t.Errorf("three presses led to\n%s", d.View())
	}
}

func TestAWeakVaultPassphraseIsKeptOnlyAfterAWarning(t *testing.T) {
	d := driveMachine(t, t.TempDir(), nil)
	d.linker.offerLink(manager.Bitwarden.Source(""))
	d.Update(tea.KeyMsg{Type: tea.KeyCtrlP})
	d.hit("a", "enter", "a", "enter").see("easy to guess").hit("enter").see("do not match")
	if d.Vault.UsesPassphrase() {
		t.Error("the passphrase was taken")
	}
}
