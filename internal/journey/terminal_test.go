//go:build linux

package journey

import (
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"keyturn/internal/testkit/testenv"
)

// terminal is keyturn in a tmux of its own, at 80x24.
type terminal struct {
	*machine
	socket string
}

func (m *machine) launch(args ...string) *terminal {
	need(m.t, "tmux")
	dir, err := os.MkdirTemp("", "tmux") // a socket's path must be short
	check(m.t, err)
	term := &terminal{m, filepath.Join(dir, "s")}
	m.t.Cleanup(func() {
		_ = exec.Command("tmux", "-S", term.socket, "kill-server").Run()
		_ = os.RemoveAll(dir)
	})
	const script = `sh -c 'echo $$ >pid; exec "$@"' - "$@"; echo "exit code $?"; stty -a | grep -q ' icanon' && echo terminal restored; exec cat`
	term.tmux(append([]string{"-u", "-f", os.DevNull, "new-session", "-d", "-x", "80", "-y", "24", "sh", "-c", "trap : INT; " + script, "-", m.keyturn}, args...)...)
	return term
}

func (t *terminal) tmux(args ...string) string {
	t.t.Helper()
	cmd := exec.Command("tmux", append([]string{"-S", t.socket}, args...)...)
	cmd.Dir, cmd.Env = t.dir, t.env
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.t.Fatalf("tmux %s: %v: %s", args, err, out)
	}
	return string(out)
}

func (t *terminal) screen() string { return t.tmux("capture-pane", "-p") }

func (t *terminal) until(what string, holds func() bool) *terminal {
	t.t.Helper()
	if !eventually(holds) {
		t.t.Fatalf("never saw %s in\n%s", what, t.screen())
	}
	return t
}

// see waits for text, wherever the lines break.
func (t *terminal) see(text string) *terminal {
	t.t.Helper()
	return t.until(text, func() bool { return testenv.Shows(t.screen(), text) })
}

func (t *terminal) press(keys ...string) *terminal {
	t.tmux(append([]string{"send-keys"}, keys...)...)
	return t
}

// find searches the list afresh and leaves the cursor on the first match.
func (t *terminal) find(query string) *terminal {
	return t.see("[1 Logins]").press("/", "C-u", query).see("/ " + query + "▏").press("Enter").see("m all actions")
}

func (t *terminal) pid() int {
	pid, err := strconv.Atoi(strings.TrimSpace(t.read("pid")))
	check(t.t, err)
	return pid
}
