//go:build linux

package journey

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"syscall"
	"testing"
	"time"

	"keyturn/internal/demo/sapiserver"
	"keyturn/internal/testkit/keyringtest"
)

// firefoxExport returns a real Firefox export if one lies beside the
// repository, and otherwise an invented one with the hosts that the journey uses.
func firefoxExport() []byte {
	if sample, err := os.ReadFile("../../../shared/samples/made-here/firefox-153.csv"); err == nil {
		return sample
	}
	export := "url,username,password,httpRealm,formActionOrigin,guid,timeCreated,timeLastUsed,timePasswordChanged"
	for _, host := range []string{"b", "c", "d", "e"} {
		export += fmt.Sprintf("\r\nhttps://%s.example,me,secret-%[1]s,,,,,,1700000000000", host)
	}
	return []byte(export)
}

func (m *machine) sapi(host string) *sapiserver.Server {
	s := sapiserver.New(sapiserver.Config{Host: host, Now: time.Now, BasicPolicy: true, Policy: sapiserver.Policy{MinNumbers: 3}})
	m.internet.Handle(host, s)
	return s
}

// stall makes a site apply each change and never answer. It signals once it has applied one.
func (m *machine) stall(s *sapiserver.Server) <-chan struct{} {
	applied := make(chan struct{}, 9)
	m.internet.Handle(s.Host, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method != http.MethodPost {
			s.ServeHTTP(w, r)
			return
		}
		s.ServeHTTP(httptest.NewRecorder(), r)
		applied <- struct{}{}
		<-r.Context().Done()
		panic(http.ErrAbortHandler) // returning would send an empty 200
	}))
	return applied
}

func (m *machine) shop(host string) {
	mux := http.NewServeMux()
	mux.Handle("/.well-known/change-password", http.RedirectHandler("/settings", http.StatusFound))
	mux.HandleFunc("/settings", func(http.ResponseWriter, *http.Request) {})
	mux.HandleFunc("/.well-known/passkey-endpoints", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		fmt.Fprintf(w, `{"enroll":"https://%s/enrol"}`, host)
	})
	m.internet.Handle(host, mux)
}

func TestFromImportToResolvingAKilledChange(t *testing.T) {
	m := newMachine(t)
	check(t, os.WriteFile(m.path("logins.csv"), firefoxExport(), 0o600))
	automatic, killed, interrupted := m.sapi("e.example"), m.sapi("b.example"), m.sapi("d.example")
	m.shop("c.example")

	term := m.launch().see("Your vault is ready").see("No logins yet")
	term.press("i").see("logins.csv").press("logins", "Enter").see("Firefox CSV").press("Enter").see("delete it now").press("Enter")
	term.see("m all actions")
	v := m.vault()
	for _, s := range []*sapiserver.Server{automatic, killed, interrupted} {
		a := account(t, v, "https://"+s.Host)
		s.SetPassword(a.Username, a.Password)
	}
	agrees := func(s *sapiserver.Server) {
		t.Helper()
		if a := account(t, v, "https://"+s.Host); a.Password != s.Password(a.Username) || a.Pending != nil || len(a.History) != 1 {
			t.Errorf("%s holds another password than %+v", s.Host, a)
		}
	}

	term.find("e.example").see("automatic change").press("Enter").see("now?").press("Enter").see("is changed").press("Enter")
	agrees(automatic)

	term.find("c.example").see("1 passkey on offer").press("C").see("Opened in your browser").press("w").see("Copied the new password")
	pasted := m.read("clipboard")
	term.press("y").see("is changed").press("p").see("Did you make one?").see("Opened").press("y").see("has a passkey").press("Enter")
	if a := account(t, v, "https://c.example"); a.Password != pasted || !a.Passkey.Enrolled {
		t.Errorf("got %+v after pasting %q", a, pasted)
	}
	term.until("both pages reach the browser", func() bool { // keyturn waits only a second for it
		argv := m.read("argv")
		return strings.Contains(argv, "https://c.example/.well-known/change-password\n") && strings.Contains(argv, "https://c.example/enrol\n")
	})

	applied := m.stall(interrupted)
	term.find("d.example").press("C").see("now?").press("Enter")
	<-applied
	term.press("C-c").see("2 new passwords are not yet in").see("exit code 3 terminal restored")
	if left := m.read("clipboard"); left != "" {
		t.Errorf("the clipboard still holds %q", left)
	}
	m.launch("resolve", "d.example").see("it was interrupted").press("a", "Enter").see("exit code 0")
	agrees(interrupted)

	applied = m.stall(killed)
	term = m.launch().find("b.example").press("C").see("now?").press("Enter")
	<-applied
	check(t, syscall.Kill(term.pid(), syscall.SIGKILL))
	term.see("exit code 137")
	m.launch().see("1 unconfirmed").see("▸ b.example").press("Enter").see("keyturn stopped before").
		press("r").see(account(t, v, "https://b.example").Pending.Password).press("y").see("is changed")
	agrees(killed)
}

