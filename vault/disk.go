package vault

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"syscall"

	"keyturn/internal/disk"
	"keyturn/internal/hint"
)

// Disk does the two steps of an atomic write. Each is durable once it returns.
type Disk interface {
	// Write creates path, which does not exist, with mode 0600.
	Write(path string, data []byte) error
	Rename(from, to string) error
}

// replace swaps in a whole file or leaves the old one. Call it under the
// lock, which is what makes a fixed temporary name safe.
func (cfg Config) replace(name string, data []byte) error {
	writer := cfg.Disk
	if writer == nil {
		writer = osDisk{}
	}
	temp := cfg.path("write.tmp")
	_ = os.Remove(temp) // left by a crash, if it exists
	err := writer.Write(temp, data)
	if err == nil {
		err = writer.Rename(temp, cfg.path(name))
	}
	if err != nil {
		_ = os.Remove(temp)
		return hint.With(fmt.Errorf("save the vault: %w", err), remedy(err)+"; what was saved before is intact")
	}
	return nil
}

type osDisk struct{}

func (osDisk) Write(path string, data []byte) error {
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	if _, err = f.Write(data); err == nil {
		err = disk.Flush(f)
	}
	return errors.Join(err, f.Close())
}

// remedy gives the next step after the data folder has refused something.
func remedy(err error) string {
	switch {
	case diskFull(err):
		return "the disk or your quota is full: free some space"
	case errors.Is(err, syscall.EROFS):
		return "the disk is read-only: remount it, or copy the data folder and set KEYTURN_HOME to the copy"
	case inUse(err):
		return "close any program that has the data folder's files open, and check that you may write to them"
	case errors.Is(err, fs.ErrPermission):
		return "make the data folder writable: check its owner and permissions"
	case errors.Is(err, fs.ErrNotExist):
		return "the data folder has gone: put it back, or mount its disk"
	case errors.Is(err, syscall.EIO):
		return "the disk or its connection is failing: copy the data folder to a sound one, and set KEYTURN_HOME to the copy"
	}
	return "try again; if it persists, copy the data folder to a local disk and set KEYTURN_HOME to the copy"
}
