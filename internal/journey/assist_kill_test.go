//go:build linux

package journey

import (
	"bytes"
	"flag"
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"keyturn/internal/demo/page"
	"keyturn/internal/testkit/browsertest"
)

var assistedKills = flag.Int("assisted-kills", 4, "how often to kill the binary in an assisted change")

// moment is a point in an assisted change that the site can see.
type moment string

const (
	signingIn moment = "signing in"
	submitted moment = "submitted"
	applied   moment = "applied"
	proving   moment = "proving"
)

// formSite has a sign-in and a change form, for one user.
type formSite struct {
	reached func(moment)

	mu       sync.Mutex
	password string
	signIns  int
	failures int
}

func (s *formSite) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	s.mu.Lock()
	defer s.mu.Unlock()
	_, stranger := r.Cookie("session")
	switch posted := r.Method == http.MethodPost; {
	case r.URL.Path != "/":
		http.NotFound(w, r)
	case stranger != nil && posted:
		if s.signIns++; s.signIns == 1 {
			s.reached(signingIn)
		} else {
			s.reached(proving)
		}
		if r.PostFormValue("password") == s.password {
			http.SetCookie(w, &http.Cookie{Name: "session", Value: "open"})
		} else {
			s.failures++
		}
		http.Redirect(w, r, "/", http.StatusSeeOther)
	case stranger != nil:
		page.Page{Title: "Sign in", Button: "Sign in", Fields: []page.Field{
			{Name: "username", Label: "Username", Autocomplete: "username"}, {Name: "password", Label: "Password", Autocomplete: "current-password"},
		}}.ServeHTTP(w, r)
	case posted && r.PostFormValue("current") == s.password:
		s.reached(submitted)
		s.password = r.PostFormValue("new")
		s.reached(applied)
		page.Page{Title: "Done", Notice: "Your password has been changed."}.ServeHTTP(w, r)
	default:
		page.Page{Title: "Change your password", Button: "Save", Menu: []page.Link{{Text: "Sign out", Path: "/logout"}}, Fields: []page.Field{
			{Name: "current", Label: "Current password", Autocomplete: "current-password"}, {Name: "new", Label: "New password", Autocomplete: "new-password"},
		}}.ServeHTTP(w, r)
	}
}

// browserTraces returns the profiles on the machine, and the processes that name one.
func (m *machine) browserTraces() []string {
	prefix := m.path("tmp", "keyturn-browser-")
	traces, _ := filepath.Glob(prefix + "*")
	commands, _ := filepath.Glob("/proc/[0-9]*/cmdline")
	for _, path := range commands {
		if line, _ := os.ReadFile(path); bytes.Contains(line, []byte(prefix)) {
			traces = append(traces, path)
		}
	}
	return traces
}

// The first round of kills falls at each moment, while the site holds its
// reply. Later rounds fall up to a second after it.
func TestKillInTheBrowser(t *testing.T) {
	m := newMachine(t)
	m.env = append(m.env, browsertest.Env(t)...)
	moments, seen := []moment{signingIn, submitted, applied, proving}, map[string]int{}
	for i := range *assistedKills {
		at, exact := moments[i%len(moments)], i < len(moments)
		due, killed := make(chan struct{}), make(chan struct{})
		arrive := sync.OnceFunc(func() { close(due) }) // a browser may send a request again
		site := &formSite{password: "old-Password-1", reached: func(now moment) {
			if now != at {
				return
			}
			if arrive(); exact {
				<-killed
			}
			if exact && at == submitted {
				panic(http.ErrAbortHandler) // the request dies with its sender
			}
		}}
		server := httptest.NewServer(site)
		user := fmt.Sprint("user", i)
		address := server.URL + "/?" + user // an earlier server may have had this port
		m.run(site.password+"\n", "add", address, user, "--password-stdin")
		rotate := []string{"rotate", user + "@" + server.Listener.Addr().String(), "--assist", "--yes"}

		var output bytes.Buffer
		cmd, ended := m.command("", rotate...), make(chan struct{})
		cmd.Stdout, cmd.Stderr = &output, &output
		check(t, cmd.Start())
		go func() { _ = cmd.Wait(); close(ended) }()
		select {
		case <-due:
		case <-ended:
			t.Fatalf("it ended before %q:\n%s", at, &output)
		}
		if !exact {
			time.Sleep(rand.N(time.Second))
		} else if len(m.browserTraces()) < 2 {
			t.Error("the running browser cannot be seen")
		}
		_ = cmd.Process.Kill() // a late kill may find it gone
		<-ended
		close(killed)
		for deadline := time.Now().Add(time.Minute); len(m.browserTraces()) > 0; time.Sleep(50 * time.Millisecond) {
			if time.Now().After(deadline) {
				t.Fatalf("a kill at %q left %q", at, m.browserTraces())
			}
		}
		if exact && at == signingIn {
			if out, _ := m.command("", rotate...).CombinedOutput(); !bytes.Contains(out, []byte("manual")) {
				t.Errorf("a sign-in whose outcome is unknown must not be repeated unasked:\n%s", out)
			}
		}
		server.Close()

		switch a := account(t, m.vault(), address); {
		case !a.Held("old-Password-1"), site.password != a.Password && (a.Pending == nil || a.Pending.Password != site.password):
			t.Fatalf("a kill at %q lost a password: %+v", at, a)
		case exact && (a.Pending == nil) != (at == signingIn), exact && at == signingIn && site.signIns != 1:
			t.Errorf("a kill at %q left %+v, after %d sign-ins", at, a, site.signIns)
		case a.Pending == nil && len(a.History) == 0:
			seen["not staged"]++
		case a.Pending == nil:
			seen["recorded"]++
		case a.Password == site.password:
			seen["staged, not applied"]++
		default:
			seen["applied, not recorded"]++
		}
	}
	t.Log(seen)
}
