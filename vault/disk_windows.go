package vault

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"time"

	"golang.org/x/sys/windows"
)

// Rename writes through, since Windows cannot sync a folder. It is refused
// while a reader has the file open, so it tries for two seconds.
func (osDisk) Rename(from, to string) error {
	source, err := longPath(from)
	if err != nil {
		return err
	}
	target, err := longPath(to)
	if err != nil {
		return err
	}
	for tries := 0; ; tries++ {
		err := windows.MoveFileEx(source, target, windows.MOVEFILE_REPLACE_EXISTING|windows.MOVEFILE_WRITE_THROUGH)
		if err == nil {
			return nil
		}
		err = &os.LinkError{Op: "rename", Old: from, New: to, Err: err}
		if !inUse(err) || tries == 40 {
			return err
		}
		time.Sleep(50 * time.Millisecond)
	}
}

// longPath lifts the limit of 260 characters, as package os does for its own calls.
func longPath(path string) (*uint16, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	if share, unc := strings.CutPrefix(path, `\\`); !unc {
		path = `\\?\` + path
	} else if !strings.HasPrefix(share, `?\`) && !strings.HasPrefix(share, `.\`) {
		path = `\\?\UNC\` + share
	}
	return windows.UTF16PtrFromString(path)
}

func diskFull(err error) bool {
	return errors.Is(err, windows.ERROR_DISK_FULL) || errors.Is(err, windows.ERROR_HANDLE_DISK_FULL) ||
		errors.Is(err, windows.ERROR_DISK_QUOTA_EXCEEDED)
}

// inUse includes "access denied" from a rename, which is how an open target is reported.
func inUse(err error) bool {
	_, renaming := errors.AsType[*os.LinkError](err)
	renameDenied := renaming && errors.Is(err, windows.ERROR_ACCESS_DENIED)
	return renameDenied || errors.Is(err, windows.ERROR_SHARING_VIOLATION)
}
