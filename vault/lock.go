package vault

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"

	"keyturn/internal/hint"
)

// ErrBusy reports an account that someone else has claimed.
var ErrBusy = errors.New("another keyturn is working on this login")

// lockWait outlasts the slowest holder: one that waits on a keyring prompt.
const lockWait = 3 * time.Minute

func (cfg Config) lock() (unlock func(), err error) {
	ctx, cancel := context.WithTimeout(context.Background(), lockWait)
	defer cancel()
	l := flock.New(cfg.path(lockFile))
	_, err = l.TryLockContext(ctx, 5*time.Millisecond)
	if errors.Is(err, context.DeadlineExceeded) {
		return nil, hint.New("another keyturn has held the vault's lock for "+lockWait.String(), "close it and try again")
	}
	if err != nil {
		return nil, hint.With(fmt.Errorf("lock the vault: %w", err), remedy(err))
	}
	return func() { _ = l.Close() }, nil
}

// Claim reserves an account until release is called or the process ends.
// Hold it from Stage until the outcome is saved, so that nobody settles a
// change whose request is still on its way. It returns ErrBusy at once if the
// account is taken.
func (v *Vault) Claim(id string) (release func(), err error) {
	dir := v.cfg.path("claims")
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, hint.With(fmt.Errorf("claim the login: %w", err), remedy(err))
	}
	l := flock.New(filepath.Join(dir, fmt.Sprintf("%.12x", sha256.Sum256([]byte(id)))))
	locked, err := l.TryLock()
	if err != nil {
		return nil, hint.With(fmt.Errorf("claim the login: %w", err), remedy(err))
	}
	if !locked {
		return nil, hint.With(ErrBusy, "wait for it to finish, then try again")
	}
	return func() { _ = l.Close() }, nil
}
