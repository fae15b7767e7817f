package cli

import (
	"os"

	"golang.org/x/sys/windows"
)

// dropTypeAhead discards what has been typed and not yet read.
func dropTypeAhead(terminal *os.File) error {
	return windows.FlushConsoleInputBuffer(windows.Handle(terminal.Fd()))
}
