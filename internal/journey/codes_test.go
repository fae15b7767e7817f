//go:build linux

package journey

import (
	"bytes"
	"encoding/json"
	"os"
	"slices"
	"strings"
	"testing"

	"keyturn/internal/testkit/everyday"
	mt "keyturn/internal/testkit/managertest"
	"keyturn/internal/testkit/webapps"
)

// codeSite starts the everyday site of that name, which has a second factor.
func (m *machine) codeSite(name string) *everyday.Site {
	cases := everyday.CodeCases()
	named := slices.IndexFunc(cases, func(c everyday.Case) bool { return c.Name == name })
	return cases[named].Start(m.t, m.internet, everyday.Options{})
}

// inherit hands keyturn variables that a test's manager has set.
func (m *machine) inherit(names ...string) {
	for _, name := range names {
		m.env = append(m.env, name+"="+os.Getenv(name))
	}
}

// idOf returns the id of the login that is saved under an address.
func (m *machine) idOf(address string) string { return account(m.t, m.vault(), address).ID }

// judge holds a proved change to the site's own account of it, and returns the new password.
func (m *machine) judge(site *everyday.Site) string {
	m.t.Helper()
	a := account(m.t, m.vault(), site.Address())
	broken := site.Judge(everyday.Report{Changed: true, Verified: a.Assist.Proved, Password: a.Password})
	if len(broken) > 0 || site.Failures() > 0 {
		m.t.Fatalf("%d attempts failed, and these promises were broken: %q", site.Failures(), broken)
	}
	return a.Password
}

// keepsOut fails if the vault or one of texts holds a secret.
func (m *machine) keepsOut(secret string, texts ...string) {
	m.t.Helper()
	c, err := m.vault().Load()
	check(m.t, err)
	saved, err := json.Marshal(c)
	check(m.t, err)
	if bytes.Contains(saved, []byte(secret)) || strings.Contains(strings.Join(texts, "\n"), secret) {
		m.t.Errorf("%q was saved or shown", secret)
	}
}

func TestGiteaWithTOTP(t *testing.T) {
	const old = "first-Password-4711"
	m := newDrivingMachine(t)
	gitea := webapps.Gitea.StartWithTOTP(t, old, everyday.Seed)
	address := gitea.URL + gitea.SignInPath
	database := mt.KeePass(t, mt.Entry(1, "Title", "Gitea", "URL", address, "UserName", gitea.Username, "Password", old, "otp", everyday.SeedURI))
	m.run(mt.Master+"\n", "link", "keepass", database, "--passphrase-stdin")
	id := m.idOf(address)

	term := m.launch("rotate", id, "--assist", "--codes", "--yes", "--record", "report.json")
	term.see("KeePass master password").press("-l", mt.Master).press("Enter")
	term.see("exit code 0").see("proved by a fresh sign-in").see("Read it before you share it")

	inKeePass := strings.TrimSuffix(mt.Run(t, mt.Master+"\n", "keepassxc-cli", "show", "-q", "-a", "Password", database, "/Gitea"), "\n")
	if inKeePass == old || !gitea.Holds(inKeePass) {
		t.Errorf("KeePass does not hold Gitea's new password:\n%s", term.screen())
	}
	recording := m.read("report.json")
	m.keepsOut(everyday.Seed, recording, term.screen())
	info, err := os.Stat(m.path("report.json"))
	check(t, err)
	if info.Mode().Perm() != 0o600 || !json.Valid([]byte(recording)) || strings.Contains(recording, old) || strings.Contains(recording, inKeePass) {
		t.Errorf("the recording has mode %v:\n%s", info.Mode(), recording)
	}
}

