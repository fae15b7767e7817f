package vault

import (
	"os"
	"strings"
	"syscall"
	"testing"

	"keyturn/internal/hint"
)

type refusingDisk struct {
	osDisk
	errno syscall.Errno
}

func (d refusingDisk) Rename(from, to string) error {
	return &os.LinkError{Op: "rename", Old: from, New: to, Err: d.errno}
}

func TestAFailedSaveNamesItsCause(t *testing.T) {
	v, _ := withAccount(t, newConfig(t))
	for errno, want := range map[syscall.Errno]string{
		syscall.ENOSPC: "space", syscall.EDQUOT: "space", syscall.EROFS: "read-only", syscall.EACCES: "permissions",
		syscall.EIO: "failing", syscall.ENOENT: "has gone", syscall.EBUSY: "close any program", syscall.EXDEV: "local disk",
	} {
		v.cfg.Disk = refusingDisk{errno: errno}
		next := hint.Of(v.Update(func(*Contents) error { return nil }))
		if !strings.Contains(next, want) || want != "space" && strings.Contains(next, "space") {
			t.Errorf("%v: the hint is %q", errno, next)
		}
	}
}
