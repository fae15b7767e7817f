package vault

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"syscall"
	"testing"

	"filippo.io/age"

	"keyturn/internal/hint"
	"keyturn/internal/testkit/testenv"
)

var (
	check = testenv.Check
	now   = testenv.Epoch
)

type mapKeyring struct {
	mu   sync.Mutex
	keys map[string]string
	err  error
}

func (k *mapKeyring) Get(id string) (string, error) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.err == nil && k.keys[id] == "" {
		return "", ErrNoKey
	}
	return k.keys[id], k.err
}

func (k *mapKeyring) Set(id, key string) error {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.err == nil {
		k.keys[id] = key
	}
	return k.err
}

func newConfig(t *testing.T) Config {
	return Config{Dir: filepath.Join(t.TempDir(), "data"), Keyring: &mapKeyring{keys: map[string]string{}}, workFactor: 2}
}

// withAccount returns a vault holding one account, with the password "old-secret".
func withAccount(t *testing.T, cfg Config) (*Vault, string) {
	v, err := Create(cfg)
	check(t, err)
	a := &Account{URL: "https://private.example", Password: "old-secret"}
	check(t, v.Update(func(c *Contents) error { c.Add(a); return nil }))
	return v, a.ID
}

func reread(t *testing.T, cfg Config, id string) *Account {
	t.Helper()
	v, err := Open(cfg)
	check(t, err)
	c, err := v.Load()
	check(t, err)
	a, err := c.Account(id)
	check(t, err)
	return a
}

func files(t *testing.T, dir string) string {
	var all strings.Builder
	entries, err := os.ReadDir(dir)
	check(t, err)
	for _, e := range entries {
		data, _ := os.ReadFile(filepath.Join(dir, e.Name()))
		all.WriteString(e.Name() + string(data))
	}
	return all.String()
}

func TestNothingPrivateIsInTheClear(t *testing.T) {
	cfg := newConfig(t)
	v, _ := withAccount(t, cfg)
	for _, private := range []string{"old-secret", "private.example", v.RecoveryKey(), v.key.Recipient().String()} {
		if strings.Contains(files(t, cfg.Dir), private) {
			t.Errorf("the folder shows %q", private)
		}
	}
	for _, name := range []string{"", vaultFile, previousFile, idFile} {
		if info, err := os.Stat(cfg.path(name)); err != nil || runtime.GOOS != "windows" && info.Mode().Perm()&0o077 != 0 {
			t.Errorf("%q is open to others: %v", name, err)
		}
	}
}

func TestRecoveryKeyOpensTheFileAsPlainAge(t *testing.T) {
	cfg := newConfig(t)
	v, _ := withAccount(t, cfg)
	identities, err := age.ParseIdentities(strings.NewReader(v.RecoveryKey()))
	check(t, err)
	sealed, err := os.ReadFile(cfg.path(vaultFile))
	check(t, err)
	r, err := age.Decrypt(bytes.NewReader(sealed), identities...)
	check(t, err)
	if text, _ := io.ReadAll(r); !bytes.HasPrefix(text, []byte(`{"version":3,`)) || !bytes.Contains(text, []byte("old-secret")) {
		t.Errorf("got %s", text)
	}
}

func TestConcurrentCreatorsLoseNothing(t *testing.T) {
	cfg := newConfig(t)
	var writers sync.WaitGroup
	for i := range 20 {
		writers.Go(func() {
			v, err := Create(cfg)
			if err == nil {
				err = v.Update(func(c *Contents) error { c.Add(&Account{Username: fmt.Sprint(i)}); return nil })
			}
			if err != nil {
				t.Error(err)
			}
		})
	}
	writers.Wait()
	v, err := Open(cfg)
	check(t, err)
	if c, err := v.Load(); err != nil || len(c.Accounts) != 20 || len(cfg.Keyring.(*mapKeyring).keys) != 1 {
		t.Errorf("got %v, %v", c, err)
	}
}

