package desktop

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"keyturn/internal/testkit/testenv"
)

func TestClipboardIsClearedOnlyIfItHoldsOurValue(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		board := &testenv.Board{}
		c := Clipboard{Board: board, Keep: ClearAfter}
		holdsAfter := func(d time.Duration, want string) {
			t.Helper()
			time.Sleep(d)
			if got, _ := board.Read(); got != want {
				t.Errorf("the clipboard holds %q, want %q", got, want)
			}
		}
		_, _ = c.Copy("first")
		holdsAfter(30*time.Second, "first")
		_, _ = c.Copy("second")
		holdsAfter(44*time.Second, "second")
		holdsAfter(2*time.Second, "")

		_, _ = c.Copy("third")
		_ = board.Write("the user's own")
		holdsAfter(time.Minute, "the user's own")
	})
}

func TestTerminalCopyIsNotClaimedToWork(t *testing.T) {
	var terminal strings.Builder
	certain, err := (&Clipboard{Terminal: &terminal}).Copy("hi")
	if certain || err != nil || terminal.String() != "\x1b]52;c;aGk=\a" {
		t.Errorf("got %v, %v, %q", certain, err, terminal.String())
	}
	if _, err := new(Clipboard).Copy("hi"); !errors.Is(err, ErrNoClipboard) {
		t.Errorf("with nothing to copy to: %v", err)
	}
}

func TestBrowserGetsOneWebAddress(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the stand-in browser is a shell script")
	}
	script := filepath.Join(t.TempDir(), "browser")
	if err := os.WriteFile(script, []byte("#!/bin/sh\nprintf '%s|' \"$@\" >\"$0.args\"\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	env := map[string]string{"BROWSER": "no-such-browser:" + script + " --new %s", "SSH_CONNECTION": "yes"}
	b := Browser{func(name string) string { return env[name] }}
	// A bubble's clock stands still while a program runs, so Open waits for its end.
	synctest.Test(t, func(t *testing.T) { testenv.Check(t, b.Open("https://a.example/x?q=`id` 'b'")) })
	if args, _ := os.ReadFile(script + ".args"); string(args) != "--new|https://a.example/x?q=%60id%60%20%27b%27|" {
		t.Errorf("the browser got %q", args)
	}
	for _, address := range []string{"file:///etc/passwd", "--help", "javascript:alert(1)"} {
		if b.Open(address) == nil {
			t.Errorf("%q was opened", address)
		}
	}
	delete(env, "BROWSER")
	if err := b.Open("https://a.example"); !errors.Is(err, ErrNoBrowser) || b.Available() {
		t.Errorf("over SSH: %v", err)
	}
}

func TestEachCopyGetsItsFullTime(t *testing.T) {
	file := ticketFile(filepath.Join(t.TempDir(), "tickets"))
	synctest.Test(t, func(t *testing.T) {
		board := &testenv.Board{}
		app, command := &Clipboard{Board: board, Keep: ClearAfter, ticketFile: file}, &Clipboard{Board: board, Keep: ClearAfter, ticketFile: file}
		for _, c := range []*Clipboard{app, app, command, app} {
			_, _ = c.Copy("same")
			time.Sleep(ClearAfter - time.Second)
			if got, _ := board.Read(); got != "same" || c.Left() != time.Second {
				t.Fatalf("the clipboard holds %q, with %v left", got, c.Left())
			}
		}
		time.Sleep(2 * time.Second)
		if got, _ := board.Read(); got != "" || app.Left() != 0 {
			t.Errorf("in the end the clipboard holds %q, with %v left", got, app.Left())
		}
	})
}
