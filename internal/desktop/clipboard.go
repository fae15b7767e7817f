package desktop

import (
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"sync"
	"sync/atomic"
	"time"
)

// ClearAfter is how long a copied value stays on the clipboard by default.
const ClearAfter = 45 * time.Second

// ErrNoClipboard reports a session with neither a clipboard nor a terminal.
var ErrNoClipboard = errors.New("there is no clipboard here")

// Clipboard copies text and clears it later.
type Clipboard struct {
	// Board is tried first, then Terminal by OSC 52. Either may be nil.
	Board    Board
	Terminal io.Writer
	// Keep is how long a value stays on Board.
	Keep time.Duration

	ticketFile ticketFile
	// mu is held while Board is in use, which can take seconds.
	mu   sync.Mutex
	last atomic.Pointer[copied]
}

// copied is a value that is yet to be cleared.
type copied struct {
	text, ticket string
	until        time.Time
}

// SystemClipboard returns the desktop's clipboard. Its Board is nil if there is none.
func SystemClipboard(getenv func(string) string) *Clipboard {
	return &Clipboard{Board: systemBoard(getenv), Keep: ClearAfter, ticketFile: sessionTicketFile(getenv)}
}

// Copy puts text on the clipboard. certain is false when it could only be
// handed to the terminal, which does not say whether it took it; such a copy
// cannot be read back, so it is never cleared.
func (c *Clipboard) Copy(text string) (certain bool, err error) {
	if c.Board != nil && c.write(text) {
		return true, nil
	}
	if c.Terminal == nil {
		return false, ErrNoClipboard
	}
	_, err = fmt.Fprintf(c.Terminal, "\x1b]52;c;%s\a", base64.StdEncoding.EncodeToString([]byte(text)))
	return false, err
}

func (c *Clipboard) write(text string) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	unlock := c.ticketFile.lock()
	defer unlock()
	if c.Board.Write(text) != nil {
		return false
	}
	this := &copied{text, c.ticketFile.newTicket(), time.Now().Add(c.Keep)}
	c.last.Store(this)
	time.AfterFunc(c.Keep, func() { c.clearCopy(this) })
	return true
}

// Left returns the time until the last copy is cleared, or 0 if none is
// waiting for that. It never blocks.
func (c *Clipboard) Left() time.Duration {
	if last := c.last.Load(); last != nil {
		return max(0, time.Until(last.until))
	}
	return 0
}

// Clear empties the clipboard if it still holds what Copy put there.
func (c *Clipboard) Clear() { c.clearCopy(nil) }

// clearCopy clears the last copy, unless only is set and is an earlier one. A
// later copy by another process is left to that process, even of the same text.
func (c *Clipboard) clearCopy(only *copied) {
	c.mu.Lock()
	defer c.mu.Unlock()
	last := c.last.Load()
	copiedAgain := only != nil && only != last
	if last == nil || copiedAgain {
		return
	}
	c.last.Store(nil)
	unlock := c.ticketFile.lock()
	defer unlock()
	if c.ticketFile.superseded(last.ticket) {
		return
	}
	if held, err := c.Board.Read(); err == nil && held == last.text {
		_ = c.Board.Write("") // nothing more can be done about a failure
	}
}