func TestLoadSeesAnotherProcessesWrite(t *testing.T) {
	cfg := newConfig(t)
	v, id := withAccount(t, cfg)
	before, _ := v.Load()
	if again, _ := v.Load(); again != before {
		t.Error("an unchanged file was read again")
	}
	other, err := Open(cfg)
	check(t, err)
	check(t, other.UpdateAccount(id, func(a *Account) error { a.Password = "new-secret"; return nil }))
	if after, _ := v.Load(); after.Accounts[0].Password != "new-secret" || before.Accounts[0].Password != "old-secret" {
		t.Error("the write was missed, or it changed an earlier snapshot")
	}
}

func TestNoPasswordIsEverDropped(t *testing.T) {
	a := &Account{Password: "one"}
	check(t, a.Stage("refused", RouteSAPI, now))
	if err := a.Stage("another", RouteSAPI, now); !errors.Is(err, ErrUnconfirmed) {
		t.Errorf("a second Stage gave %v", err)
	}
	a.Discard("refused", now)
	check(t, a.Stage("two", RouteSAPI, now))
	a.Discard("two", now) // someone said no before the site said yes
	a.Commit("two", now)
	if got := fmt.Sprint(a.Password, a.History, a.Pending); got != fmt.Sprint("two", []Past{{"refused", now, false}, {"one", now, true}}, nil) {
		t.Errorf("got %s", got)
	}
}

func sealText(t *testing.T, v *Vault, text string) []byte {
	var sealed bytes.Buffer
	w, err := age.Encrypt(&sealed, v.key.Recipient())
	check(t, err)
	fmt.Fprint(w, text)
	check(t, w.Close())
	return sealed.Bytes()
}

func TestTroubleIsNamedAndOverwritesNothing(t *testing.T) {
	otherKey, _ := age.GenerateX25519Identity()
	rewrite := func(edit func([]byte) []byte) func(*Vault) {
		return func(v *Vault) {
			data, _ := os.ReadFile(v.cfg.path(vaultFile))
			check(t, os.WriteFile(v.cfg.path(vaultFile), edit(data), 0o600))
		}
	}
	for name, c := range map[string]struct {
		harm func(*Vault)
		want error
		hint string
	}{
		"truncated": {rewrite(func(b []byte) []byte { return b[:len(b)-9] }), ErrDamaged, "--previous"},
		"added to":  {rewrite(func(b []byte) []byte { return append(b, 0) }), ErrDamaged, "--previous"},
		"cut after its JSON": {func(v *Vault) {
			rewrite(func([]byte) []byte { return sealText(t, v, `{"version":2}`+strings.Repeat(" ", 100_000))[:90_000] })(v)
		}, ErrDamaged, "--previous"},
		"emptied":     {rewrite(func([]byte) []byte { return nil }), ErrDamaged, "--previous"},
		"header flip": {rewrite(func(b []byte) []byte { b[40] ^= 1; return b }), ErrDamaged, "--previous"},
		"deleted":     {func(v *Vault) { check(t, os.Remove(v.cfg.path(vaultFile))) }, ErrDamaged, "--previous"},
		"lost key":    {func(v *Vault) { clear(v.cfg.Keyring.(*mapKeyring).keys) }, ErrNoKey, "restore"},
		"lost id":     {func(v *Vault) { check(t, os.Remove(v.cfg.path(idFile))) }, ErrNoKey, "restore"},
		"no keyring":  {func(v *Vault) { v.cfg.Keyring.(*mapKeyring).err = ErrNoKeyring }, ErrNoKeyring, "passphrase"},
		"wrong key": {func(v *Vault) {
			id, _ := v.cfg.vaultID()
			check(t, v.cfg.Keyring.Set(id, otherKey.String()))
		}, ErrWrongKey, "restore"},
		"newer": {func(v *Vault) {
			rewrite(func([]byte) []byte { return sealText(t, v, `{"accounts":{"another":"shape"},"version":4}`) })(v)
		}, ErrNewerFormat, "upgrade"},
	} {
		t.Run(name, func(t *testing.T) {
			cfg := newConfig(t)
			v, _ := withAccount(t, cfg)
			c.harm(v)
			before := files(t, cfg.Dir)
			v, err := Create(cfg)
			if err == nil {
				err = v.Update(func(*Contents) error { return nil })
			}
			if !errors.Is(err, c.want) || !strings.Contains(hint.Of(err), c.hint) {
				t.Errorf("got %v with hint %q", err, hint.Of(err))
			}
			if files(t, cfg.Dir) != before {
				t.Error("the folder was changed")
			}
		})
	}
}

