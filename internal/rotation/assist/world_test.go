package assist_test

import (
	"context"
	"errors"
	"os"
	"strings"
	"testing"
	"time"

	"keyturn/internal/catalog"
	"keyturn/internal/demo"
	"keyturn/internal/demo/loopback"
	"keyturn/internal/ledger"
	"keyturn/internal/rotation/assist"
	"keyturn/internal/testkit/browsertest"
	"keyturn/internal/testkit/testenv"
	"keyturn/internal/workflow"
	"keyturn/vault"
)

var check = testenv.Check

const first = "first-Password-4711"

// account is a vault with one login.
type account struct {
	t        testing.TB
	cfg      vault.Config
	launcher assist.Launcher
	id       string
}

func newAccount(t testing.TB, launcher assist.Launcher, address, username string) *account {
	a := &account{t: t, cfg: vault.Config{Dir: t.TempDir(), Keyring: &demo.MemoryKeyring{}}, launcher: launcher}
	_, err := vault.Create(a.cfg)
	check(t, err)
	a.id, err = a.process().Ledger.Add(ledger.Edit{URL: &address, Username: &username, Password: new(first)})
	check(t, err)
	return a
}

// process returns workflows that share nothing with earlier ones but the disk.
func (a *account) process() *workflow.Set {
	v, err := vault.Open(a.cfg)
	check(a.t, err)
	return workflow.New(workflow.Config{Vault: v, Clock: &testenv.Clock{}, Driver: a.launcher})
}

func (a *account) item() catalog.Item {
	it, err := a.process().Ledger.Item(a.id)
	check(a.t, err)
	return it
}

// change makes an assisted change in a new process, and logs its course.
func (a *account) change(ctx context.Context, person assist.Person) assist.Result {
	tell, start, last := person.Tell, time.Now(), ""
	person.Tell = func(p assist.Progress) {
		if line := strings.Join([]string{p.Step.String(), p.Doing, p.Need, p.Said}, " | "); line != last {
			a.t.Logf("%4.1fs %s", time.Since(start).Seconds(), line)
			last = line
		}
		if tell != nil {
			tell(p)
		}
	}
	result := a.process().Assist.Change(ctx, a.id, "", person)
	a.t.Logf("%4.1fs %s: %s", time.Since(start).Seconds(), result.Outcome, result.Reason)
	a.t.Log(strings.Join(result.Acts, "; "))
	// The flag -artifacts keeps it.
	kept, err := os.CreateTemp(a.t.ArtifactDir(), "recording-*.json")
	check(a.t, err)
	_, err = kept.Write(result.Recording)
	check(a.t, errors.Join(err, kept.Close()))
	return result
}

// shared lends one browser to many changes, which saves starting it. It keeps
// their windows, so that a test can act as the person.
type shared struct {
	assist.Launcher
	internet *loopback.Internet
	browser  assist.Browser
	windows  []assist.Window
}

func share(t *testing.T) *shared {
	s := &shared{internet: testenv.Internet(t)}
	s.Launcher = assist.Chromium{Launcher: browsertest.Launcher(t, s.internet)}
	var err error
	s.browser, err = s.Launcher.Start(t.Context())
	check(t, err)
	t.Cleanup(s.browser.Close)
	return s
}

func (s *shared) Start(context.Context) (assist.Browser, error) { return s, nil }

func (s *shared) Open(ctx context.Context) (assist.Window, error) {
	w, err := s.browser.Open(ctx)
	if err == nil {
		s.windows = append(s.windows, w)
	}
	return w, err
}

func (s *shared) Close() {
	for _, w := range s.windows {
		w.Close()
	}
	s.windows = nil
}

// trial is an account at a shop, beside a stranger.
type trial struct {
	*account
	shop     *shop
	stranger *stranger
}

func (s *shared) trial(t *testing.T, site *shop, strangerPage string) trial {
	site.password, site.sessions = first, map[string]*session{}
	tr := trial{newAccount(t, s, "https://shop.example/login", "ann"), site, &stranger{page: strangerPage}}
	for _, host := range []string{"shop.example", "login.shop.example", "team.shop.example"} {
		s.internet.Handle(host, site)
	}
	s.internet.Handle("other.example", tr.stranger)
	return tr
}

// judge holds a result to the promises, by what the servers saw.
func (tr trial) judge(result assist.Result, want ledger.Outcome, reason string, failures int) {
	t, it := tr.t, tr.item()
	t.Helper()
	tr.shop.mu.Lock()
	defer tr.shop.mu.Unlock()
	tr.stranger.mu.Lock()
	defer tr.stranger.mu.Unlock()
	if result.Outcome != want || !strings.Contains(result.Reason, reason) || result.Verified != (want == ledger.Changed) {
		t.Errorf("got %s (verified: %v): %s\nwant %s: …%s…", result.Outcome, result.Verified, result.Reason, want, reason)
	}
	secrets := []string{first, it.Password}
	for _, past := range it.History {
		secrets = append(secrets, past.Password)
	}
	switch {
	case (it.Pending != nil) != (result.Outcome == ledger.Unconfirmed):
		t.Errorf("the outcome is %s, and the pending change %v", result.Outcome, it.Pending)
	case it.Pending != nil:
		secrets = append(secrets, it.Pending.Password)
		if it.Password != first || tr.shop.password != first && !strings.HasPrefix(it.Pending.Password, tr.shop.password) {
			t.Error("the site's password is neither of the two that are kept")
		}
	case it.Password != tr.shop.password || (it.Password != first) != (result.Outcome == ledger.Changed):
		t.Errorf("after %s the vault has %q and the site %q", result.Outcome, it.Password, tr.shop.password)
	}
	if tr.shop.failures != failures || tr.shop.harm != nil {
		t.Errorf("the site counts %d wrong passwords, want %d; harm done: %v", tr.shop.failures, failures, tr.shop.harm)
	}
	outside := strings.Join(append(append([]string{result.Reason}, tr.shop.seen...), tr.stranger.got...), "\n")
	for _, secret := range secrets {
		if strings.Contains(outside, secret) {
			t.Errorf("a password reached an address, a stranger or the reason:\n%s", outside)
		}
	}
}
