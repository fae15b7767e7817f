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

// conn speaks the DevTools protocol: JSON messages that end in NUL.
type conn struct {
	// lost is closed when the browser stops answering for good.
	lost chan struct{}

	writing sync.Mutex
	w       io.Writer

	mu      sync.Mutex
	last    int
	waiting map[int]chan message
}

func newConn(w io.Writer) *conn {
	return &conn{w: w, lost: make(chan struct{}), waiting: map[int]chan message{}}
}

// listen delivers replies, and gives events to handle, which must not wait for a reply.
func (c *conn) listen(r io.Reader, handle func(message)) {
	defer close(c.lost)
	for in := bufio.NewReaderSize(r, 1<<16); ; {
		data, err := in.ReadBytes(0)
		if err != nil {
			return
		}
		var m message
		if json.Unmarshal(data[:len(data)-1], &m) != nil {
			continue
		}
		c.mu.Lock()
		reply := c.waiting[m.ID]
		c.mu.Unlock()
		if reply != nil {
			reply <- m
		} else if m.Method != "" {
			handle(m)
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

func (c *conn) nextID(reply chan message) int {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.last++; reply != nil {
		c.waiting[c.last] = reply
	}
	return c.last
}

// send gives a command without waiting. Commands are carried out in order.
func (c *conn) send(session, method string, params object) {
	c.write(c.nextID(nil), session, method, params)
}

// call gives a command and decodes its reply.
func call[R any](ctx context.Context, c *conn, session, method string, params object) (result R, err error) {
	if ctx.Err() != nil {
		return result, context.Cause(ctx)
	}
	reply := make(chan message, 1)
	id := c.nextID(reply)
	defer func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		delete(c.waiting, id)
	}()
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
		if json.Unmarshal(m.Result, &result) != nil {
			return result, fmt.Errorf("the browser's reply to %s cannot be read", method)
		}
		return result, nil
	}
}
