package sitedata

import (
	"errors"
	"os"
	"syscall"
	"testing"

	"keyturn/internal/testkit/testenv"
)

// Neither device can be synced: both answer EINVAL.
func TestTheCacheIsWrittenWhereItCannotBeSynced(t *testing.T) {
	for device, want := range map[string]error{"/dev/null": nil, "/dev/full": syscall.ENOSPC} {
		f, err := os.OpenFile(device, os.O_WRONLY, 0)
		testenv.Check(t, err)
		if err := new(cache).write(f); !errors.Is(err, want) {
			t.Errorf("%s: %v, want %v", device, err, want)
		}
		testenv.Check(t, f.Close())
	}
}
