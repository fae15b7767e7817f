//go:build !darwin && !windows

package keyring

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"keyturn/internal/hint"
	"keyturn/internal/manager"
	"keyturn/internal/testkit/keyringtest"
)

func item(schema, secret string, pairs ...string) keyringtest.Item {
	attributes := map[string]string{"xdg:schema": schema}
	for pair := range slices.Chunk(pairs, 2) {
		attributes[pair[0]] = pair[1]
	}
	return keyringtest.Item{Label: "A label", Attributes: attributes, Secret: secret}
}

func generic(service, username, secret string) keyringtest.Item {
	return item("org.freedesktop.Secret.Generic", secret, "service", service, "username", username)
}

func start(t testing.TB) (*keyringtest.Session, *Keyring) {
	s := keyringtest.Start(t)
	return s, &Keyring{Address: s.Address}
}

func list(t testing.TB, k *Keyring) manager.Listing {
	t.Helper()
	listing, err := k.List(t.Context(), manager.Request{})
	if err != nil {
		t.Fatal(err)
	}
	return listing
}

func only(t *testing.T, k *Keyring) manager.Login {
	t.Helper()
	listing := list(t, k)
	if len(listing.Logins) != 1 {
		t.Fatalf("want one login, got %+v", listing)
	}
	return listing.Logins[0]
}

func TestListTakesOnlyWebLogins(t *testing.T) {
	s, k := start(t)
	for _, it := range []keyringtest.Item{
		item("org.epiphany.FormPassword", " pä ss ", "uri", "https://web.example", "username", "ada"),
		item("org.git.Password", "git\npassword_expiry_utc=1", "protocol", "https", "server", "git.example", "port", "8443", "user", "bob"),
		item("org.gnome.keyring.NetworkPassword", "net", "protocol", "http", "server", "old.example", "user", "cy"),
		item("com.microsoft.GitCredentialManager", "gcm", "service", "git:https://gcm.example", "account", "di"),
		item("chrome_libsecret_password_schema", "chrome", "origin_url", "https://chrome.example/in", "username_value", "ed", "blacklisted_by_user", "0"),
		generic("shop.example", "flo", "generic"),
		item("org.freedesktop.Secret.Generic", "by url", "url", "https://url.example/in", "user", "gus"),
		item("org.freedesktop.Secret.Generic", "by site", "service", "scripts", "Site", "site.example", "login", "hal"),
		item("org.freedesktop.Secret.Generic", "nameless", "website", "router.example"),
		item("org.example.Reader", "own schema", "url", "https://feeds.example", "email", "ida@mail.example"),

		item("org.example.Sync", "a program's token", "url", "https://sync.example"),
		item("org.freedesktop.Secret.Generic", "no host", "site", "work", "user", "gus"),
		item("org.freedesktop.Secret.Generic", "database", "url", "postgres://db.example", "user", "gus"),
		item("org.freedesktop.NetworkManager.Connection", "wifi", "setting-key", "psk"),
		item("chrome_libsecret_os_crypt_password_v2", "safe storage", "application", "chrome"),
		item("chrome_libsecret_password_schema", "never", "origin_url", "https://never.example", "blacklisted_by_user", "1"),
		item("org.gnome.keyring.NetworkPassword", "share", "protocol", "smb", "server", "nas.example", "user", "cy"),
		item("org.git.Password", "0123abcd", "protocol", "https", "server", "github.com", "user", "bob"),
		item("io.docker.Credentials", "registry", "server", "https://registry.example", "username", "bob"),
		generic("keyturn", "vault-id", "our key"),
		generic("api.example", "flo", "glpat-"+strings.Repeat("x", 20)),
		generic("empty.example", "flo", ""),
	} {
		s.Store(t, it)
	}
	got := map[string]string{}
	listing := list(t, k)
	for _, login := range listing.Logins {
		got[login.Username+" "+login.URL] = login.Password
	}
	want := map[string]string{
		"ada https://web.example": " pä ss ", "bob https://git.example:8443": "git", "cy http://old.example": "net",
		"di https://gcm.example": "gcm", "ed https://chrome.example/in": "chrome", "flo shop.example": "generic",
		"gus https://url.example/in": "by url", "hal site.example": "by site", " router.example": "nameless",
		"ida@mail.example https://feeds.example": "own schema",
	}
	if listing.Others != 11 {
		t.Errorf("%d items were left out, want the 11 that are not keyturn's", listing.Others)
	}
	if !maps.Equal(got, want) || len(listing.Unreadable)+len(listing.Locked) > 0 {
		t.Errorf("got %+v\nwant %q", listing, want)
	}
	for _, login := range listing.Logins {
		if err := k.Replace(t.Context(), login.Item, login.Password, "next"); err != nil {
			t.Errorf("%s: %v", login.URL, err)
		}
	}
}

