//go:build linux

package journey

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"keyturn/internal/testkit/browsertest"
)

func TestAssistedCommands(t *testing.T) {
	m := newMachine(t)
	m.env = append(m.env, browsertest.Env(t)...)
	proofs := make(chan struct{}, 9)
	site := &formSite{password: "old-Password-1", reached: func(now moment) {
		if now == proving {
			proofs <- struct{}{}
		}
	}}
	server := httptest.NewServer(site)
	defer server.Close()
	m.run(site.password+"\n", "add", server.URL, "ann", "--password-stdin")
	rotate := []string{"rotate", "ann@" + server.Listener.Addr().String(), "--assist", "--yes", "--json"}
	var rows []struct {
		Outcome, Reason string
		Verified        bool
	}

	if out := m.run("", "doctor"); !strings.Contains(out, "ok  assist") {
		t.Errorf("doctor:\n%s", out)
	}
	broken := *m
	broken.env = append(slices.Clip(m.env), "KEYTURN_CHROMIUM=false")
	if out := broken.run("", "doctor"); !strings.Contains(out, "false cannot be driven") {
		t.Errorf("doctor, with a browser that does not answer:\n%s", out)
	}
	check(t, json.Unmarshal([]byte(m.run("my-own-Password-2\n", append(rotate, "--password-stdin")...)), &rows))
	site.mu.Lock()
	if a := account(t, m.vault(), server.URL); rows[0].Outcome != "changed" || !rows[0].Verified || a.Password != "my-own-Password-2" || site.password != a.Password || len(proofs) != 1 {
		t.Errorf("got %+v and %+v; the site has %q", rows, a, site.password)
	}

	// Ctrl-C comes while the site holds its answer to the proof.
	cmd, ended := m.command("", rotate...), make(chan struct{})
	site.signIns, site.reached = 0, func(now moment) {
		if now == proving {
			_ = cmd.Process.Signal(os.Interrupt)
			<-ended
		}
	}
	var out strings.Builder
	cmd.Stdout = &out
	check(t, cmd.Start())
	site.mu.Unlock()
	_ = cmd.Wait()
	close(ended)
	check(t, json.Unmarshal([]byte(out.String()), &rows))
	site.mu.Lock()
	defer site.mu.Unlock()
	if a := account(t, m.vault(), server.URL); cmd.ProcessState.ExitCode() != 3 || rows[0].Verified || a.Pending == nil || a.Pending.Password != site.password {
		t.Errorf("exit %d with %+v and %+v; the site has %q", cmd.ProcessState.ExitCode(), rows, a, site.password)
	}
	if left, _ := filepath.Glob(m.path("tmp", "keyturn-browser-*")); left != nil {
		t.Errorf("left behind: %q", left)
	}
}

func TestWithoutADisplay(t *testing.T) {
	m := newMachine(t)
	m.env = append(append(m.env, browsertest.Env(t)...), "DISPLAY=")
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprint(w, `<!doctype html><form><input type=hidden><input name=user><input type=password><button>Log in</button></form>
			<div><template shadowrootmode=open><form hidden><input type=password name=new_password></form></template></div>`)
	}))
	defer server.Close()

	want := `[{"url":"` + server.URL + `","fields":[{"index":1,"role":"username","visible":true},{"index":2,"role":"current-password","visible":true},` +
		`{"index":null,"role":"new-password","visible":false}],"error":null}]`
	if got := strings.Join(strings.Fields(m.run("", "inspect", server.URL, "--json")), ""); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
	m.run("old-Password-1\n", "add", server.URL, "ann", "--password-stdin")
	for _, args := range [][]string{{"doctor"}, {"rotate", "ann@" + server.Listener.Addr().String(), "--assist", "--yes"}} {
		if out := m.run("", args...); !strings.Contains(out, "there is no display") {
			t.Errorf("%s:\n%s", args[0], out)
		}
	}
}

// The site had an API when it was last asked, so the password is read for that first.
func TestAnAPIThatHasGone(t *testing.T) {
	m := newDrivingMachine(t)
	m.sapi("bank.example")
	m.run("old-Password-1\n", "add", "bank.example", "ann", "--password-stdin")
	m.run("", "scan")
	site := &formSite{password: "old-Password-1", reached: func(moment) {}}
	m.internet.Handle("bank.example", site)

	out := m.run("my-own-Password-234\nnot-this-Line-567\n", "rotate", "bank.example", "--assist", "--yes", "--password-stdin")
	if site.current() != "my-own-Password-234" || !strings.Contains(out, `"Save"`) {
		t.Errorf("the site has %q, after:\n%s", site.current(), out)
	}
}
