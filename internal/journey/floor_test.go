//go:build linux

package journey

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"keyturn/internal/testkit/testenv"
	"keyturn/vault"
)

func generatedExport(n int) string {
	rows := []string{"name,url,username,password"}
	for i := range n {
		rows = append(rows, fmt.Sprintf("site%d.example,https://site%[1]d.example/login,user%[1]d@mail.example,%s", i, testenv.Generated(i)))
	}
	return strings.Join(rows, "\n")
}

// scanned returns a machine with n accounts, a fifth of them weak or reused.
// One site is really scanned, and the others get its verdicts.
func scanned(b *testing.B, n int) *machine {
	m, csv, _ := filled(b, 1)
	m.run(csv, "import", "-")
	m.run("", "scan")
	csv, _ = logins(n)
	m.run(csv, "import", "-")
	check(b, m.vault().Update(func(c *vault.Contents) error {
		for _, a := range c.Accounts {
			c.Sites[a.URL] = c.Sites["https://site0.example"]
		}
		return nil
	}))
	return m
}

// A contender is one of the commands that are timed in turns.
type contender struct {
	name    string
	command func() *exec.Cmd
	code    int
}

// takeTurns reports each pair's median times, on the clock and on the CPU, and
// the ratio of its second to its first.
func takeTurns(b *testing.B, floor, subject contender) {
	var wall, cpu [2][]float64
	for b.Loop() {
		for i, c := range []contender{floor, subject} {
			var stderr bytes.Buffer
			cmd := c.command()
			cmd.Stderr = &stderr
			start := time.Now()
			if _ = cmd.Run(); cmd.ProcessState.ExitCode() != c.code {
				b.Fatalf("%s: %v: %s", cmd.Args, cmd.ProcessState, &stderr)
			}
			wall[i] = append(wall[i], time.Since(start).Seconds())
			cpu[i] = append(cpu[i], (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds())
		}
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(median(wall[0])*1000, floor.name+"-ms")
	b.ReportMetric(median(wall[1])*1000, subject.name+"-ms")
	b.ReportMetric(median(wall[1])/median(wall[0]), "ratio")
	b.ReportMetric(median(cpu[1])/median(cpu[0]), "cpu-ratio")
}

func (m *machine) contender(name, command string, code int) contender {
	return contender{name, func() *exec.Cmd { return m.command("", command) }, code}
}

// BenchmarkListAgainstAge compares listing 1,000 accounts with only decrypting their vault.
func BenchmarkListAgainstAge(b *testing.B) {
	age, m := need(b, "age"), scanned(b, 1000)
	check(b, os.WriteFile(m.path("key.txt"), []byte(m.run("", "recovery-key")), 0o600))
	takeTurns(b, contender{name: "age", command: func() *exec.Cmd {
		return exec.Command(age, "-d", "-i", m.path("key.txt"), m.path("data", "vault.age"))
	}}, m.contender("list", "list", 0))
}

// BenchmarkImportAgainstList compares importing 10,000 generated passwords into a new vault with listing them.
func BenchmarkImportAgainstList(b *testing.B) {
	m, csv := newMachine(b), generatedExport(10_000)
	m.run(csv, "import", "-")
	takeTurns(b, m.contender("list", "list", 0), contender{name: "import", command: func() *exec.Cmd {
		check(b, os.RemoveAll(m.path("data")))
		return m.command(csv, "import", "-")
	}})
}

// BenchmarkTenfold compares 100,000 accounts with 10,000.
func BenchmarkTenfold(b *testing.B) {
	small, large := scanned(b, 10_000), scanned(b, 100_000)
	for command, code := range map[string]int{"list": 0, "audit": 4} {
		b.Run(command, func(b *testing.B) {
			takeTurns(b, small.contender("10k", command, code), large.contender("100k", command, code))
			_, peak := cost(b, large.command("", command), code)
			b.ReportMetric(peak, "100k-MB")
		})
	}
}
