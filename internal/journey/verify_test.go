//go:build linux

package journey

import (
	"bytes"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"keyturn/internal/testkit/browsertest"
	mt "keyturn/internal/testkit/managertest"
	"keyturn/vault"
)

// newDrivingMachine has a browser that reaches and trusts the machine's internet.
// It adds a line to the file "browsers" each time that it starts.
func newDrivingMachine(t *testing.T) *machine {
	m := newMachine(t)
	env := browsertest.Env(t)
	program := strings.TrimPrefix(env[0], "KEYTURN_CHROMIUM=")
	authority := sha256.Sum256(m.internet.Authority.RawSubjectPublicKeyInfo)
	script := fmt.Sprintf("#!/bin/sh\necho started >>'%s'\nexec '%s' --proxy-server=%s --ignore-certificate-errors-spki-list=%s \"$@\"\n",
		m.path("browsers"), program, m.internet.Proxy, base64.StdEncoding.EncodeToString(authority[:]))
	check(t, os.WriteFile(m.path("bin", "counted"), []byte(script), 0o700))
	m.env = slices.Concat(m.env, env, []string{"KEYTURN_CHROMIUM=" + m.path("bin", "counted")})
	return m
}

// ending is how a command ended.
type ending struct {
	stdout, stderr string
	code           int
}

// try runs a command that may fail.
func (m *machine) try(stdin string, args ...string) ending {
	var stdout, stderr bytes.Buffer
	cmd := m.command(stdin, args...)
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	_ = cmd.Run() // the exit code tells
	return ending{stdout.String(), stderr.String(), cmd.ProcessState.ExitCode()}
}

// servedSite is a formSite on loopback.
type servedSite struct {
	*formSite
	url, host string
}

func serveForms(t *testing.T, password string) servedSite {
	site := &formSite{password: password, reached: func(moment) {}}
	server := httptest.NewServer(site)
	t.Cleanup(server.Close)
	return servedSite{site, server.URL, server.Listener.Addr().String()}
}

func (s *formSite) current() string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.password
}

func (s *formSite) expect(t *testing.T, signIns, failures int) {
	t.Helper()
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.signIns != signIns || s.failures != failures {
		t.Fatalf("the site saw %d sign-ins, of which %d failed; want %d and %d", s.signIns, s.failures, signIns, failures)
	}
}

// verify runs the command unattended, and checks each result.
func (m *machine) verify(names []string, want ...string) ending {
	m.t.Helper()
	end := m.try("", slices.Concat([]string{"verify", "--yes", "--json"}, names)...)
	var rows []struct{ Result string }
	if err := json.Unmarshal([]byte(end.stdout), &rows); err != nil {
		m.t.Fatalf("%v: %+v", err, end)
	}
	var got []string
	for _, row := range rows {
		got = append(got, row.Result)
	}
	allWork := !slices.ContainsFunc(want, func(result string) bool { return result != "works" })
	if !slices.Equal(got, want) || (end.code == 0) != allWork {
		m.t.Fatalf("want %q, got %+v", want, end)
	}
	return end
}

func TestVerify(t *testing.T) {
	m := newDrivingMachine(t)
	live, stale := serveForms(t, "live-Password-1"), serveForms(t, "changed-Elsewhere-2")
	m.run("live-Password-1\n", "add", live.url, "ann", "--password-stdin")
	m.run("stale-Password-3\n", "add", stale.url, "bob", "--password-stdin")

	if end := m.try("", "verify", live.host); end.code != 2 || !strings.Contains(end.stderr, "--yes") {
		t.Errorf("with no terminal and no --yes: %+v", end)
	}
	end := m.verify([]string{stale.host, live.host}, "fails", "works")
	for _, advice := range []string{"new-device mail", "keyturn open", "--password-stdin", "keyturn rm"} {
		if !strings.Contains(end.stderr, advice) {
			t.Errorf("no word of %q in:\n%s", advice, end.stderr)
		}
	}
	if started := strings.Count(m.read("browsers"), "\n"); started != 1 {
		t.Errorf("two tests started %d browsers", started)
	}
	live.expect(t, 1, 0)

	m.verify([]string{stale.host}, "unknown")
	stale.expect(t, 1, 1)

	for _, c := range []struct {
		host, shown string
		verified    bool
	}{{live.host, "signed in on ", true}, {stale.host, "did not sign in on ", false}} {
		var record struct{ Verified *time.Time }
		check(t, json.Unmarshal([]byte(m.run("", "show", c.host, "--json")), &record))
		if text := m.run("", "show", c.host); !strings.Contains(text, c.shown) || (record.Verified != nil) != c.verified {
			t.Errorf("verified is %v, beside:\n%s", record.Verified, text)
		}
	}

	// The corrected password is a new one, and may be tried.
	m.run("changed-Elsewhere-2\n", "edit", stale.host, "--password-stdin")
	m.verify([]string{stale.host}, "works")
}

// A second password for one login is tried only if the user says so.
func TestVerifyRivals(t *testing.T) {
	m := newDrivingMachine(t)
	site := serveForms(t, "earlier-Password-1")
	export := "name,url,username,password\n" +
		"a," + site.url + ",ann,later-Password-22\n" +
		"b," + site.url + ",ann,earlier-Password-1\n"
	m.run(export, "import", "-")
	var records []struct{ ID string }
	check(t, json.Unmarshal([]byte(m.run("", "list", "--json")), &records))
	for _, record := range records {
		date := "2020-01-01"
		if strings.Contains(m.run("", "show", record.ID, "--reveal"), "later-Password-22") {
			date = "2024-01-01"
		}
		m.run("", "edit", record.ID, "--changed", date)
	}

	term := m.launch("verify", site.host, "--yes")
	term.see("changed 2024-01-01, 17 characters").see("changed 2020-01-01, 18 characters").see("Try its other saved password")
	site.expect(t, 1, 1)
	term.press("y", "Enter").see("can go").see("exit code 1")
	site.expect(t, 2, 1)

	// The one that has signed in is now the likelier.
	m.verify([]string{site.host}, "works")
	site.expect(t, 3, 1)
}