func TestReplaceChangesOnlyThePassword(t *testing.T) {
	s, k := start(t)
	want := item("org.git.Password", "old\nnote=kept", "protocol", "https", "server", "git.example", "user", "bob", "extra", "kept")
	path := s.Store(t, want)
	before := only(t, k)
	time.Sleep(time.Until(before.Modified.Add(1050 * time.Millisecond))) // dates are whole seconds

	if err := k.Replace(t.Context(), before.Item, "other", "new"); !errors.Is(err, manager.ErrEdited) {
		t.Errorf("with the wrong expectation: %v", err)
	}
	if err := k.Replace(t.Context(), before.Item, "old", "two\nlines"); hint.Of(err) == "" {
		t.Errorf("with a line break: %v", err)
	}
	for range 2 {
		if err := k.Replace(t.Context(), before.Item, "old", "new"); err != nil {
			t.Fatal(err)
		}
	}
	s.Restart(t)
	want.Secret = "new\nnote=kept"
	if got := s.Read(t, path); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if after := only(t, k); after.Item != before.Item || after.Collection != before.Collection || !after.Modified.After(before.Modified) {
		t.Errorf("before %+v\nafter %+v", before, after)
	}
}

func TestReusedPathIsAnotherItem(t *testing.T) {
	s, k := start(t)
	path := s.Store(t, generic("shop.example", "ada", "same"))
	first := only(t, k)
	s.Delete(t, path)
	s.Restart(t)
	path = s.Store(t, generic("bank.example", "ada", "same"))
	if err := k.Replace(t.Context(), first.Item, "same", "new"); !errors.Is(err, manager.ErrGone) {
		t.Errorf("got %v, want manager.ErrGone", err)
	}
	if got := s.Read(t, path).Secret; got != "same" {
		t.Errorf("the other item now holds %q", got)
	}
}

func TestLockedIsNotGone(t *testing.T) {
	s, k := start(t)
	s.Store(t, generic("shop.example", "ada", "old"))
	login := only(t, k)
	s.Lock(t)
	if got := list(t, k); len(got.Logins) > 0 || !slices.Equal(got.Locked, []string{login.Collection}) {
		t.Errorf("got %+v", got)
	}
	if err := k.Replace(t.Context(), login.Item, "old", "new"); !errors.Is(err, manager.ErrWithheld) {
		t.Errorf("got %v, want manager.ErrWithheld", err)
	}
}

func TestUnreachableKeyring(t *testing.T) {
	s, k := start(t)
	silent, err := net.Listen("unix", filepath.Join(t.TempDir(), "s"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = silent.Close() }()
	if err := s.Daemon.Signal(syscall.SIGSTOP); err != nil {
		t.Fatal(err)
	}
	for name, k := range map[string]*Keyring{"daemon": k, "bus": {Address: "unix:path=" + silent.Addr().String()}} {
		ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
		if _, err := k.List(ctx, manager.Request{}); !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("frozen %s: %v", name, err)
		}
		cancel()
	}
	s.Stop(t)
	for name, k := range map[string]*Keyring{"provider": k, "bus": {Address: s.Address + "-missing"}} {
		if _, err := k.List(t.Context(), manager.Request{}); hint.Of(err) == "" {
			t.Errorf("List with no %s: %v", name, err)
		}
		if err := k.Replace(t.Context(), "a=b#c", "old", "new"); hint.Of(err) == "" || errors.Is(err, manager.ErrGone) {
			t.Errorf("Replace with no %s: %v", name, err)
		}
	}
}

func TestKeePassXCNameFollowsTheEntry(t *testing.T) {
	name := func(collection, address, title string) string {
		p := properties{label: title, attributes: map[string]string{"Uuid": "01", "URL": address, "UserName": "ada", "Title": title}}
		login, ok := p.login(collection)
		if !ok || login.Title != title {
			t.Fatalf("got %+v, %v", login, ok)
		}
		return login.Item
	}
	first := name("/db", "https://shop.example/in", "Shop")
	if name("/renamed", "shop.example", "My shop") != first {
		t.Error("a new file name, path or title made another item")
	}
	if name("/db", "https://bank.example", "Shop") == first {
		t.Error("an entry for another site kept its name")
	}
}

func BenchmarkList200(b *testing.B) {
	s, k := start(b)
	for i := range 200 {
		s.Store(b, generic(fmt.Sprintf("site%d.example", i), "ada", "secret"))
	}
	for b.Loop() {
		if n := len(list(b, k).Logins); n != 200 {
			b.Fatalf("listed %d", n)
		}
	}
}
