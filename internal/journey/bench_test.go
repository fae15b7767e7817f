//go:build linux

package journey

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"html"
	"net/http"
	"os"
	"os/exec"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/creack/pty"

	"keyturn/internal/testkit/testenv"
)

// logins returns n logins as a CSV export and as KeePass XML. A fifth are weak or reused.
func logins(n int) (csv, xml string) {
	rows, entries := []string{"name,url,username,password"}, []string{}
	for i := range n {
		url, user, password := fmt.Sprintf("https://site%d.example", i), fmt.Sprintf("user%d@mail.example", i), testenv.Generated(i)
		if i%5 == 0 {
			password = fmt.Sprint("Summer", 1990+i%37, "!")
		}
		rows = append(rows, ","+url+","+user+","+password)
		entry := ""
		for _, field := range [][2]string{{"Title", url}, {"URL", url}, {"UserName", user}, {"Password", password}} {
			entry += "<String><Key>" + field[0] + "</Key><Value>" + html.EscapeString(field[1]) + "</Value></String>"
		}
		entries = append(entries, "<Entry>"+entry+"</Entry>")
	}
	return strings.Join(rows, "\n"), "<KeePassFile><Meta/><Root><Group><Name>Root</Name>" + strings.Join(entries, "") + "</Group></Root></KeePassFile>"
}

// filled returns a machine whose n sites answer in 100 ms, and the export of their logins.
func filled(b *testing.B, n int) (m *machine, csv, xml string) {
	m = newMachine(b)
	for i := range n {
		m.internet.Handle(fmt.Sprintf("site%d.example", i), http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			time.Sleep(100 * time.Millisecond)
			http.NotFound(w, r)
		}))
	}
	csv, xml = logins(n)
	return m, csv, xml
}

// cost runs a command, and returns its time in seconds and its peak memory in MB.
func cost(b *testing.B, cmd *exec.Cmd, wantCode int) (seconds, peak float64) {
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	// A child's own figure would start from the size of this process.
	cmd.Args, cmd.Path = append([]string{"time", "-f", "\n%M", cmd.Path}, cmd.Args[1:]...), "/usr/bin/time"
	start := time.Now()
	if _ = cmd.Run(); cmd.ProcessState.ExitCode() != wantCode {
		b.Fatalf("%s: %v: %s", cmd.Args, cmd.ProcessState, &stderr)
	}
	seconds = time.Since(start).Seconds()
	words := strings.Fields(stderr.String())
	_, err := fmt.Sscan(words[len(words)-1], &peak)
	check(b, err)
	return seconds, peak / 1000
}

// firstFrame returns the time until the app has drawn its list.
func firstFrame(m *machine) float64 {
	cmd := m.command("")
	cmd.Stdin, cmd.Env = nil, append(cmd.Env, "TERM=screen-256color")
	start := time.Now()
	screen, err := pty.StartWithSize(cmd, &pty.Winsize{Cols: 80, Rows: 24})
	check(m.t, err)
	for drawn, chunk := "", make([]byte, 4096); !strings.Contains(drawn, "quit"); {
		n, err := screen.Read(chunk)
		check(m.t, err)
		drawn += string(chunk[:n])
	}
	seconds := time.Since(start).Seconds()
	check(m.t, cmd.Process.Signal(syscall.SIGKILL))
	_ = cmd.Wait()
	check(m.t, screen.Close())
	return seconds
}

func median(values []float64) float64 {
	slices.Sort(values)
	return values[len(values)/2]
}

