package browser

import (
	"fmt"
	"os"
	"os/exec"
	"syscall"
)

// connect gives the browser its pipes, as inherited handles.
func connect(cmd *exec.Cmd, in, out *os.File, _ *profile) {
	handles := []syscall.Handle{syscall.Handle(in.Fd()), syscall.Handle(out.Fd())}
	for _, h := range handles {
		_ = syscall.SetHandleInformation(h, syscall.HANDLE_FLAG_INHERIT, syscall.HANDLE_FLAG_INHERIT) // Start reports a handle that is not inherited
	}
	cmd.SysProcAttr = &syscall.SysProcAttr{AdditionalInheritedHandles: handles}
	cmd.Args = append(cmd.Args, fmt.Sprintf("--remote-debugging-io-pipes=%d,%d", handles[0], handles[1]))
}

func kill(process *os.Process) {
	_ = process.Kill() // most often it has ended
}

// watcher does nothing here: the next launch sweeps up after a crash.
type watcher struct{}

func watch(string) *watcher { return nil }

func (*watcher) release() {}
