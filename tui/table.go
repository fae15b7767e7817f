package tui

import (
	"github.com/charmbracelet/lipgloss"

	"keyturn/internal/audit"
	"keyturn/internal/catalog"
	"keyturn/internal/manager"
	"keyturn/internal/plain"
	"keyturn/tui/internal/draw"
)

// column is a column of the main list.
type column struct {
	name  string
	by    catalog.Column
	width int
}

// markWidth is the room for the marks of a selected and a starred row.
const markWidth = 2

// layOut gives the problems all the room that they need, and drops the age
// and the next step before it squeezes the names.
func (s *loginList) layOut(width int) {
	const ageWidth, stepWidth = 9, 10
	problem := column{"PROBLEM", catalog.ByProblem, max(16, s.state.catalog.ProblemWidth+2)}
	problem.width = min(problem.width, width-2-markWidth-30)
	rest, sorted := width-2-markWidth-problem.width, s.state.catalog.Order.By
	var extra []column
	someDated := s.state.catalog.Ages[audit.UnknownAge] < s.state.catalog.Counts[catalog.All]
	if sorted == catalog.ByAge || (someDated && rest-ageWidth >= 48) {
		extra, rest = append(extra, column{"AGE", catalog.ByAge, ageWidth}), rest-ageWidth
	}
	if sorted == catalog.ByStep || rest-stepWidth >= 58 {
		extra, rest = append(extra, column{"ENTER", catalog.ByStep, stepWidth}), rest-stepWidth
	}
	s.columns = append([]column{
		{"SITE", catalog.BySite, rest / 2},
		{"USERNAME", catalog.ByUsername, rest - rest/2},
		problem,
	}, extra...)
}

// table draws the rows that are in sight.
func (s *loginList) table(head []string, width, height int) []string {
	s.layOut(width)
	var titles []draw.Cell
	for i, c := range s.columns {
		title := draw.Col(c.name, c.width, draw.Muted)
		if order := s.state.catalog.Order; order.By == c.by {
			title.Text, title.Style = c.name+either(order.Reversed, " ↑", " ↓"), draw.Strong
		}
		if i == 0 {
			title = draw.Col("  "+title.Text, c.width+markWidth, title.Style)
		}
		titles = append(titles, title)
	}
	return s.Lines(append(head, draw.Row(false, titles...)), s.rows.Len(), height, func(i int, current bool) string {
		var cells []draw.Cell
		for _, c := range s.columns {
			cells = append(cells, s.cell(s.rows.At(i), c, current))
		}
		return draw.Row(current, cells...)
	})
}

func (s *loginList) cell(it catalog.Item, c column, current bool) draw.Cell {
	switch c.by {
	case catalog.BySite:
		mark, style := "  ", draw.Regular.Bold(current)
		if s.selected[it.Login] {
			mark, style = "● ", draw.Accent
		} else if it.Starred {
			mark = "★ "
		}
		return draw.Col(mark+draw.Shorten(it.SiteName, c.width-2), c.width+markWidth, style)
	case catalog.ByUsername:
		return draw.Col(plain.Text(it.Username), c.width, draw.Muted)
	case catalog.ByProblem:
		problem, style := s.state.problem(it)
		return draw.Col(problem, c.width, style)
	case catalog.ByAge:
		if age := it.ShortAge(); age != "unknown" {
			return draw.Col(age, c.width, draw.Regular)
		}
		return draw.Col("–", c.width, draw.Muted)
	}
	step, _, _ := s.rowActions.next(it)
	return draw.Col(step, c.width, draw.Muted)
}

// problem names what is wrong.
func (s *state) problem(it catalog.Item) (string, lipgloss.Style) {
	switch {
	case s.underWay(it):
		return "changing", draw.Accent
	case it.Pending != nil:
		return "unconfirmed", draw.Danger.Bold(true)
	case it.Next(s.view.Now) == catalog.StepFollowReset:
		if state := catalog.DescribeReset(it.Reset, s.view.Now); !state.Attention {
			return "reset waiting", draw.Regular
		} else if !state.Alive {
			return "reset ended", draw.Caution
		}
		return "reset: act", draw.Caution
	case manager.Owed(it.Account):
		return "not in manager", draw.Caution
	case it.FailedSignIn() && !it.Ignored:
		return "sign-in failed", draw.Danger
	case it.Due():
		return it.Problems(), kindStyle(it.Findings[0].Kind)
	case it.Ignored:
		return "ignored", draw.Muted
	case it.Snoozed:
		return "snoozed", draw.Muted
	case it.Password == "":
		return "no password", draw.Caution
	case it.Conflict:
		return it.Problems(), draw.Caution
	case it.ManagerLacks():
		return "✓ changed", draw.Good
	}
	return "–", draw.Muted
}

func kindStyle(kind audit.Kind) lipgloss.Style {
	switch kind {
	case audit.Breached, audit.SiteBreached, audit.Reused:
		return draw.Danger
	case audit.AgeUnknown:
		return draw.Muted
	}
	return draw.Caution
}