// BenchmarkStartUp takes turns between keyturn and keepassxc-cli, on the same 1,000 logins.
func BenchmarkStartUp(b *testing.B) {
	need(b, "keepassxc-cli")
	m, csv, xml := filled(b, 1000)
	m.run(csv, "import", "-")
	m.run("", "scan")
	check(b, os.WriteFile(m.path("logins.xml"), []byte(xml), 0o600))
	keepassxc := func(stdin string, args ...string) *exec.Cmd {
		cmd := exec.Command("keepassxc-cli", args...)
		cmd.Dir, cmd.Env, cmd.Stdin = m.dir, m.env, strings.NewReader(stdin)
		return cmd
	}
	check(b, keepassxc("pw\npw\n", "import", "-p", "logins.xml", "logins.kdbx").Run())
	if out, err := keepassxc("pw\n", "ls", "logins.kdbx").Output(); err != nil || bytes.Count(out, []byte("\n")) != 1000 {
		b.Fatalf("keepassxc-cli ls: %v", err)
	}
	var theirs, version, list, frame []float64
	for b.Loop() {
		ls, _ := cost(b, keepassxc("pw\n", "ls", "logins.kdbx"), 0)
		ours, _ := cost(b, m.command("", "list"), 0)
		floor, _ := cost(b, m.command("", "--version"), 0)
		theirs, version, list, frame = append(theirs, ls), append(version, floor), append(list, ours), append(frame, firstFrame(m))
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(median(theirs)*1000, "keepassxc-ms")
	for name, times := range map[string][]float64{"version": version, "list": list, "frame": frame} {
		b.ReportMetric(median(times)*1000, name+"-ms")
		b.ReportMetric(median(times)/median(theirs), name+"-ratio")
	}
}

// BenchmarkScale reports each command at 1,000 and 10,000 accounts, and the
// app's peak memory over a whole rescan.
func BenchmarkScale(b *testing.B) {
	for _, n := range []int{1000, 10_000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				m, csv, _ := filled(b, n)
				for _, step := range []struct {
					cmd  *exec.Cmd
					code int
				}{{m.command(csv, "import", "-"), 0}, {m.command("", "scan"), 0}, {m.command("", "audit"), 4}} {
					name := step.cmd.Args[1]
					seconds, peak := cost(b, step.cmd, step.code)
					b.ReportMetric(seconds, name+"-s")
					b.ReportMetric(peak, name+"-MB")
				}
				term := m.launch().see("quit").press("K").see("Checking sites").press("/", "site9")
				term.until("the end of the scan", func() bool { time.Sleep(time.Second); return !strings.Contains(term.screen(), "Checking sites") })
				status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", term.pid()))
				check(b, err)
				var peak float64
				_, highWater, _ := strings.Cut(string(status), "VmHWM:")
				_, err = fmt.Sscan(highWater, &peak)
				check(b, err)
				b.ReportMetric(peak/1000, "app-MB")
			}
			b.ReportMetric(0, "ns/op")
		})
	}
}

// BenchmarkHostile feeds the binary input without end, with its data limited to 512 MiB.
func BenchmarkHostile(b *testing.B) {
	m := newMachine(b)
	var bomb bytes.Buffer
	zipper := gzip.NewWriter(&bomb)
	for range 1024 {
		_, _ = zipper.Write(make([]byte, 1<<20))
	}
	check(b, zipper.Close())
	stream := func(chunk []byte, pause time.Duration) http.HandlerFunc {
		return func(w http.ResponseWriter, r *http.Request) {
			w.Header().Set("Content-Type", "application/json")
			for r.Context().Err() == nil {
				_, _ = w.Write(chunk)
				_ = http.NewResponseController(w).Flush()
				time.Sleep(pause)
			}
		}
	}
	m.internet.Handle("endless.example", stream(bytes.Repeat([]byte(" "), 1<<16), 0))
	m.internet.Handle("dripping.example", stream([]byte(" "), 200*time.Millisecond))
	m.internet.Handle("compressed.example", http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		w.Header().Set("Content-Encoding", "gzip")
		_, _ = w.Write(bomb.Bytes())
	}))
	for _, c := range []struct {
		name, script string
		code         int
	}{
		{"endless-reply", `"$0" check endless.example`, 0},
		{"dripping-reply", `"$0" check dripping.example`, 0},
		{"compressed-reply", `"$0" check compressed.example`, 0},
		{"endless-rows", `(echo url,username,password; yes a.example,me,secret) | "$0" import -`, 1},
		{"endless-line", `yes | tr -d '\n' | "$0" import -`, 1},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				cmd := exec.Command("sh", "-c", "ulimit -d 524288; "+c.script, m.keyturn)
				cmd.Env = m.env
				seconds, peak := cost(b, cmd, c.code)
				b.ReportMetric(seconds, "s")
				b.ReportMetric(peak, "MB")
			}
			b.ReportMetric(0, "ns/op")
		})
	}
}
