package disk

import (
	"errors"
	"io/fs"
	"os"
	"syscall"
	"testing"
)

type syncing struct{ err error }

func (s syncing) Sync() error { return &fs.PathError{Op: "sync", Path: "data", Err: s.err} }

func TestOnlyASyncThatCannotBeHadIsForgiven(t *testing.T) {
	dir, err := os.Open("/proc") // a real folder that answers EINVAL
	if err := errors.Join(err, Flush(dir), dir.Close()); err != nil {
		t.Error(err)
	}
	for errno, forgiven := range map[syscall.Errno]bool{
		syscall.EINVAL: true, syscall.ENOTSUP: true, syscall.ENOSYS: true, syscall.EIO: false, syscall.ENOSPC: false,
	} {
		if err := Flush(syncing{errno}); (err == nil) != forgiven {
			t.Errorf("%v gave %v", errno, err)
		}
	}
}
