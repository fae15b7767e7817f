//go:build linux

package journey

import (
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"

	"keyturn/internal/testkit/browsertest"
)

// With its output in a file, rotate has no app to show, and asks line by line.
func TestAssistedPrompts(t *testing.T) {
	m := newMachine(t)
	m.env = append(m.env, browsertest.Env(t)...)
	site := &formSite{password: "old-Password-1", reached: func(moment) {}}
	server := httptest.NewServer(site)
	defer server.Close()
	// The saved address leads to another port, which needs approval.
	saved := httptest.NewServer(http.RedirectHandler(server.URL, http.StatusFound))
	defer saved.Close()
	m.run(site.password+"\n", "add", saved.URL, "ann", "--password-stdin")
	v := m.vault()

	redirected := *m
	redirected.keyturn = m.path("bin", "redirected")
	check(t, os.WriteFile(redirected.keyturn, []byte("#!/bin/sh\nexec '"+m.keyturn+"' \"$@\" >out\n"), 0o700))
	rotate := func() *terminal {
		return redirected.launch("rotate", "ann@"+saved.Listener.Addr().String(), "--assist").see("assisted ").see("Change 1 password? [y/N]")
	}
	expect := func(outcome string, signIns int, pending bool) {
		t.Helper()
		site.mu.Lock()
		defer site.mu.Unlock()
		if a := account(t, v, saved.URL); !strings.HasPrefix(m.read("out"), outcome) || site.signIns != signIns || a.Password != site.password || (a.Pending != nil) != pending {
			t.Fatalf("it said %q, after %d sign-ins; the vault has %+v, and the site %q", m.read("out"), site.signIns, a, site.password)
		}
	}
	const approval, submit = "Approve it? [y/N]", `Press "Save"?`

	rotate().press("Enter").see("nothing was changed").see("exit code 1")
	expect("", 0, false)

	// A yes that was typed before the question is no answer to it.
	rotate().press("y", "Enter", "y", "Enter", "y").see(approval).press("Enter").see("Sign in yourself").press("C-c").see("exit code")
	expect("skipped", 0, false)

	rotate().press("y", "Enter").see(approval).press("y", "Enter").see(`the new password in "New password"`).see(submit).press("y", "Enter").see("exit code 0")
	expect("changed", 2, false)

	// The approval is kept. A no to the filled form cancels the change, since the page has sent nothing.
	rotate().press("y", "Enter").see(submit).press("n", "Enter").see("exit code 1")
	expect("skipped", 3, false)
}
