// Package disk makes what was written outlast a power cut.
package disk

import (
	"errors"
	"syscall"
)

// Flush syncs a file or folder. It forgives a file system that cannot, as some
// network and FUSE ones cannot: refusing would leave no way to write at all.
func Flush(f interface{ Sync() error }) error {
	err := f.Sync()
	if errors.Is(err, syscall.EINVAL) || errors.Is(err, errors.ErrUnsupported) {
		return nil
	}
	return err
}
