//go:build linux

package journey

import (
	"flag"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"
)

var kills = flag.Int("kills", 30, "how often to kill the binary in mid-change")

func TestKillAtRandomMoments(t *testing.T) {
	m := newMachine(t)
	site := m.sapi("bank.example")
	site.SetPassword("me", "old")
	var serving sync.RWMutex
	m.internet.Handle(site.Host, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		serving.RLock()
		defer serving.RUnlock()
		// Latency each way widens the moments that matter most. A request whose
		// sender has died meanwhile never arrives.
		body, _ := io.ReadAll(r.Body)
		r.Body = io.NopCloser(strings.NewReader(string(body)))
		if r.Method == http.MethodPost {
			time.Sleep(20 * time.Millisecond)
			defer time.Sleep(20 * time.Millisecond)
		}
		if r.Context().Err() == nil {
			site.ServeHTTP(w, r)
		}
	}))
	m.run("old\n", "add", "https://bank.example", "me", "--password-stdin")
	m.run("", "scan")
	v, rotate := m.vault(), []string{"rotate", "bank.example", "--yes"}
	start := time.Now()
	m.run("", rotate...)
	whole, seen := time.Since(start), map[string]int{}

	for killed := 0; killed < *kills; {
		before := site.Password("me")
		cmd := m.command("", rotate...)
		check(t, cmd.Start())
		start, killer := time.Now(), time.AfterFunc(rand.N(whole*11/10), func() { _ = cmd.Process.Kill() })
		err := cmd.Wait()
		if killer.Stop(); cmd.ProcessState.Exited() { // it finished first
			check(t, err)
			whole = time.Since(start)
			continue
		}
		killed++
		time.Sleep(50 * time.Millisecond)
		serving.Lock()
		held := site.Password("me")
		serving.Unlock()

		switch a := account(t, v, "https://bank.example"); {
		case a.Pending != nil && held == a.Pending.Password:
			seen["applied, not recorded"]++
			m.run("", "resolve", "bank.example", "--ask-site")
		case held != a.Password:
			t.Fatalf("locked out after %d kills: %+v", killed, a)
		case a.Pending != nil:
			seen["staged, not applied"]++
			m.run("", "resolve", "bank.example", "--ask-site")
		case held != before:
			seen["recorded"]++
		default:
			seen["not staged"]++
		}
		if a := account(t, v, "https://bank.example"); a.Password != site.Password("me") {
			t.Fatalf("resolving kept the wrong password: %+v", a)
		}
	}
	t.Log(seen)
}

func TestTwentyProcessesMakeOneVault(t *testing.T) {
	m := newMachine(t)
	var running []*exec.Cmd
	for i := range 20 {
		cmd := m.command("secret\n", "add", fmt.Sprintf("site%d.example", i), "me", "--password-stdin")
		check(t, cmd.Start())
		running = append(running, cmd)
	}
	for _, cmd := range running {
		check(t, cmd.Wait())
	}
	if got := strings.Count(m.run("", "list", "--json"), `"id"`); got != 20 {
		t.Errorf("%d accounts are left", got)
	}
}

// The site echoes whatever it is sent, as careless ones do.
func TestPlantedSecretsAppearNowhere(t *testing.T) {
	const planted = "PLANTED"
	m := newMachine(t)
	site := m.sapi("bank.example")
	var everything strings.Builder
	try := func(status int, stdin string, args ...string) {
		m.internet.Handle(site.Host, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			switch body, _ := io.ReadAll(r.Body); {
			case strings.Contains(r.URL.String(), planted):
				t.Errorf("a secret is in %s", r.URL)
			case strings.HasSuffix(r.URL.Path, "initiate"):
				fmt.Fprint(w, `{"id":"1"}`)
			case r.Method == http.MethodPost:
				w.WriteHeader(status)
				fmt.Fprintf(w, `{"error":"ECHO","error_description":%q}`, r.Header.Get("Authorization")+string(body))
			case strings.HasSuffix(r.URL.Path, "compliance"):
				w.WriteHeader(http.StatusInternalServerError)
			default:
				site.ServeHTTP(w, r)
			}
		}))
		out, _ := m.command(stdin, args...).CombinedOutput()
		everything.Write(out)
	}
	try(0, "url,username,password\nbank.example,me,PLANTED-1\nb.example,me,PLANTED,2\nc.example,me,\"PLANTED-3\n", "import", "-")
	try(0, `[{"id":"x","findings":[],"password":PLANTED-4}]`, "import", "-")
	try(0, "PLANTED-\xff\n", "add", "d.example", "me", "--password-stdin")
	try(0, "", "add", "e.example", "me", "PLANTED-5")
	try(0, "PLANTED-6\n", "restore")
	try(400, "PLANTED-7\n", "rotate", "bank.example", "--yes", "--password-stdin")
	try(0, "PLANTED-8\n", "login", "bank.example", "--token-stdin")
	try(0, "", "reset", "start", "bank.example", "--yes")
	try(400, "PLANTED-9\nPLANTED-10\n", "reset", "complete", "bank.example", "--code-stdin")
	try(500, "PLANTED-11\n", "rotate", "bank.example", "--yes", "--json", "--password-stdin")
	for _, line := range []string{
		"list", "list --json", "show bank.example", "show bank.example --json", "audit --breaches", "reset status --json",
		"open bank.example", "copy bank.example --clear-after 1ms", "resolve bank.example --ask-site", "doctor", "__complete show b",
	} {
		try(500, "", strings.Fields(line)...)
	}
	if got := strings.Count(everything.String(), "ECHO"); got < 4 || !strings.Contains(m.run("", "show", "bank.example", "--reveal"), "PLANTED-11") {
		t.Fatalf("the secrets were not all planted; %d echoes in\n%s", got, &everything)
	}
	check(t, filepath.WalkDir(m.dir, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Type().IsRegular() {
			data, _ := os.ReadFile(path)
			everything.Write(data)
		}
		return err
	}))
	for line := range strings.Lines(everything.String()) {
		if strings.Contains(line, planted) {
			t.Errorf("leaked: %s", line)
		}
	}
}