func TestTheDemoLeavesNothingBehind(t *testing.T) {
	m := bareMachine(t)
	for _, leave := range []func(*terminal){
		func(term *terminal) { term.press("C-c") },
		func(term *terminal) { check(t, syscall.Kill(term.pid(), syscall.SIGHUP)) },
	} {
		term := m.launch("demo").see("breached").press("R").see("3 automatic").press("Enter").see("✓ changed")
		leave(term)
		term.see("exit code 0 terminal restored")
		if left, _ := os.ReadDir(m.path("tmp")); len(left) > 0 || m.read("data/vault.id") != "" {
			t.Errorf("it left %v", left)
		}
	}
}

func TestWithoutAKeyringAPassphraseIsOffered(t *testing.T) {
	m := bareMachine(t)
	if out, err := m.command("", "add", "a.example", "me").CombinedOutput(); err == nil || !strings.Contains(string(out), "KEYTURN_PASSPHRASE_FILE") {
		t.Errorf("without a terminal: %v, %s", err, out)
	}
	m.launch().see("passphrase instead?").press("Enter").see("New passphrase").press("open sesame", "Enter").
		see("again").press("open sesame", "Enter").see("under your passphrase")
	check(t, os.WriteFile(m.path("passphrase"), []byte("open sesame\r\n"), 0o600))
	m.env = append(m.env, "KEYTURN_PASSPHRASE_FILE="+m.path("passphrase"))
	if out := m.run("", "list", "--json"); out != "[]\n" {
		t.Errorf("got %q", out)
	}
}

func TestRotateInATerminalGuidesThroughTheBrowser(t *testing.T) {
	m := newMachine(t)
	m.shop("shop.example")
	m.run("old\n", "add", "shop.example", "me", "--password-stdin")
	m.launch("rotate", "shop.example").see("Change 1 password?").press("y", "Enter").see("up next").press("Enter").
		see("Did the site accept").press("r", "y").see("✓ 1 changed").press("Enter").see("changed me at shop.example").see("exit code 0")
}

func TestLinkedLoginsAreLoadedAndWrittenBack(t *testing.T) {
	m := newMachine(t)
	site := m.sapi("bank.example")
	site.SetPassword("me", "old")
	login := func(host string) keyringtest.Item {
		return keyringtest.Item{Label: "My " + host, Secret: "old", Attributes: map[string]string{"URL": "https://" + host, "UserName": "me", "Uuid": host}}
	}
	item := m.keyring.Store(t, login("bank.example"))
	term := m.launch().see("vault is ready").see("it holds web logins").press("Enter").see("Other programs keep").press("Enter").see("1 added")
	term.press("Enter").see("automatic change").press("Enter").see("now?").press("Enter").see("is changed").press("C-c").see("exit code 0")
	if got := m.keyring.Read(t, item); got.Secret != site.Password("me") || got.Secret == "old" || got.Label != "My bank.example" {
		t.Errorf("the item is now %+v", got)
	}
	m.keyring.Store(t, login("new.example"))
	m.launch().see("2 logins").see("new.example").press("C-c").see("exit code 0")
}
