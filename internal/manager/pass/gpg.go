package pass

import (
	"context"
	"errors"
	"os"
	"slices"
	"strings"
	"sync"

	"keyturn/internal/hint"
	"keyturn/internal/manager"
	"keyturn/internal/manager/program"
	"keyturn/internal/plain"
)

// offlineOptions keeps gpg from looking for a missing key on the network.
const offlineOptions = " --auto-key-locate clear,local --no-auto-key-retrieve"

var errUnreadable = hint.New("gpg cannot decrypt the entry", `run "pass show" on it, which unlocks its key or says why, and sync again`)

// gpg decrypts without ever starting a pinentry, which could draw over the app.
type gpg struct {
	mu         sync.Mutex
	passphrase string
	// locked is the first by name of the files that have asked for a
	// passphrase, and key the key that it needs.
	locked, key string
	// accepted says of each key that was given the passphrase whether it took it.
	// One that did not is not tried again: a card allows only three tries.
	accepted map[string]bool
}

func (g *gpg) unlock(ctx context.Context, secret string) error {
	g.mu.Lock()
	defer g.mu.Unlock()
	err := errUnreadable
	if secret != "" {
		_, err = decryptWithPassphrase(ctx, g.locked, secret)
	}
	if errors.Is(err, errUnreadable) {
		_, owner, _ := strings.Cut(g.key, " ")
		return hint.Also(hint.New("that does not unlock the key of "+plain.Text(owner), "check the passphrase"), manager.ErrWrongSecret)
	} else if err == nil {
		g.passphrase, g.accepted = secret, map[string]bool{g.key: true}
	}
	return err
}

func (g *gpg) decrypt(ctx context.Context, file string) (string, error) {
	text, key, err := decryptWithAgent(ctx, file, "")
	if !errors.Is(err, manager.ErrLocked) {
		return text, err
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.passphrase == "" {
		if g.locked == "" || file < g.locked {
			g.locked, g.key = file, key
		}
		return "", err
	}
	accepted, tried := g.accepted[key]
	if tried && !accepted {
		return "", errUnreadable
	}
	text, err = decryptWithPassphrase(ctx, file, g.passphrase)
	if !tried && ctx.Err() == nil {
		g.accepted[key] = err == nil
	}
	return text, err
}

// decryptWithAgent decrypts a file, or stdin for "-", with what the agent remembers. With
// ErrLocked it returns the id and owner of the key that wants a passphrase.
func decryptWithAgent(ctx context.Context, file, stdin string) (text, key string, err error) {
	text, err = runGPG(ctx, stdin, "--pinentry-mode=loopback", "--decrypt", "--", file)
	if strings.HasPrefix(status(err, "ERROR"), "set_pinentry_mode") { // the agent allows no loopback
		text, err = runGPG(ctx, stdin, "--pinentry-mode=error", "--decrypt", "--", file)
	}
	if status(err, "NEED_PASSPHRASE") != "" {
		return "", status(err, "USERID_HINT"), manager.ErrLocked
	}
	return text, "", asUnreadable(err)
}

// decryptWithPassphrase is for a file that has asked for a passphrase.
func decryptWithPassphrase(ctx context.Context, file, passphrase string) (string, error) {
	text, err := runGPG(ctx, passphrase+"\n", "--pinentry-mode=loopback", "--passphrase-fd=0", "--decrypt", "--", file)
	return text, asUnreadable(err)
}

func asUnreadable(err error) error {
	if _, failed := errors.AsType[*program.Failure](err); failed {
		return errUnreadable
	}
	return err
}

// status returns the rest of the status line with that keyword, from a run that failed.
func status(err error, keyword string) string {
	failure, ok := errors.AsType[*program.Failure](err)
	if !ok {
		return ""
	}
	_, rest, _ := strings.Cut(failure.Stderr, "[GNUPG:] "+keyword+" ")
	rest, _, _ = strings.Cut(rest, "\n")
	return strings.TrimSpace(rest)
}

func runGPG(ctx context.Context, stdin string, args ...string) (string, error) {
	name, err := program.Find("gpg2", "gpg") // as pass chooses
	if err != nil {
		return "", hint.New("gpg is not installed", "install GnuPG, and put it on PATH")
	}
	args = slices.Concat(strings.Fields(gpgOptions()), []string{"--quiet", "--batch", "--status-fd=2"}, args)
	out, err := program.Call{Program: name, Args: args, Stdin: stdin}.Run(ctx)
	return string(out), err
}

func gpgOptions() string { return os.Getenv("PASSWORD_STORE_GPG_OPTS") + offlineOptions }
