// Package desktop reaches the user's browser and clipboard.
package desktop

import (
	"errors"
	"fmt"
	"net/url"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/pkg/browser"
)

// ErrNoBrowser reports a session in which no page can be opened, such as SSH.
var ErrNoBrowser = errors.New("there is no browser here")

// Opener is a browser, or a stand-in for one.
type Opener interface {
	Available() bool
	Open(address string) error
}

// Browser opens pages with $BROWSER, or else the desktop's default.
type Browser struct{ Getenv func(string) string }

// Available reports whether Open has anything to try.
func (b Browser) Available() bool { return b.command("") != nil || hasDisplay(b.Getenv) }

var silence sync.Once

// Open starts a browser on an http or https address and does not wait for it.
func (b Browser) Open(address string) error {
	u, err := url.Parse(address)
	if err != nil || u.Host == "" || (u.Scheme != "https" && u.Scheme != "http") {
		return errors.New("only web addresses are opened")
	}
	// net/url leaves a query as it came, and some openers are shell scripts.
	address = strings.NewReplacer(" ", "%20", `"`, "%22", "'", "%27", "`", "%60", `\`, "%5C").Replace(u.String())

	run := func() error { return browser.OpenURL(address) }
	if argv := b.command(address); argv != nil {
		run = exec.Command(argv[0], argv[1:]...).Run
	} else if !hasDisplay(b.Getenv) {
		return ErrNoBrowser
	}
	// With a writer for its output, pkg/browser would wait until the browser closes.
	silence.Do(func() { browser.Stdout, browser.Stderr = nil, nil })

	done := make(chan error, 1)
	go func() { done <- run() }()
	select {
	case err := <-done:
		if err != nil {
			return fmt.Errorf("the browser did not start: %w", err)
		}
	case <-time.After(time.Second): // it is the browser itself, and still running
	}
	return nil
}

// textBrowsers are skipped, as they would draw on the terminal that keyturn is using.
var textBrowsers = []string{"lynx", "links", "links2", "elinks", "w3m", "www-browser"}

// command returns the first usable entry of $BROWSER, with address in place
// of %s or at the end. No shell is involved.
func (b Browser) command(address string) []string {
	for _, entry := range filepath.SplitList(b.Getenv("BROWSER")) {
		argv := strings.Fields(entry)
		if _, err := exec.LookPath(entry); err == nil {
			argv = []string{entry} // a path with spaces
		}
		if len(argv) == 0 || slices.Contains(textBrowsers, filepath.Base(argv[0])) {
			continue
		}
		if _, err := exec.LookPath(argv[0]); err != nil {
			continue
		}
		if !strings.Contains(entry, "%s") {
			return append(argv, address)
		}
		for i := 1; i < len(argv); i++ {
			argv[i] = strings.ReplaceAll(argv[i], "%s", address)
		}
		return argv
	}
	return nil
}

func hasDisplay(getenv func(string) string) bool {
	if runtime.GOOS == "darwin" || runtime.GOOS == "windows" {
		return getenv("SSH_CONNECTION") == ""
	}
	return getenv("DISPLAY") != "" || getenv("WAYLAND_DISPLAY") != ""
}
