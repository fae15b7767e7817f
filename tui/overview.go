package tui

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/charmbracelet/lipgloss"

	"keyturn/internal/audit"
	"keyturn/internal/catalog"
	"keyturn/internal/plain"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/key"
)

// overviewTab is the vault in pictures.
type overviewTab struct {
	state   *state
	actions func() []key.Action

	// methods is countMethods as of the view counted.
	methods catalog.MethodCounts
	counted *catalog.View
}

type measure struct {
	name  string
	count int
	// figure stands in for a count that would mislead.
	figure string
	style  lipgloss.Style
}

func (o *overviewTab) Title() string { return "Overview" }
func (o *overviewTab) OwnPanels()    {}

// progress has a mark for each login, in at most that many rows.
func (s *state) progress(width, rows int) draw.Panel {
	p, total := s.catalog.Progress, s.catalog.Counts[catalog.All]
	shares := slices.DeleteFunc([]draw.Share{
		{Name: "just changed", Mark: "✓", Count: p.Renewed, Style: draw.Good.Bold(true)},
		{Name: "no problems", Mark: "■", Count: p.Sound, Style: draw.Good},
		{Name: "set aside", Mark: "·", Count: p.SetAside, Style: draw.Muted},
		{Name: "due", Mark: "□", Count: p.Due, Style: draw.Caution},
		{Name: "breached or unconfirmed", Mark: "!", Count: p.Urgent, Style: draw.Danger.Bold(true)},
	}, func(s draw.Share) bool { return s.Count == 0 })
	return draw.Panel{
		Title: "Progress",
		Note:  fmt.Sprintf("%d of %d to go", p.Due+p.Urgent, total),
		Lines: draw.Mosaic(shares, width, rows),
	}
}

func (o *overviewTab) View(width, height int) []string {
	inner := width - draw.PanelColumns
	if len(o.state.view.Items) == 0 {
		return draw.Panel{Title: o.Title(), Lines: []string{"There are no logins yet."}}.Draw(width, height)
	}
	fitted := func(p draw.Panel) []string { return p.Draw(width, len(p.Lines)+draw.PanelRows) }
	below := slices.Concat(
		fitted(draw.Panel{Title: "Where to begin", Lines: o.state.nextStep(o.state.situation(&draw.Page{Width: inner})).Lines}),
		o.charts(width))
	// The mosaic gives up rows before anything has to scroll.
	spare := height - len(below) - draw.PanelRows - 1 // its legend
	rows := min(max(3, height/7), max(1, spare))
	lines := append(fitted(o.state.progress(inner, rows)), below...)
	if room := height - len(lines); room > 4 {
		lines = append(lines, o.queue(inner, room-draw.PanelRows).Draw(width, room)...)
	}
	return lines
}

// queue lists the first logins that are due, in the list's order.
func (o *overviewTab) queue(width, height int) draw.Panel {
	p, rows, third := draw.Panel{Title: "First in line"}, o.state.catalog.Rows(catalog.Query{Filter: catalog.Due}), min(40, width/3)
	for i := range min(rows.Len(), height) {
		it := rows.At(i)
		problem, style := o.state.problem(it)
		p.Lines = append(p.Lines, draw.Row(false, draw.Col(draw.Shorten(it.SiteName, third-2), third, draw.Regular),
			draw.Col(plain.Text(it.Username), third, draw.Muted), draw.Col(problem, width-2-2*third, style)))
	}
	return p
}

// charts stand side by side, as many as fit.
func (o *overviewTab) charts(width int) (lines []string) {
	t, c := o.state.view.Tally, o.state.catalog
	var findings, ages []measure
	for _, kind := range audit.Kinds {
		m := measure{name: kind.Words(), count: t.Findings[kind], style: kindStyle(kind)}
		switch {
		case kind == audit.Breached:
			m.figure = o.state.breachCount()
		case kind == audit.SiteBreached && !o.state.knowsBreachedSites():
			m.figure = "no list"
		}
		if kind != audit.AgeUnknown {
			findings = append(findings, m)
		}
	}
	for band, style := range [audit.AgeBands]lipgloss.Style{draw.Good, draw.Good, draw.Caution, draw.Danger, draw.Muted} {
		ages = append(ages, measure{name: audit.AgeBand(band).String(), count: c.Ages[band], style: style})
	}
	counts := o.countMethods()
	methods := []measure{
		{name: "automatic", count: counts.Automatic, style: draw.Accent},
		{name: "assisted", count: counts.Assisted, style: draw.Accent},
		{name: "manual", count: counts.Manual, style: draw.Accent},
		{name: "not checked", count: counts.Unchecked, style: draw.Muted},
		{name: "with passkeys", count: t.PasskeyReady, style: draw.Good},
	}
	titles := []string{"Problems", "Password ages", "Sites"}
	charts := [][]measure{findings, ages, methods}
	var panels [][]string
	for i, chart := range charts {
		w := (width + i) / len(charts)
		panel := draw.Panel{Title: titles[i], Lines: o.bars(chart, w-draw.PanelColumns)}
		panels = append(panels, panel.Draw(w, max(len(findings), len(ages), len(methods))+draw.PanelRows))
	}
	return draw.Beside(0, panels...)
}

// countMethods counts once for each view, as it looks at every login.
func (o *overviewTab) countMethods() catalog.MethodCounts {
	if o.counted != o.state.view {
		o.counted = o.state.view
		o.methods = o.counted.CountMethods(o.state.assists)
	}
	return o.methods
}

// bars gives figures alone where there is no room for more.
func (o *overviewTab) bars(measures []measure, width int) (lines []string) {
	const nameWidth = 14
	total := o.state.catalog.Counts[catalog.All]
	digits := len(strconv.Itoa(total))
	for _, m := range measures {
		figure := fmt.Sprintf("%*s", digits, cmp.Or(m.figure, strconv.Itoa(m.count)))
		if room := width - nameWidth - len(figure) - 1; room >= 4 && len(figure) == digits {
			figure = draw.Bar(m.count, total, room, m.style) + " " + figure
		}
		lines = append(lines, draw.Spread(m.name, strings.TrimLeft(figure, " "), width))
	}
	return lines
}

func (o *overviewTab) Keys() []key.Action { return o.actions() }
