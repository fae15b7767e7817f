// Package testenv holds what the tests of several packages share.
package testenv

import (
	"context"
	"encoding/pem"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"keyturn/internal/demo/loopback"
)

// Epoch is where a Clock starts.
var Epoch = time.Date(2026, 6, 1, 12, 0, 0, 0, time.UTC)

// Clock moves only when it is told to, or slept on.
type Clock struct {
	mu     sync.Mutex
	passed time.Duration
}

// Now returns the time.
func (c *Clock) Now() time.Time {
	c.mu.Lock()
	defer c.mu.Unlock()
	return Epoch.Add(c.passed)
}

// Advance moves the clock on.
func (c *Clock) Advance(d time.Duration) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.passed += d
}

// Sleep advances the clock and returns at once.
func (c *Clock) Sleep(ctx context.Context, d time.Duration) error {
	c.Advance(d)
	return ctx.Err()
}

// Check ends the test on an error.
func Check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Internet returns a loopback internet that ends with the test.
func Internet(t testing.TB) *loopback.Internet {
	n, err := loopback.Start()
	Check(t, err)
	t.Cleanup(func() { _ = n.Close() })
	return n
}

// Route returns the variables that send another process's requests to n, and
// nowhere else: a proxy on loopback, and n's certificate authority.
func Route(t testing.TB, n *loopback.Internet) []string {
	roots := filepath.Join(t.TempDir(), "roots.pem")
	Check(t, os.WriteFile(roots, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: n.Authority.Raw}), 0o600))
	return []string{"HTTPS_PROXY=http://" + n.Proxy, "HTTP_PROXY=http://" + n.Proxy, "SSL_CERT_FILE=" + roots}
}

// Board is a clipboard in memory.
type Board struct {
	mu   sync.Mutex
	text string
}

// Read implements desktop.Board.
func (b *Board) Read() (string, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text, nil
}

// Write implements desktop.Board.
func (b *Board) Write(text string) error {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.text = text
	return nil
}

// FixedKey is a vault.Keyring that holds one key under every id.
type FixedKey string

// Get implements vault.Keyring.
func (k FixedKey) Get(string) (string, error) { return string(k), nil }

// Set implements vault.Keyring, and keeps nothing.
func (FixedKey) Set(string, string) error { return nil }
