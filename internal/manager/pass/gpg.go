package pass

import (
	"context"
	"errors"
	"os"
	"strings"
	"sync"

	"keyturn/internal/hint"
	"keyturn/internal/manager"
	"keyturn/internal/manager/program"
)

var errUnreadable = hint.New("gpg cannot decrypt the entry", `see what "pass show" says of it`)

// gpg decrypts without ever starting a pinentry, which could draw over the app.
type gpg struct {
	mu         sync.Mutex
	passphrase string
	// locked is the file that last asked for a passphrase. refused is set once
	// the passphrase has failed on a second key: a card allows only three tries.
	locked  string
	refused bool
}

func (g *gpg) unlock(ctx context.Context, secret string) error {
	g.mu.Lock()
	defer g.mu.Unlock()
	if secret == "" {
		return manager.ErrWrongSecret
	}
	_, err := run(ctx, g.locked, secret)
	if errors.Is(err, manager.ErrLocked) {
		return manager.ErrWrongSecret
	} else if err == nil {
		g.passphrase, g.refused = secret, false
	}
	return err
}

func (g *gpg) decrypt(ctx context.Context, file string) (string, error) {
	text, err := run(ctx, file, "")
	if !errors.Is(err, manager.ErrLocked) {
		return text, err
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.passphrase == "" {
		g.locked = file
		return "", err
	}
	if !g.refused {
		text, err = run(ctx, file, g.passphrase)
		g.refused = errors.Is(err, manager.ErrLocked)
	}
	if g.refused {
		return "", errUnreadable
	}
	return text, err
}

// run decrypts with passphrase, or else with what the agent remembers. Give it a
// passphrase only for a file that has asked for one.
func run(ctx context.Context, file, passphrase string) (string, error) {
	name, err := program.Find("gpg2", "gpg") // as pass chooses
	if err != nil {
		return "", hint.New("gpg is not installed", "install GnuPG, and put it on PATH")
	}
	call := program.Call{Program: name, Args: append(strings.Fields(os.Getenv("PASSWORD_STORE_GPG_OPTS")), "--quiet", "--batch", "--status-fd=2", "--pinentry-mode=loopback")}
	if passphrase != "" {
		call.Args, call.Stdin = append(call.Args, "--passphrase-fd=0"), passphrase+"\n"
	}
	call.Args = append(call.Args, "--decrypt", "--", file)
	text, err := call.Run(ctx)
	_, failed := errors.AsType[*program.Failure](err)
	switch {
	case program.Said(err, "[GNUPG:] NEED_PASSPHRASE"), failed && passphrase != "":
		return "", manager.ErrLocked
	case failed:
		return "", errUnreadable
	}
	return string(text), err
}
