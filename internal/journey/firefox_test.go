//go:build linux

package journey

import (
	"maps"
	"reflect"
	"slices"
	"testing"
	"time"

	"keyturn/internal/testkit/firefoxtest"
	"keyturn/vault"
)

type firefoxLogin struct{ Origin, Username, Password string }

const (
	// listLogins gives the logins by their ids, which an update keeps and an addition does not.
	listLogins = `
		const all = await Services.logins.getAllLogins();
		return Object.fromEntries(all.map(l => [l.guid, {Origin: l.origin, Username: l.username, Password: l.password}]));`
	saveLogins = `
		for (const {Origin, Username, Password} of input) {
			const login = Cc["@mozilla.org/login-manager/loginInfo;1"].createInstance(Ci.nsILoginInfo);
			login.init(Origin, Origin, null, Username, Password, "user", "pass");
			await Services.logins.addLoginAsync(login);
		}`
	exportLogins = `await ChromeUtils.importESModule("resource://gre/modules/LoginExport.sys.mjs").LoginExport.exportAsCSV(input);`
	importLogins = `await ChromeUtils.importESModule("resource://gre/modules/LoginCSVImport.sys.mjs").LoginCSVImport.importFromCSV(input);`
)

func TestFirefoxTakesTheHandBackAsUpdates(t *testing.T) {
	m, firefox := newMachine(t), firefoxtest.Start(t)
	// Each login's next password. The first is generated; the last stays as it is.
	next := map[string]string{
		"https://generated.example":     "",
		"https://quotes.example":        `a "quoted", comma\ and	tab`,
		"https://spaces.example":        "  at both ends ",
		"https://formula.example":       "=1+1",
		"https://xn--bcher-kva.example": "Tööpäev 🔑 密码",
		"https://port.example:8443":     "on-a-port",
		"https://nameless.example":      "no-username",
		"https://untouched.example":     "",
	}
	var saved []firefoxLogin
	for _, origin := range slices.Sorted(maps.Keys(next)) {
		login := firefoxLogin{origin, "Émile@mail.example", "old at " + origin}
		if origin == "https://nameless.example" {
			login.Username = ""
		}
		saved = append(saved, login)
	}
	want := firefoxtest.Run[map[string]firefoxLogin](firefox, saveLogins+listLogins, saved)
	if len(want) != len(next) {
		t.Fatalf("Firefox saved %v", want)
	}
	firefoxtest.Run[struct{}](firefox, exportLogins, m.path("logins.csv"))
	m.run("", "import", "logins.csv")

	site, v := m.sapi("generated.example"), m.vault()
	for id, login := range want {
		switch a := account(t, v, login.Origin); {
		case login.Origin == "https://generated.example":
			site.SetPassword(login.Username, login.Password)
			m.run("", "rotate", "--yes", a.ID)
			login.Password = site.Password(login.Username)
		case next[login.Origin] != "":
			login.Password = next[login.Origin]
			check(t, v.UpdateAccount(a.ID, func(a *vault.Account) error { a.Commit(login.Password, time.Now()); return nil }))
		}
		want[id] = login
	}
	m.run("", "export", "--changed", "--format", "firefox", "-o", "changed.csv")

	if got := firefoxtest.Run[map[string]firefoxLogin](firefox, importLogins+listLogins, m.path("changed.csv")); !reflect.DeepEqual(got, want) {
		t.Errorf("Firefox holds\n%q\nwant\n%q", got, want)
	}
}
