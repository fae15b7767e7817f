// Package tui is keyturn's interactive app. It serves the keyturn command and
// is not meant to be imported by other programs.
package tui

import (
	"context"
	"errors"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"keyturn/internal/desktop"
	"keyturn/internal/practice"
	"keyturn/internal/rotation/assist"
	"keyturn/internal/workflow"
	"keyturn/tui/internal/draw"
)

// Options is what the app works with.
type Options struct {
	Service   *workflow.Set
	Browser   desktop.Opener
	Clipboard *desktop.Clipboard
	// Demo is nil outside the demo.
	Demo practice.Sites
	// FirstRun is set when the vault has just been made.
	FirstRun bool
	// OnlyRun opens the saved rotation run, and quits when the user leaves it.
	OnlyRun bool
	// Assisted, if set, stands for the user's consent to assisted changes in this
	// launch alone, with the hosts that they trust.
	Assisted *assist.Consent
}

// Run shows the app until the user quits or ctx ends. It then lets work under
// way save its outcome, and takes back what it put on the clipboard.
func Run(ctx context.Context, opts Options) error {
	a, err := newApp(ctx, opts)
	if err != nil {
		return err
	}
	draw.KeepEmphasis()
	defer opts.Clipboard.Clear()
	defer a.tasks.Stop(10 * time.Second)
	program := tea.NewProgram(a, tea.WithAltScreen(), tea.WithFPS(120), tea.WithContext(ctx), tea.WithoutSignalHandler())
	_, err = program.Run()
	if errors.Is(err, tea.ErrProgramKilled) && ctx.Err() != nil {
		return nil
	}
	return err
}
