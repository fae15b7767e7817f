// Package program runs a password manager's own command-line program.
package program

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"

	"keyturn/internal/hint"
	"keyturn/internal/plain"
)

const (
	// runTimeout bounds one run of a program.
	runTimeout = 5 * time.Minute
	// Buffered is how much input is in the pipe before the program starts.
	// Every system's pipes hold this much.
	Buffered = 4096
)

// Call is one run of a program. Secrets go in Stdin or Env, never in Args.
type Call struct {
	Program string
	Args    []string
	// Env is added to keyturn's own environment, and Unset names what is taken from it.
	Env, Unset []string
	Stdin      string
	// Secrets are kept out of the error.
	Secrets []string
	// Writes lets the program finish even if the context ends.
	Writes bool
}

// Failure is a program's own report that it failed.
type Failure struct {
	Program string
	// Stderr may hold secrets, which Error leaves out.
	Stderr  string
	secrets []string
}

func (f *Failure) Error() string {
	stderr := f.Stderr
	for _, secret := range f.secrets {
		if secret != "" {
			stderr = strings.ReplaceAll(stderr, secret, "…")
		}
	}
	stderr, _, _ = strings.Cut(stderr, "\n    at ") // Node's stack trace
	stderr = strings.TrimSuffix(strings.TrimSpace(plain.Text(stderr)), ".")
	if stderr == "" {
		return f.Program + " failed, and gave no reason"
	}
	return fmt.Sprintf("%s failed: %.240s", f.Program, stderr)
}

// StderrHas reports whether err is a Failure whose text contains phrase.
func StderrHas(err error, phrase string) bool {
	f, ok := errors.AsType[*Failure](err)
	return ok && strings.Contains(f.Stderr, phrase)
}

// Run returns the program's output. The program has no terminal: it can
// neither prompt, nor be cut short by the user's Ctrl-C.
func (c Call) Run(ctx context.Context) ([]byte, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if c.Writes {
		ctx = context.WithoutCancel(ctx)
	}
	limited, cancel := context.WithTimeout(ctx, runTimeout)
	defer cancel()
	input, err := c.input()
	if err != nil {
		return nil, err
	}
	defer func() { _ = input.Close() }()
	var out, stderr bytes.Buffer
	cmd := exec.CommandContext(limited, c.Program, c.Args...)
	cmd.Env = c.environment()
	detach(cmd)
	// An agent that the program starts may keep the pipes open.
	cmd.WaitDelay = 5 * time.Second
	cmd.Stdin, cmd.Stdout, cmd.Stderr = input, &out, &stderr
	err = cmd.Run()
	_, exited := errors.AsType[*exec.ExitError](err)
	switch {
	case err == nil, errors.Is(err, exec.ErrWaitDelay):
		return out.Bytes(), nil
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case limited.Err() != nil:
		return nil, hint.New(c.Program+" gave no answer in "+plain.Span(runTimeout), "check that it works in a terminal, and try again")
	case !exited:
		return nil, hint.With(fmt.Errorf("run %s: %w", c.Program, err), "install it, and put it on PATH")
	}
	return nil, &Failure{c.Program, stderr.String(), c.Secrets}
}

func (c Call) environment() []string {
	inherited := slices.DeleteFunc(os.Environ(), func(variable string) bool {
		name, _, _ := strings.Cut(variable, "=")
		return slices.Contains(c.Unset, name)
	})
	return append(inherited, c.Env...)
}

// input fills a pipe before the program starts. Were keyturn killed between
// the two, keepassxc-cli and pass would take the end of input for an empty
// password, and save it.
func (c Call) input() (*os.File, error) {
	r, w, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	n := min(len(c.Stdin), Buffered)
	if _, err := io.WriteString(w, c.Stdin[:n]); err != nil {
		return nil, errors.Join(err, r.Close(), w.Close())
	}
	go func() {
		_, _ = io.WriteString(w, c.Stdin[n:]) // fails only if the program has ended, which Run reports
		_ = w.Close()
	}()
	return r, nil
}

// Find returns the first of names that is installed.
func Find(names ...string) (string, error) {
	for _, name := range names {
		if _, err := exec.LookPath(name); err == nil {
			return name, nil
		}
	}
	return "", hint.New(names[0]+" is not installed", "install it, and put it on PATH")
}
