//go:build !windows

package vault

import (
	"errors"
	"os"
	"path/filepath"
	"syscall"

	"keyturn/internal/disk"
)

func (osDisk) Rename(from, to string) error {
	if err := os.Rename(from, to); err != nil {
		return err
	}
	dir, err := os.Open(filepath.Dir(to))
	if err != nil {
		return err
	}
	return errors.Join(disk.Flush(dir), dir.Close())
}

func diskFull(err error) bool {
	return errors.Is(err, syscall.ENOSPC) || errors.Is(err, syscall.EDQUOT)
}

func inUse(err error) bool { return errors.Is(err, syscall.EBUSY) }
