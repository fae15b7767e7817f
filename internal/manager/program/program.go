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
	patience = 5 * time.Minute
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
	// Said is its standard error. It may hold secrets, which Error leaves out.
	Said    string
	secrets []string
}

func (f *Failure) Error() string {
	said := f.Said
	for _, secret := range f.secrets {
		if secret != "" {
			said = strings.ReplaceAll(said, secret, "…")
		}
	}
	said, _, _ = strings.Cut(said, "\n    at ") // Node's stack trace
	said = strings.TrimSuffix(strings.TrimSpace(plain.Text(said)), ".")
	if said == "" {
		return f.Program + " failed, and gave no reason"
	}
	return fmt.Sprintf("%s failed: %.240s", f.Program, said)
}

// Said reports whether err is a Failure whose text contains phrase.
func Said(err error, phrase string) bool {
	f, ok := errors.AsType[*Failure](err)
	return ok && strings.Contains(f.Said, phrase)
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
	limited, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	input, err := c.input()
	if err != nil {
		return nil, err
	}
	defer func() { _ = input.Close() }()
	var out, said bytes.Buffer
	cmd := exec.CommandContext(limited, c.Program, c.Args...)
	cmd.Env = append(slices.DeleteFunc(os.Environ(), func(variable string) bool {
		name, _, _ := strings.Cut(variable, "=")
		return slices.Contains(c.Unset, name)
	}), c.Env...)
	detach(cmd)
	// An agent that the program starts may keep the pipes open.
	cmd.Stdin, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = input, &out, &said, 5*time.Second
	err = cmd.Run()
	_, exited := errors.AsType[*exec.ExitError](err)
	switch {
	case err == nil, errors.Is(err, exec.ErrWaitDelay):
		return out.Bytes(), nil
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case limited.Err() != nil:
		return nil, hint.New(c.Program+" gave no answer in "+plain.Span(patience), "check that it works in a terminal, and try again")
	case !exited:
		return nil, hint.With(fmt.Errorf("run %s: %w", c.Program, err), "install it, and put it on PATH")
	}
	return nil, &Failure{c.Program, said.String(), c.Secrets}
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
