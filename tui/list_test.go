package tui

import (
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"keyturn/internal/audit"
	"keyturn/internal/clock"
	"keyturn/internal/demo"
	"keyturn/internal/exchange"
	"keyturn/internal/ledger"
	"keyturn/internal/testkit/testenv"
	"keyturn/internal/workflow"
	"keyturn/vault"
)

func emptyService(t testing.TB, clk clock.Clock) *workflow.Set {
	v, err := vault.Create(vault.Config{Dir: t.TempDir(), Keyring: &demo.MemoryKeyring{}})
	check(t, err)
	return workflow.New(workflow.Config{Vault: v, Clock: clk, Net: testenv.Internet(t).Network(), ListsDir: t.TempDir()})
}

func TestTheDemoShowsEveryFindingAndNoSecret(t *testing.T) {
	d := driveDemo(t).goTo("shop")
	for _, kind := range audit.Kinds {
		if d.view.Tally.Findings[kind] == 0 {
			t.Errorf("nothing is %s", kind)
		}
	}
	for _, it := range d.view.Logins() {
		if purpose := d.Demo.Purpose(it.Origin.Host); purpose == "" || len("Demo: "+purpose) > 78 {
			t.Errorf("%s is there to show %q", it.Name, purpose)
		}
	}
	if changed := d.catalog.Progress.Renewed; changed != 0 {
		t.Errorf("the demo opens with %d just changed", changed)
	}
	d.golden("list").hit("?").golden("help").hit("esc", "5").golden("overview").hit("1", "f").golden("filter").hit("esc")
	d.resize(160, 50)
	d.golden("list-wide").resize(80, 24)
	d.hit("v").golden("details").hit("r").see(d.account("shop.example").Password)
}

func TestFirstRun(t *testing.T) {
	clock := &testenv.Clock{}
	d := drive(t, clock, Options{Service: emptyService(t, clock), FirstRun: true}).settle()
	d.golden("welcome").hit("r").see(d.Vault.RecoveryKey())
	d.hit("r", "D").golden("site-lists").hit("n").see("No logins yet")

	d.hit("a").golden("add").hit("not a site", "enter", "me", "enter").paste("pasted \tpassword").see("was not taken")
	d.paste(" pasted password \n").hit("ctrl+s").see("is not a web address").hit("esc")
	d.hit("a", "left.example", "enter", "me", "enter").paste(" pasted password \n").hit("ctrl+s").see("left.example")
	if got := d.account("left.example").Password; got != " pasted password " {
		t.Errorf("the password is %q", got)
	}
	d.hit("e", "tab", "tab", "second", "ctrl+s", "h", "down", "r").see("« pasted password »").hit("esc")
	d.paste("dy").see("/ dy▏").see("1 login").hit("esc", "d", "y").see("No logins yet")
}

func TestTheFirstFrameDoesNotWaitAndTheCursorKeepsItsAccount(t *testing.T) {
	clock, answer := &testenv.Clock{}, make(chan struct{})
	s, internet := emptyService(t, clock), testenv.Internet(t)
	s.Net = internet.Network()
	for _, host := range []string{"a.example", "b.example", "c.example"} {
		internet.Handle(host, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			<-answer
			http.NotFound(w, r)
		}))
		_, err := s.Ledger.Add(ledger.Edit{URL: &host, Password: new("strong-Enough-" + host + "-9")})
		check(t, err)
	}
	d := drive(t, clock, Options{Service: s})
	d.Update(keyRunes("jj"))
	d.see("▸ c.example").see("Checking sites ········ 0/3")
	check(t, s.Ledger.Edit(d.account("c.example").ID, ledger.Edit{Password: new("123456")}))
	close(answer)
	d.settle().see("PROBLEM ↓ ▸ c.example weak")
}

func TestImportAndHandBack(t *testing.T) {
	d, dir := driveDemo(t), t.TempDir()
	check(t, os.WriteFile(filepath.Join(dir, "logins.csv"), []byte("url,username,password\nhttps://new.example,me,secret\nhttps://new.example,you,\n"), 0o600))
	d.hit("i").paste(dir).hit("enter").see("▸ logins.csv").hit("enter").golden("import-preview")
	d.hit("enter").see("1 added").see("delete it now").hit("d", "enter").see("14 logins")
	if _, err := os.Stat(filepath.Join(dir, "logins.csv")); err == nil {
		t.Error("the export is still there")
	}

	t.Setenv("HOME", dir)
	t.Setenv("USERPROFILE", dir)
	d.goTo("bank").hit("enter", "enter", "x").golden("hand-back").hit("enter").see("Wrote 1 password").hit("esc").see("still lacks the new passwords")
	if left := exchange.LeftBehind(dir); len(left) != 0 || !d.account("bank.example").HandBack {
		t.Errorf("without a yes, %q is left", left)
	}
	d.hit("x", "enter").see("Wrote 1 password")
	path := exchange.LeftBehind(dir)[0]
	written, err := os.ReadFile(path)
	if err != nil || !strings.Contains(string(written), d.account("bank.example").Password) {
		t.Errorf("wrote %q, %v", written, err)
	}
	d.hit("y").see("The file is deleted")
	if _, err := os.Stat(filepath.Dir(path)); err == nil || d.account("bank.example").HandBack {
		t.Error("the folder is left, or the password is still to be handed back")
	}
}

func TestAdviceOnFlagsNamesTheirCommand(t *testing.T) {
	path := filepath.Join(t.TempDir(), "notes.csv")
	check(t, os.WriteFile(path, []byte("hello,world\n1,2\n"), 0o600))
	driveDemo(t).hit("i").paste(path).hit("enter").see("--column").see(`"keyturn import FILE"`)
}

func TestSnoozeDismissAndSelect(t *testing.T) {
	d := driveDemo(t).goTo("catch-all").hit("s").golden("snooze").hit("enter").see("6 due")
	d.goTo("forum").hit("s", "end", "enter").see("5 due").hit("z").see("6 due").see("▸ forum.example")
	d.goTo("mail.example drive").hit("space", "R").see("Change 1 password?")
}
