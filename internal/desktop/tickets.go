package desktop

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/gofrs/flock"
)

// ticketFile is a file in which the processes that share a clipboard note whose
// copy is the latest. It holds a random ticket, and nothing about the copy.
// Where it is "" or cannot be used, a copy is cleared early rather than never.
type ticketFile string

func sessionTicketFile(getenv func(string) string) ticketFile {
	dir := getenv("XDG_RUNTIME_DIR")
	if dir == "" {
		dir, _ = os.UserCacheDir() // "" if there is none
	}
	if !filepath.IsAbs(dir) {
		return ""
	}
	machine, _ := os.Hostname() // machines may share a home folder
	session := sha256.Sum256([]byte(strings.Join([]string{machine, getenv("DISPLAY"), getenv("WAYLAND_DISPLAY")}, "\n")))
	return ticketFile(filepath.Join(dir, "keyturn", fmt.Sprintf("clipboard-%x", session[:6])))
}

// lock keeps other processes off the clipboard, so that none copies between
// this one's reading it and clearing it.
func (r ticketFile) lock() (unlock func()) {
	if r == "" || os.MkdirAll(filepath.Dir(string(r)), 0o700) != nil {
		return func() {}
	}
	ctx, cancel := context.WithTimeout(context.Background(), clipboardTimeout)
	defer cancel()
	lock := flock.New(string(r) + ".lock")
	_, _ = lock.TryLockContext(ctx, 10*time.Millisecond)
	return func() { _ = lock.Close() }
}

// newTicket records a new copy, and returns its ticket or "".
func (r ticketFile) newTicket() string {
	ticket := rand.Text()
	if os.WriteFile(string(r), []byte(ticket), 0o600) != nil {
		return ""
	}
	return ticket
}

// superseded reports whether another copy has been recorded since ticket's.
func (r ticketFile) superseded(ticket string) bool {
	latest, _ := os.ReadFile(string(r))
	return ticket != "" && len(latest) == len(ticket) && string(latest) != ticket
}