func TestCodesFromPass(t *testing.T) {
	m := newDrivingMachine(t)
	site := m.codeSite("code-app-known-device")
	rest := "\nlogin: " + everyday.Username + "\nurl: " + site.Address() + "\n" + everyday.SeedURI + "\n"
	store := mt.Pass(t, "", "shop", everyday.Password+rest)
	m.inherit("GNUPGHOME", "GIT_CONFIG_NOSYSTEM", "GIT_AUTHOR_NAME", "GIT_AUTHOR_EMAIL", "GIT_COMMITTER_NAME", "GIT_COMMITTER_EMAIL")
	m.run("", "link", "pass", store)
	rotate := []string{"rotate", m.idOf(site.Address()), "--assist", "--yes"}

	// The app's setting is no consent for a command.
	m.run("", "settings", "--codes", "yes")
	if out := m.run("", rotate...); !strings.HasPrefix(out, "manual") {
		t.Fatalf("without --codes:\n%s", out)
	}
	out := m.run("", append(rotate, "--codes")...)
	if got := mt.Run(t, "", "pass", "show", "shop"); got != m.judge(site)+rest {
		t.Errorf("pass has %q", got)
	}
	m.keepsOut(everyday.Seed, out)
}

func TestCodesFromBitwarden(t *testing.T) {
	m := newDrivingMachine(t)
	site := m.codeSite("code-app-known-device")
	bw := mt.StartBitwarden(t)
	bw.AddLogin("shop", site.Address(), everyday.Username, everyday.Password)
	bw.SetSeed("shop", everyday.Seed)
	m.inherit("BITWARDENCLI_APPDATA_DIR", "NODE_EXTRA_CA_CERTS", "NODE_COMPILE_CACHE", "HTTP_PROXY", "HTTPS_PROXY", "PATH")
	m.env = append(m.env, "BW_SESSION="+bw.Session)
	m.run("", "link", "bitwarden")

	out := m.run("", "rotate", m.idOf(site.Address()), "--assist", "--codes", "--yes")
	if got := bw.Holds("shop")["login.password"]; got != m.judge(site) {
		t.Errorf("Bitwarden has %q", got)
	}
	m.keepsOut(everyday.Seed, out)
}

func TestATypedCode(t *testing.T) {
	m := newDrivingMachine(t)
	site := m.codeSite("code-known-device")
	m.run(everyday.Password+"\n", "add", site.Address(), everyday.Username, "--password-stdin")

	term := m.launch("rotate", m.idOf(site.Address()), "--assist", "--yes").see("Code (or Enter")
	code := site.Code()
	term.press("-l", code[:3]+" "+code[3:]).press("Enter").see("exit code 0")
	m.judge(site)
}

// The app asks for consent, and for the master password, only once a site wants a code.
func TestCodesInTheApp(t *testing.T) {
	m := newDrivingMachine(t)
	site := m.codeSite("code-app")
	database := mt.KeePass(t, mt.Entry(1, "Title", "Shop", "URL", site.Address(), "UserName", everyday.Username, "Password", everyday.Password, "otp", everyday.SeedURI))
	m.run(mt.Master+"\n", "link", "keepass", database, "--passphrase-stdin")
	m.run("", "settings", "--assist", "yes", "--site-lists", "no", "--breaches", "no")

	term := m.launch().see("m all actions").press("V").see("Take such codes from KeePass?").press("y")
	term.see("enter its master password").press("wrong", "Enter").see("does not unlock")
	term.press("-l", mt.Master).press("Enter").see("works.").press("Enter", "q").see("exit code 0")
	if out := m.run("", "settings"); !strings.Contains(strings.Join(strings.Fields(out), " "), "codes yes") || site.Failures() > 0 {
		t.Errorf("after %d failed attempts, the settings are:\n%s", site.Failures(), out)
	}
}

func TestOneKeySettlesAKill(t *testing.T) {
	m := newDrivingMachine(t)
	site := serveForms(t, "old-Password-1")
	m.run("old-Password-1\n", "add", site.url, "ann", "--password-stdin")
	m.run("", "settings", "--assist", "yes", "--site-lists", "no", "--breaches", "no")
	m.killAt(site, applied)
	if out := m.run("", "show", site.host); !strings.Contains(out, "the form was submitted") {
		t.Errorf("show does not say how far it got:\n%s", out)
	}

	m.launch().see("1 unconfirmed").press("V").see("by a fresh sign-in").press("Enter", "q").see("exit code 0")
	site.expect(t, 2, 0)
	if a := account(t, m.vault(), site.url); a.Pending != nil || a.Password != site.current() {
		t.Errorf("the site has %q, and the vault %+v", site.current(), a)
	}
}
