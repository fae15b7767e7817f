package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/term"

	"keyturn/internal/hint"
)

const maxLine = 64 << 10

// interruptible gives up on a blocking read when the user presses Ctrl-C.
func interruptible[T any](ctx context.Context, read func() (T, error)) (value T, err error) {
	type result struct {
		value T
		err   error
	}
	done := make(chan result, 1)
	go func() {
		value, err := read()
		done <- result{value, err}
	}()
	select {
	case r := <-done:
		return r.value, r.err
	case <-ctx.Done():
		return value, ctx.Err()
	}
}

// readLine returns one line without its line end, and io.EOF only if there was none.
func readLine(r io.ByteReader) (string, error) {
	var line []byte
	for len(line) <= maxLine {
		switch b, err := r.ReadByte(); {
		case errors.Is(err, io.EOF) && len(line) > 0:
			return string(line), nil
		case err != nil:
			return "", err
		case b == '\n':
			return strings.TrimSuffix(string(line), "\r"), nil
		default:
			line = append(line, b)
		}
	}
	return "", hint.New("the line is longer than 64 KiB", "give the secret alone, on one line")
}

// dropLateAnswer discards a line typed for a question that had lapsed, which
// must not answer the next one. Call it before that one shows.
func (c *cli) dropLateAnswer() {
	select {
	case <-c.typed:
		c.typed = nil
	default:
	}
}

// line reads one, or takes over the read that a lapsed question has left.
func (c *cli) line() (string, error) {
	if typed := c.typed; typed != nil {
		c.typed = nil
		return interruptible(c.ctx, func() (string, error) { return <-typed, nil })
	}
	return interruptible(c.ctx, func() (string, error) { return readLine(c.in) })
}

// secret reads a line: unechoed from a person, or else from standard input.
func (c *cli) secret(prompt string) (string, error) {
	if c.Terminal == nil {
		return c.line()
	}
	c.dropLateAnswer()
	if c.typed != nil { // that read would take the secret, and echo it
		if _, err := c.ask("Press Enter to go on."); err != nil {
			return "", err
		}
	}
	fd := int(c.Terminal.Fd())
	state, err := term.GetState(fd)
	if err != nil {
		return "", err
	}
	fmt.Fprint(c.Stderr, prompt+": ")
	defer fmt.Fprintln(c.Stderr)
	text, err := interruptible(c.ctx, func() ([]byte, error) { return term.ReadPassword(fd) })
	return string(text), errors.Join(err, term.Restore(fd, state))
}

// requiredSecret is secret for a --…-stdin flag, where nothing is a mistake.
func (c *cli) requiredSecret(what string) (string, error) {
	text, err := c.secret(strings.ToUpper(what[:1]) + what[1:])
	if text == "" && (err == nil || errors.Is(err, io.EOF)) {
		return "", hint.New("no "+what+" was given", "give it as one line on standard input")
	}
	return text, err
}

// ask returns a person's answer in lower case. The end of input is an empty answer.
func (c *cli) ask(question string) (string, error) {
	c.dropLateAnswer()
	fmt.Fprint(c.Stderr, wrap("", question, columns(c.Stderr)-1)+" ")
	answer, err := c.line()
	if err != nil {
		fmt.Fprintln(c.Stderr)
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return strings.ToLower(strings.TrimSpace(answer)), err
}

var errDeclined = errors.New("cancelled; nothing was changed")

// confirm returns nil for a yes. Without a terminal, its error names the flag that stands for one.
func (c *cli) confirm(question, flag string) error {
	if c.Terminal == nil {
		return usage("there is no terminal to ask on: "+question, "pass "+flag)
	}
	answer, err := c.ask(question + " [y/N]")
	if err == nil && answer != "y" && answer != "yes" {
		return errDeclined
	}
	return err
}
