package vault

import (
	"errors"
	"fmt"
	"os/exec"
	"strings"
	"sync"
	"time"

	"github.com/zalando/go-keyring"

	"keyturn/internal/hint"
)

var (
	// ErrNoKeyring reports a system or session that has no keyring.
	ErrNoKeyring = errors.New("no OS keyring is available")
	// ErrLocked reports a keyring that is locked or does not answer.
	ErrLocked = errors.New("the OS keyring is locked")
)

// Keyring stores one key for each vault id.
type Keyring interface {
	// Get returns ErrNoKey if it has no entry for id.
	Get(id string) (string, error)
	Set(id, key string) error
}

// SystemKeyring is the OS keyring, under the service name "keyturn".
type SystemKeyring struct {
	// Timeout bounds each call. Zero means two minutes, enough for an unlock prompt.
	Timeout time.Duration
}

const keyringService = "keyturn"

// keyringCalls serialises go-keyring, whose calls share one bus connection.
var keyringCalls sync.Mutex

// Get implements Keyring.
func (k SystemKeyring) Get(id string) (string, error) {
	return k.call(func() (string, error) { return keyring.Get(keyringService, id) })
}

// Set implements Keyring.
func (k SystemKeyring) Set(id, key string) error {
	_, err := k.call(func() (string, error) { return "", keyring.Set(keyringService, id, key) })
	return err
}

// Delete removes the entry for id.
func (k SystemKeyring) Delete(id string) error {
	_, err := k.call(func() (string, error) { return "", keyring.Delete(keyringService, id) })
	return err
}

// call adds the deadline that go-keyring lacks.
func (k SystemKeyring) call(f func() (string, error)) (string, error) {
	type result struct {
		text string
		err  error
	}
	done := make(chan result, 1)
	go func() {
		keyringCalls.Lock()
		defer keyringCalls.Unlock()
		if err := requireBus(); err != nil {
			done <- result{err: err}
			return
		}
		text, err := f()
		done <- result{text, explainKeyring(err)}
	}()
	timeout := k.Timeout
	if timeout == 0 {
		timeout = 2 * time.Minute
	}
	select {
	case r := <-done:
		return r.text, r.err
	case <-time.After(timeout):
		return "", hint.With(fmt.Errorf("%w or frozen: no answer in %s", ErrLocked, timeout),
			"answer its unlock prompt, or restart the keyring program, and try again")
	}
}

func explainKeyring(err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, keyring.ErrNotFound):
		return ErrNoKey
	case errors.Is(err, keyring.ErrUnsupportedPlatform), errors.Is(err, exec.ErrNotFound):
		return ErrNoKeyring
	case strings.Contains(err.Error(), "org.freedesktop.secrets"):
		return fmt.Errorf("%w: no program offers the Secret Service", ErrNoKeyring)
	}
	return hint.With(fmt.Errorf("%w or refused access: %w", ErrLocked, err), "unlock it (or create a default keyring) and try again")
}
