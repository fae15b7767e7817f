package tui

import (
	"fmt"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"keyturn/internal/plain"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/frame"
	"keyturn/tui/internal/task"
)

// headline sums the vault up. It leads with what cannot wait, and drops the tail that does not fit.
func (s *state) headline(width int) string {
	var parts []string
	add := func(n int, text string) {
		if n > 0 {
			parts = append(parts, text)
		}
	}
	if s.offline {
		parts = append(parts, "offline")
	}
	t := s.view.Tally
	unconfirmed := s.countUnconfirmed()
	parts = append(parts, plain.Count(len(s.view.Logins()), "login"))
	add(unconfirmed, draw.Danger.Bold(true).Render(fmt.Sprintf("%d unconfirmed", unconfirmed)))
	add(t.ResetAlerts, draw.Caution.Bold(true).Render(plain.Count(t.ResetAlerts, "reset")+" to attend to"))
	parts = append(parts, s.owedNews()...)
	add(t.Due, draw.Caution.Render(fmt.Sprintf("%d due", t.Due)))
	add(t.HandBack, fmt.Sprintf("%d not yet in your manager", t.HandBack))
	add(t.PasskeyPrompts, plain.Count(t.PasskeyPrompts, "passkey")+" on offer")
	if t.ResetAlerts == 0 {
		add(t.Resets, plain.Count(t.Resets, "reset")+" waiting")
	}
	separator := draw.Muted.Render(" · ")
	for len(parts) > 1 && ansi.StringWidth(strings.Join(parts, separator)) > width {
		parts = parts[:len(parts)-1]
	}
	return strings.Join(parts, separator)
}

// countUnconfirmed leaves out the changes that are still under way.
func (s *state) countUnconfirmed() (count int) {
	unconfirmed := s.view.Logins()[:s.view.Tally.Unconfirmed] // they sort first
	for _, it := range unconfirmed {
		if !s.underWay(it) {
			count++
		}
	}
	return count
}

// jobProgress shows the first job that knows how much it has to do.
func jobProgress(ui *frame.Frame, jobs []*task.Job) string {
	width, _ := ui.Size()
	for _, j := range jobs {
		if done, total := j.Count(); total > 0 {
			return draw.Muted.Render(j.Name) + " " + draw.ProgressBar(done, total, width/10)
		}
	}
	return ""
}