// killAt starts an unattended change, and kills it while the site holds its reply at that moment.
func (m *machine) killAt(site servedSite, at moment) {
	m.t.Helper()
	cmd, ended := m.command("", "rotate", site.host, "--assist", "--yes"), make(chan struct{})
	site.mu.Lock()
	site.signIns, site.failures = 0, 0
	site.reached = func(now moment) {
		if now != at {
			return
		}
		_ = cmd.Process.Kill()
		<-ended
		if at == submitted {
			panic(http.ErrAbortHandler) // the request dies with its sender
		}
	}
	check(m.t, cmd.Start())
	site.mu.Unlock()
	_ = cmd.Wait() // it is killed
	close(ended)
	if !eventually(func() bool { return len(m.browserTraces()) == 0 }) {
		m.t.Fatalf("the kill left %q", m.browserTraces())
	}
	site.mu.Lock()
	defer site.mu.Unlock()
	site.reached = func(moment) {}
}

func TestResolveAssisted(t *testing.T) {
	m := newDrivingMachine(t)
	site := serveForms(t, "old-Password-1")
	m.run("old-Password-1\n", "add", site.url, "ann", "--password-stdin")
	v := m.vault()
	settled := func() {
		t.Helper()
		if a := account(t, v, site.url); a.Pending != nil || a.Password != site.current() || a.Assist.Verified.IsZero() {
			t.Fatalf("the site has %q, and the vault %+v", site.current(), a)
		}
	}

	m.killAt(site, applied)
	m.verify([]string{site.host}, "unknown")
	m.run("", "resolve", site.host, "--assist")
	site.expect(t, 2, 0)
	settled()

	// The site never got this one. Unattended, it is tried once, and the old one not at all.
	m.killAt(site, submitted)
	for range 2 {
		if end := m.try("", "resolve", site.host, "--assist"); end.code != 3 {
			t.Fatalf("%+v", end)
		}
		site.expect(t, 2, 1)
	}
	term := m.launch("resolve", site.host).see("[c]heck for me, [r]eveal both").press("c", "Enter")
	term.see("Try the new one? [y/N]").press("n", "Enter").see("Try the old one, once? [y/N]").press("y", "Enter")
	term.see("kept the old password").see("exit code 0")
	site.expect(t, 3, 1)
	settled()
}

// Both sides have changed, and the site has KeePass's password.
func TestVerifyADispute(t *testing.T) {
	site, master := serveForms(t, "their-Password-2"), mt.Master+"\n"
	database := mt.KeePass(t, mt.Entry(1, "Title", "Bank", "URL", site.url, "UserName", "ann", "Password", "first-Password-0"))
	m := newDrivingMachine(t)
	m.run(master, "link", "keepass", database, "--passphrase-stdin")
	m.run("our-Password-1\n", "edit", site.host, "--password-stdin")
	mt.Run(t, master+"their-Password-2\n", "keepassxc-cli", "edit", "-q", "-p", database, "/Bank")
	m.says(1, "keyturn verify", master, "sync", "--passphrase-stdin")

	if end := m.verify([]string{site.host}, "fails"); !strings.Contains(end.stderr, "--conflict adopt") {
		t.Errorf("no word of KeePass's password in:\n%s", end.stderr)
	}
	site.expect(t, 1, 1)

	term := m.launch().see("1 conflict").press("V").see("Check for me").press("Enter").see("the password in KeePass works").press("y")
	term.see("Enter its master password").press("-l", mt.Master).press("Enter").see("has this password").press("q").see("exit code 0")
	site.expect(t, 2, 1)
	if a := account(t, m.vault(), site.url); a.Password != site.current() || !a.Held("our-Password-1") {
		t.Errorf("the vault has %+v", a)
	}
}

// After the site has objected, a check spends no failed sign-in on the new password.
func TestResolveAnObjection(t *testing.T) {
	m := newDrivingMachine(t)
	site := serveForms(t, "old-Password-1")
	m.run("old-Password-1\n", "add", site.url, "ann", "--password-stdin")
	v := m.vault()
	stage := func(reached vault.Reached) {
		check(t, v.Update(func(c *vault.Contents) error {
			c.Accounts[0].Pending = &vault.Pending{Password: "new-Password-2", Route: vault.RouteGuided, Reached: reached, Answer: "Too short"}
			return nil
		}))
	}

	stage(vault.ReachedRefused)
	term := m.launch("resolve", site.host).see(`the site objected: "Too short"`).see("[l]ater?").press("c", "Enter")
	term.see("Try the old one first? [y/N]").press("y", "Enter").see("kept the old password").see("exit code 0")
	site.expect(t, 1, 0)

	// A password that was never submitted is not taken on one letter.
	stage(vault.ReachedFilled)
	term = m.launch("resolve", site.host).see("keep the [o]ld one, [c]heck for me").press("n", "Enter")
	term.see("Have you signed in with it? [y/N]").press("Enter", "o", "Enter").see("exit code 0")
	if a := account(t, v, site.url); a.Pending != nil || a.Password != site.current() {
		t.Errorf("the vault has %+v", a)
	}
}
