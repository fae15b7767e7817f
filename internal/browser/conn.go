package browser

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"sync"
)

// ErrClosed reports that the window was closed, or that the browser has gone.
var ErrClosed = errors.New("the browser window was closed")

// object is the parameters of a command.
type object map[string]any

// message is a reply or an event. Messages hold passwords: never log one.
type message struct {
	ID             int
	Method         string
	SessionID      string
	Params, Result json.RawMessage
	Error          *protocolError
}

// protocolError is the browser's refusal of a command, most often because its page has gone.
type protocolError struct{ Message string }

func (e *protocolError) Error() string { return "the browser said: " + e.Message }

func isProtocolError(err error) bool { return errors.As(err, new(*protocolError)) }

// pendingCall is a command whose reply is awaited.
type pendingCall struct {
	session string
	reply   chan message
}

// conn speaks the DevTools protocol: JSON messages that end in NUL.
type conn struct {
	// lost is closed when the browser stops answering for good.
	lost chan struct{}

	writing sync.Mutex
	w       io.Writer

	mu      sync.Mutex
	lastID  int
	pending map[int]pendingCall
}

func newConn(w io.Writer) *conn {
	return &conn{w: w, lost: make(chan struct{}), pending: map[int]pendingCall{}}
}

// listen delivers replies, and gives events to handle, which must not wait for a reply.
func (c *conn) listen(r io.Reader, handle func(message)) {
	defer close(c.lost)
	in := bufio.NewReaderSize(r, 1<<16)
	for {
		data, err := in.ReadBytes(0)
		if err != nil {
			return
		}
		var m message
		err = json.Unmarshal(data[:len(data)-1], &m)
		if err != nil {
			continue
		}
		if m.Method != "" {
			handle(m)
			continue
		}
		waiting, found := c.take(m.ID)
		if found {
			waiting.reply <- m
		}
	}
}

// take ends the wait for a reply, and returns who was waiting.
func (c *conn) take(id int) (pendingCall, bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	waiting, found := c.pending[id]
	delete(c.pending, id)
	return waiting, found
}

// abandon fails the calls to a target that has gone, which the browser never answers.
func (c *conn) abandon(session string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for id, waiting := range c.pending {
		if waiting.session == session {
			delete(c.pending, id)
			waiting.reply <- message{Error: &protocolError{"the page has gone"}}
		}
	}
}

func (c *conn) write(id int, session, method string, params object) {
	command := object{"id": id, "method": method}
	if params != nil {
		command["params"] = params
	}
	if session != "" {
		command["sessionId"] = session
	}
	data, _ := json.Marshal(command) // it holds only plain data
	c.writing.Lock()
	defer c.writing.Unlock()
	_, _ = c.w.Write(append(data, 0)) // listen notices a broken pipe
}

func (c *conn) nextID() int {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.lastID++
	return c.lastID
}

// send gives a command without waiting. Commands are carried out in order.
func (c *conn) send(session, method string, params object) {
	c.write(c.nextID(), session, method, params)
}

// call gives a command and decodes its reply.
func call[R any](ctx context.Context, c *conn, session, method string, params object) (result R, err error) {
	if ctx.Err() != nil {
		return result, context.Cause(ctx)
	}
	reply := make(chan message, 1)
	id := c.nextID()
	c.mu.Lock()
	c.pending[id] = pendingCall{session, reply}
	c.mu.Unlock()
	defer c.take(id)

	c.write(id, session, method, params)
	select {
	case <-ctx.Done():
		return result, context.Cause(ctx)
	case <-c.lost:
		return result, ErrClosed
	case m := <-reply:
		if m.Error != nil {
			return result, m.Error
		}
		err = json.Unmarshal(m.Result, &result)
		if err != nil {
			return result, fmt.Errorf("the browser's reply to %s cannot be read", method)
		}
		return result, nil
	}
}
