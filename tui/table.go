package tui

import (
	"fmt"
	"strings"

	"github.com/charmbracelet/lipgloss"

	"keyturn/internal/audit"
	"keyturn/internal/manager"
	"keyturn/internal/plain"
	"keyturn/internal/rotation"
)

// table draws the rows of the main list that are in sight.
func (s *accounts) table(width, height int) []string {
	const ageWidth, stepWidth = 9, 12
	problemWidth := max(15, min(26, width/4-4))
	rest := width - 2 - ageWidth - problemWidth - stepWidth
	siteWidth := rest * 11 / 20
	userWidth := rest - siteWidth
	lines := []string{row(false, cell{"SITE", siteWidth, muted}, cell{"USERNAME", userWidth, muted},
		cell{"AGE", ageWidth, muted}, cell{"PROBLEM", problemWidth, muted}, cell{"ENTER", stepWidth, muted})}
	from, to := window(&s.offset, s.cursor, len(s.rows), height-1)
	for i, it := range s.rows[from:to] {
		name, nameStyle := it.Name, regular.Bold(from+i == s.cursor)
		if s.selected[it.ID] {
			name, nameStyle = "● "+name, accent
		}
		problem, problemStyle := s.problem(it, problemWidth-2)
		step, _, _ := s.next(it)
		lines = append(lines, row(from+i == s.cursor,
			cell{name, siteWidth, nameStyle}, cell{plain.Text(it.Username), userWidth, muted}, cell{it.ShortAge(), ageWidth, regular},
			cell{problem, problemWidth, problemStyle}, cell{step, stepWidth, muted}))
	}
	return lines
}

// problem names what is wrong in at most width cells.
func (a *app) problem(it rotation.Item, width int) (string, lipgloss.Style) {
	switch {
	case it.Pending != nil:
		return "unconfirmed", danger.Bold(true)
	case it.Next(a.view.Now) == rotation.StepFollowReset:
		if state := rotation.DescribeReset(it.Reset, a.view.Now); !state.Attention {
			return "reset waiting", regular
		} else if !state.Alive {
			return "reset ended", caution
		}
		return "reset: act", caution
	case manager.Owed(it.Account):
		return "keyring behind", caution
	case it.Password == "":
		return "no password", caution
	case it.Snoozed:
		return "snoozed", muted
	case len(it.Findings) == 0:
		return "–", muted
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
		return danger
	case audit.AgeUnknown:
		return muted
	}
	return caution
}

// reasons is the short form of the detail pane. Its height is fixed, so that
// the list does not jump as the cursor moves.
func (s *accounts) reasons(it rotation.Item, width int) []string {
	const height = 3
	d := &doc{width: 1000}
	if s.concerns(d, it); len(d.lines) == 0 {
		d.note("Nothing found. " + s.method(it))
	}
	lines := make([]string, height+1)
	lines[0] = spread(strong.Render(it.Label()), muted.Render(fmt.Sprintf("%d/%d", s.cursor+1, len(s.rows))), width)
	for i, line := range d.lines[:min(len(d.lines), height-1)] {
		lines[i+1] = fit(line, width)
	}
	return append([]string{""}, lines[:height]...)
}
