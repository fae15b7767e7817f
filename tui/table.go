package tui

import (
	"fmt"
	"strings"

	"github.com/charmbracelet/lipgloss"

	"keyturn/internal/audit"
	"keyturn/internal/ledger"
	"keyturn/internal/manager"
	"keyturn/internal/plain"
	"keyturn/tui/internal/draw"
)

// table draws the rows of the main list that are in sight.
func (s *accounts) table(head []string, width, height int) []string {
	const ageWidth, stepWidth = 9, 10
	problemWidth := max(15, min(26, width/4-4))
	rest := width - 2 - ageWidth - problemWidth - stepWidth
	siteWidth := rest * 11 / 20
	userWidth := rest - siteWidth
	head = append(head, draw.Row(false, draw.Col("SITE", siteWidth, draw.Muted), draw.Col("USERNAME", userWidth, draw.Muted),
		draw.Col("AGE", ageWidth, draw.Muted), draw.Col("PROBLEM", problemWidth, draw.Muted), draw.Col("ENTER", stepWidth, draw.Muted)))
	return s.lines(head, len(s.rows), height, func(i int, current bool) string {
		it := s.rows[i]
		name, nameStyle := it.Name, draw.Regular.Bold(current)
		if s.selected[it.ID] {
			name, nameStyle = "● "+name, draw.Accent
		}
		problem, problemStyle := s.problem(it, problemWidth-2)
		step, _, _ := s.next(it)
		return draw.Row(current,
			draw.Col(name, siteWidth, nameStyle), draw.Col(plain.Text(it.Username), userWidth, draw.Muted), draw.Col(it.ShortAge(), ageWidth, draw.Regular),
			draw.Col(problem, problemWidth, problemStyle), draw.Col(step, stepWidth, draw.Muted))
	})
}

// problem names what is wrong in at most width cells.
func (a *app) problem(it ledger.Item, width int) (string, lipgloss.Style) {
	switch {
	case it.Pending != nil:
		return "unconfirmed", draw.Danger.Bold(true)
	case it.Next(a.view.Now) == ledger.StepFollowReset:
		if state := ledger.DescribeReset(it.Reset, a.view.Now); !state.Attention {
			return "reset waiting", draw.Regular
		} else if !state.Alive {
			return "reset ended", draw.Caution
		}
		return "reset: act", draw.Caution
	case manager.Owed(it.Account):
		return "keyring behind", draw.Caution
	case it.Password == "":
		return "no password", draw.Caution
	case it.Snoozed:
		return "snoozed", draw.Muted
	case len(it.Findings) == 0:
		return "–", draw.Muted
	}
	var kinds []string
	for _, f := range it.Findings {
		kinds = append(kinds, kindName(f.Kind))
	}
	if all := strings.Join(kinds, ", "); len(all) <= width {
		return all, kindStyle(it.Findings[0].Kind)
	}
	return fmt.Sprintf("%s +%d", kinds[0], len(kinds)-1), kindStyle(it.Findings[0].Kind)
}

func kindName(kind audit.Kind) string { return strings.ReplaceAll(string(kind), "-", " ") }

func kindStyle(kind audit.Kind) lipgloss.Style {
	switch kind {
	case audit.Breached, audit.Reused:
		return draw.Danger
	case audit.AgeUnknown:
		return draw.Muted
	}
	return draw.Caution
}

// reasons is the short form of the detail pane.
func (s *accounts) reasons(it ledger.Item) draw.Panel {
	d := &draw.Page{Width: 1000}
	if s.concerns(d, it); len(d.Lines) == 0 {
		d.Note("Nothing found. " + s.method(it))
	}
	return draw.Panel{Title: it.Label(), Lines: d.Lines}
}
