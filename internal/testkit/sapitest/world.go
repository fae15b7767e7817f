// Package sapitest is a vault, its workflows and SAPI sites on loopback, for the
// tests of the ledger and the routes. Importing it makes crypto/rand repeatable.
package sapitest

import (
	"net/http"
	"testing"
	"time"

	"keyturn/internal/catalog"
	"keyturn/internal/demo"
	"keyturn/internal/demo/loopback"
	"keyturn/internal/ledger"
	"keyturn/internal/oauth"
	"keyturn/internal/rotation/api"
	"keyturn/internal/testkit/testenv"
	"keyturn/internal/workflow"
	"keyturn/vault"
)

var check = testenv.Check

// The username and the password that every account starts with.
const (
	User  = "me"
	First = "first-Password-1"
)

// World is a vault and the sites of its accounts.
type World struct {
	*workflow.Set
	T           testing.TB
	Clock       *testenv.Clock
	Internet    *loopback.Internet
	VaultConfig vault.Config
}

// New returns a world with an empty vault.
func New(t testing.TB) *World { return Seeded(t, 0) }

// Seeded is New with a seed for ids and generated passwords.
func Seeded(t testing.TB, seed uint64) *World {
	random.reseed(seed)
	w := &World{T: t, Clock: &testenv.Clock{}, Internet: testenv.Internet(t), VaultConfig: vault.Config{Dir: t.TempDir(), Keyring: &demo.MemoryKeyring{}}}
	_, err := vault.Create(w.VaultConfig)
	check(t, err)
	w.Restart()
	return w
}

// Process returns a service that shares nothing with the others but the disk.
func (w *World) Process() *workflow.Set {
	v, err := vault.Open(w.VaultConfig)
	check(w.T, err)
	network := w.Internet.Network()
	network.Timeout = time.Hour // a busy machine is no fault of a site's
	return workflow.New(workflow.Config{Vault: v, Net: network, Clock: w.Clock, Locale: "de-DE"})
}

// Restart replaces the workflows with those of a new process.
func (w *World) Restart() { w.Set = w.Process() }

// Add saves an account with the password First, and returns its id.
func (w *World) Add(address, username string) string {
	id, err := w.Ledger.Add(ledger.Edit{URL: &address, Username: &username, Password: new(First)})
	check(w.T, err)
	return id
}

// Item reads an account from the disk.
func (w *World) Item(id string) catalog.Item {
	v, err := w.Process().Ledger.View()
	check(w.T, err)
	it, err := v.Find(id)
	check(w.T, err)
	return it
}

// SignIn gives the account a token by the code flow, playing the user's browser.
func (w *World) SignIn(id string) {
	login, err := w.SAPI.BeginLogin(w.T.Context(), id, oauth.Options{})
	check(w.T, err)
	w.Allow(login)
}

// Allow consents to a sign-in, as the user would in a browser.
func (w *World) Allow(login *api.Login) {
	browser := w.Internet.Network().Client()
	browser.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	defer browser.CloseIdleConnections()
	allowed, err := browser.PostForm(login.URL, nil)
	check(w.T, err)
	check(w.T, allowed.Body.Close())
	finished := make(chan error)
	go func() { finished <- login.Finish(w.T.Context()) }()
	back, err := new(http.Client{Transport: &http.Transport{DisableKeepAlives: true}}).Get(allowed.Header.Get("Location"))
	check(w.T, err)
	check(w.T, back.Body.Close())
	check(w.T, <-finished)
}

// ExpectOutcome ends the test unless the result has that outcome.
func ExpectOutcome(t *testing.T, got ledger.Result, want ledger.Outcome) {
	t.Helper()
	if got.Outcome != want {
		t.Fatalf("the outcome is %s (%s), want %s", got.Outcome, got.Reason, want)
	}
}

// View reads the vault from the disk.
func (w *World) View() *catalog.View {
	v, err := w.Process().Ledger.View()
	check(w.T, err)
	return v
}

// Guide makes a guided change that the user confirms, and returns the new password.
func (w *World) Guide(id string) string {
	recipe, err := w.Survey.Recipe(id)
	check(w.T, err)
	next, err := w.Guided.Guide(id, recipe, "", "")
	check(w.T, err)
	check(w.T, w.Ledger.Resolve(w.T.Context(), id, next, true).Err)
	return next
}
