//go:build !windows

package program

import (
	"os/exec"
	"syscall"
)

// detach gives the program a session of its own. To stop it is to ask all of
// that session to end: pass is a script, and git drops its locks only if asked.
func detach(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	cmd.Cancel = func() error {
		_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGTERM) // fails only if all have ended
		return nil
	}
}