func TestThePreviousFileHoldsEveryLivePassword(t *testing.T) {
	cfg := newConfig(t)
	v, id := withAccount(t, cfg)
	check(t, os.Remove(cfg.path(vaultFile)))
	_, err := v.RestorePrevious()
	check(t, err)
	check(t, v.UpdateAccount(id, func(a *Account) error { return a.Stage("new-secret", RouteSAPI, now) }))
	if _, err := v.RestorePrevious(); err == nil {
		t.Error("a sound vault was rolled back")
	}
	check(t, os.Truncate(cfg.path(vaultFile), 100))
	aside, err := v.RestorePrevious()
	check(t, err)
	if a := reread(t, cfg, id); a.Pending == nil || a.Pending.Password != "new-secret" || !cfg.has(filepath.Base(aside)) {
		t.Errorf("got %+v, with the damaged file at %q", a, aside)
	}
}

type fullDisk struct{ osDisk }

func (d fullDisk) Write(path string, data []byte) error {
	return errors.Join(d.osDisk.Write(path, data[:len(data)/2]), syscall.ENOSPC)
}

func TestAFailedWriteKeepsTheVault(t *testing.T) {
	cfg := newConfig(t)
	v, id := withAccount(t, cfg)
	before := files(t, cfg.Dir)
	if err := v.UpdateAccount(id, func(a *Account) error { return a.Stage("p\xe4ss", RouteSAPI, now) }); err == nil {
		t.Error("a password that JSON would alter was saved")
	}
	v.cfg.Disk = fullDisk{}
	err := v.UpdateAccount(id, func(a *Account) error { return a.Stage("new-secret", RouteSAPI, now) })
	if c, _ := v.Load(); !errors.Is(err, syscall.ENOSPC) || c.Accounts[0].Pending != nil || files(t, cfg.Dir) != before {
		t.Errorf("got %v, and the failed change shows", err)
	}
}

func TestRestoreMovesTheKeyBetweenKeyringAndPassphrase(t *testing.T) {
	cfg := newConfig(t)
	v, id := withAccount(t, cfg)
	saying := func(passphrase string) Config {
		return Config{Dir: cfg.Dir, Passphrase: func() (string, error) { return passphrase, nil }, workFactor: 2}
	}
	otherKey, _ := age.GenerateX25519Identity()
	if _, err := Restore(saying("pass"), otherKey.String()); !errors.Is(err, ErrWrongKey) || v.UsesPassphrase() {
		t.Errorf("another vault's key gave %v", err)
	}
	typed := strings.ToLower(v.RecoveryKey()[:30] + " " + v.RecoveryKey()[30:])
	_, err := Restore(saying("pass"), typed)
	check(t, err)
	if _, err := Open(saying("wrong")); !errors.Is(err, ErrWrongPassphrase) || reread(t, saying("pass"), id).Password != "old-secret" {
		t.Errorf("a wrong passphrase gave %v", err)
	}
	cfg.Keyring = &mapKeyring{keys: map[string]string{}}
	_, err = Restore(cfg, v.RecoveryKey())
	check(t, err)
	if v.UsesPassphrase() || reread(t, cfg, id).Password != "old-secret" {
		t.Error("the key did not return to the keyring")
	}
}

func TestAClaimExcludesOthersUntilReleased(t *testing.T) {
	v, id := withAccount(t, newConfig(t))
	release, err := v.Claim(id)
	check(t, err)
	if _, err := v.Claim(id); !errors.Is(err, ErrBusy) {
		t.Errorf("a second claim gave %v", err)
	}
	release()
	release, err = v.Claim(id)
	check(t, err)
	release()
}
