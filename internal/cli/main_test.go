package cli_test

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"keyturn/internal/cli"
	"keyturn/internal/desktop"
	"keyturn/internal/testkit/testenv"
	"keyturn/internal/web"
	"keyturn/vault"
)

// The scripts' keyturn keeps its keyring, clock, browser and clipboard in files, for them to inspect.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"keyturn": func() {
		work := os.Getenv("WORK")
		os.Exit(cli.Run(context.Background(), cli.Env{
			Stdin: os.Stdin, Stdout: os.Stdout, Stderr: os.Stderr, Getenv: os.Getenv, Version: "1.2.3",
			Clock: fileClock(filepath.Join(work, "clock")), Keyring: fileKeyring(filepath.Join(work, "keyring")),
			Browser: fileBrowser(filepath.Join(work, "opened")), Clipboard: &desktop.Clipboard{Board: fileBoard(filepath.Join(work, "copied"))},
		}, os.Args[1:]))
	}})
}

// fileClock is shared by processes: the file holds the time passed since testenv.Epoch.
type fileClock string

func (c fileClock) Now() time.Time {
	text, _ := os.ReadFile(string(c))
	passed, _ := time.ParseDuration(string(text))
	return testenv.Epoch.Add(passed)
}

func (c fileClock) Sleep(_ context.Context, d time.Duration) error {
	return os.WriteFile(string(c), []byte((c.Now().Sub(testenv.Epoch) + d).String()), 0o600)
}

type fileKeyring string

func (k fileKeyring) Get(string) (string, error) {
	if os.Getenv("KEYRING") == "none" {
		return "", vault.ErrNoKeyring
	}
	key, err := os.ReadFile(string(k))
	if errors.Is(err, fs.ErrNotExist) {
		err = vault.ErrNoKey
	}
	return string(key), err
}

func (k fileKeyring) Set(_, key string) error {
	if os.Getenv("KEYRING") == "none" {
		return vault.ErrNoKeyring
	}
	return os.WriteFile(string(k), []byte(key), 0o600)
}

// fileBrowser notes what it is asked to open, and allows any sign-in.
type fileBrowser string

func (fileBrowser) Available() bool { return true }

func (b fileBrowser) Open(address string) error {
	if network, err := web.FromEnvironment(os.Getenv); err == nil && strings.Contains(address, "/oauth/authorize") {
		go func() {
			if resp, err := network.Client().PostForm(address, nil); err == nil {
				_ = resp.Body.Close()
			}
		}()
	}
	return os.WriteFile(string(b), []byte(address+"\n"), 0o600)
}

// fileBoard logs every value, one on each line.
type fileBoard string

func (b fileBoard) Read() (string, error) {
	log, err := os.ReadFile(string(b))
	return strings.TrimSuffix(string(log), "\n"), err
}

func (b fileBoard) Write(text string) error {
	log, _ := os.ReadFile(string(b))
	return os.WriteFile(string(b), fmt.Appendln(log, text), 0o600)
}
