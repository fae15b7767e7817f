//go:build unix && !linux

package cli

import (
	"os"

	"golang.org/x/sys/unix"
)

// dropTypeAhead discards what has been typed and not yet read.
func dropTypeAhead(terminal *os.File) error {
	return unix.IoctlSetPointerInt(int(terminal.Fd()), unix.TIOCFLUSH, unix.TCIFLUSH)
}
