//go:build unix

package browser

import (
	"os"
	"os/exec"
	"syscall"
)

// connect gives the browser its pipes. Its own session keeps it off our
// terminal, and lets kill reach all its processes.
func connect(cmd *exec.Cmd, in, out *os.File, p *profile) {
	cmd.ExtraFiles = []*os.File{in, out}
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	if p.watcher != nil {
		cmd.Stdout = p.watcher.alive
	}
}

func kill(process *os.Process) {
	_ = syscall.Kill(-process.Pid, syscall.SIGKILL) // most often nothing is left
}

// watcher is a shell that removes a folder once every process that holds
// alive has ended: this one, and all of the browser's.
type watcher struct{ alive *os.File }

// watch returns nil if it cannot, which leaves the folder to sweep.
func watch(dir string) *watcher {
	end, alive, err := os.Pipe()
	if err != nil {
		return nil
	}
	defer closeAll(end)
	cmd := exec.Command("/bin/sh", "-c", `while read -r _; do :; done; exec /bin/rm -rf -- "$0"`, dir)
	cmd.Stdin, cmd.Env, cmd.SysProcAttr = end, []string{}, &syscall.SysProcAttr{Setsid: true}
	if err := cmd.Start(); err != nil {
		closeAll(alive)
		return nil
	}
	go func() { _ = cmd.Wait() }() // only to reap it
	return &watcher{alive}
}

func (w *watcher) release() {
	if w != nil {
		closeAll(w.alive)
	}
}
