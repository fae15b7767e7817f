//go:build !windows

package program

import (
	"context"
	"strings"
	"testing"

	"keyturn/internal/hint"
)

func TestRun(t *testing.T) {
	long := strings.Repeat("x", 1<<20)
	if out, err := (Call{Program: "cat", Stdin: long}).Run(t.Context()); err != nil || string(out) != long {
		t.Errorf("got %d bytes, %v", len(out), err)
	}
	_, err := Call{Program: "sh", Args: []string{"-c", `cat >&2; exit 1`}, Stdin: "bad \x1b[2Js3cret\n    at main (bw.js:1)\n", Secrets: []string{"s3cret"}}.Run(t.Context())
	if err == nil || err.Error() != "sh failed: bad …" {
		t.Errorf("got %q", err)
	}
	_, err = Call{Program: "sh", Args: []string{"-c", `echo Invalid master password >&2; exit 1`}, Secrets: []string{"password"}}.Run(t.Context())
	if !StderrHas(err, "master password") {
		t.Errorf("a secret that is a common word hid the reason: %q", err)
	}
	if _, err := (Call{Program: "no-such-program"}).Run(t.Context()); hint.Of(err) == "" {
		t.Errorf("got %v", err)
	}
}

// cancelled ends as soon as a program has been allowed to start.
type cancelled struct {
	context.Context
	cancel func()
}

func (c cancelled) Err() error {
	defer c.cancel()
	return c.Context.Err()
}

func TestAWriteOutlastsItsContext(t *testing.T) {
	for _, writes := range []bool{true, false} {
		ctx, cancel := context.WithCancel(t.Context())
		if _, err := (Call{Program: "true", Writes: writes}).Run(cancelled{ctx, cancel}); (err == nil) != writes {
			t.Errorf("writes %v: got %v", writes, err)
		}
	}
}
