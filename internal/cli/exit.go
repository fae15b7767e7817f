package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"keyturn/internal/catalog"
	"keyturn/internal/details"
	"keyturn/internal/hint"
	"keyturn/internal/ledger"
	"keyturn/internal/rotation/api"
	"keyturn/internal/rotation/reset"
	"keyturn/internal/site"
	"keyturn/internal/survey"
	"keyturn/vault"
)

const (
	exitFailed = iota + 1
	exitUsage
	exitUnconfirmed
	exitFindings
)

// exitError carries an exit code. With no cause, everything has been said already.
type exitError struct {
	code  int
	cause error
}

func (e exitError) Error() string { return fmt.Sprint(e.cause) }
func (e exitError) Unwrap() error { return e.cause }

func usage(cause, next string) error { return exitError{exitUsage, hint.New(cause, next)} }

// asUsage marks an error as the fault of an argument.
func asUsage(err error) error { return exitError{exitUsage, err} }

// exit reports err and returns the exit code.
func (c *cli) exit(cmd *cobra.Command, err error) int {
	if err == nil {
		return 0
	}
	code := exitFailed
	switch explicit, ok := errors.AsType[exitError](err); {
	case ok && explicit.cause == nil:
		return explicit.code
	case ok:
		code = explicit.code
	case !c.started:
		code = exitUsage
		err = hint.New(oneLine(err), `see "`+cmd.CommandPath()+` --help"`)
	case errors.Is(err, vault.ErrUnconfirmed):
		code = exitUnconfirmed
	case errors.Is(err, context.Canceled):
		err = errors.New("interrupted")
	}
	c.complain("error", err)
	return code
}

// oneLine returns the text of an error of cobra's, which may suggest commands on further lines.
func oneLine(err error) string {
	text := strings.Replace(err.Error(), "\n\nDid you mean this?", "; the nearest is:", 1)
	return strings.Join(strings.Fields(text), " ")
}

func (c *cli) complain(level string, err error) {
	say(c.Stderr, level+": ", err.Error())
	if unclear, ok := errors.AsType[*catalog.NameError](err); ok {
		c.candidates(unclear.Matches)
		c.near(unclear.Near)
	}
	if next := hint.Of(err); next != "" {
		say(c.Stderr, "hint: ", next)
	}
}

// near offers the first few logins that resemble what the user typed.
func (c *cli) near(logins []catalog.Item) {
	const few = 8
	if len(logins) == 0 {
		return
	}
	c.note("The nearest:")
	c.candidates(logins[:min(len(logins), few)])
	if len(logins) > few {
		say(c.Stderr, "  ", fmt.Sprintf("and %d more", len(logins)-few))
	}
}

// candidates lists entries by id. Those with one label get what else they differ in.
func (c *cli) candidates(items []catalog.Item) {
	uses := map[string]int{}
	for _, it := range items {
		uses[it.Label()]++
	}
	for _, it := range items {
		text := it.Label()
		if uses[text] > 1 {
			address, _, _ := strings.Cut(site.WithoutPassword(it.URL), "?") // a saved query can fill the screen
			if strings.HasPrefix(it.URL, "android://") {
				address = "the Android app" // its address is mostly a hash
			}
			text += ": " + strings.Join(slices.DeleteFunc([]string{address, it.Problems(), "age " + it.ShortAge()}, func(s string) bool { return s == "" }), ", ")
		}
		say(c.Stderr, "  "+it.ID+"  ", text)
	}
}

// advise gives an error about an account the command that remedies it.
func advise(err error, handle string) error {
	approval, unapproved := errors.AsType[*survey.ApprovalError](err)
	switch {
	case unapproved:
		return hint.With(err, "if you trust it with this login's secrets, pass --trust "+strings.Join(approval.Hosts, " --trust "))
	case errors.Is(err, vault.ErrUnconfirmed):
		return hint.With(err, `both passwords are saved; run "keyturn resolve `+handle+`"`)
	case errors.Is(err, api.ErrNeedsReset) && errors.Is(err, api.ErrNeedsLogin):
		return hint.With(err, `it will not be sent again, as that could lock you out; correct it with "keyturn edit --password-stdin `+handle+`"`+
			`, sign in with "keyturn login `+handle+`", or run "keyturn reset start `+handle+`"`)
	case errors.Is(err, api.ErrNeedsReset), errors.Is(err, reset.ErrNoReset):
		return hint.With(err, `start a reset with "keyturn reset start `+handle+`"`)
	case errors.Is(err, api.ErrNeedsLogin):
		return hint.With(err, `run "keyturn login `+handle+`", then try again`)
	case errors.Is(err, reset.ErrNeedsConfirmation):
		return hint.With(err, `run "keyturn reset complete `+handle+`" again; with --code-stdin, give it on a second line`)
	case errors.Is(err, details.ErrResetExists) && hint.Of(err) == "":
		return hint.With(err, `finish it with "keyturn reset complete `+handle+`", or pass --replace to give up its code`)
	case errors.Is(err, reset.ErrNoAttempts):
		return hint.With(err, "start a new reset, or pass --force to try regardless")
	}
	return err
}

// resultError turns an outcome into the error that ends a command, or nil.
func resultError(r ledger.Result, handle string) error {
	if errors.Is(r.Err, vault.ErrBusy) && r.Outcome == ledger.Unconfirmed {
		return exitError{exitUnconfirmed, r.Err}
	}
	if r.Outcome == ledger.Unconfirmed {
		return exitError{exitUnconfirmed, hint.With(errors.New(r.Reason), `both passwords are saved; run "keyturn resolve `+handle+`"`)}
	}
	return advise(r.Err, handle)
}
