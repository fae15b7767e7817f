package frame

import (
	"time"

	"keyturn/tui/internal/draw"
)

const (
	messageLife    = 8 * time.Second
	maxStatusLines = 4
)

// status is the passing message above the keys.
type status struct {
	text string
	err  error
	// until is when text fades. An error stays until the next action.
	until time.Time
}

// Say shows a message for a few seconds.
func (f *Frame) Say(text string) {
	f.status = status{text: text, until: f.config.Now().Add(messageLife)}
}

// Saying returns a function that shows a message.
func (f *Frame) Saying(text string) func() { return func() { f.Say(text) } }

// Fail shows an error, with its next step, until the user acts.
func (f *Frame) Fail(err error) { f.status = status{err: err} }

// statusLines is never empty, so that a message does not push the list about.
func (f *Frame) statusLines() []string {
	page := &draw.Page{Width: f.width - 2}
	page.Problem(f.status.err)
	page.Item(draw.Accent.Render("› "), draw.Regular, f.status.text)
	if s, ok := f.Top().(Adviser); ok && len(page.Lines) == 0 {
		page.Add(draw.Fit(s.Advice(), page.Width))
	}
	if len(page.Lines) == 0 {
		return []string{""}
	}
	lines := page.Lines[:min(len(page.Lines), maxStatusLines)]
	for i := range lines {
		lines[i] = " " + lines[i]
	}
	return lines
}
