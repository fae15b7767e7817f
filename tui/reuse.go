package tui

import (
	"fmt"
	"slices"
	"strings"

	"keyturn/internal/audit"
	"keyturn/internal/catalog"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/key"
	"keyturn/tui/internal/list"
)

// reuseTab lists the passwords that several logins share.
type reuseTab struct {
	state      *state
	runner     *runner
	showLogins func(catalog.Query)

	list.List
	revealed bool
	// of is the catalog, and password the group, that the cursor was last on.
	of       *catalog.Catalog
	password string
}

func (s *reuseTab) Title() string { return "Reuse" }
func (s *reuseTab) OwnPanels()    {}

// sync keeps the cursor on its password, and returns that group.
func (s *reuseTab) sync() catalog.Group {
	groups := s.state.catalog.Groups
	if len(groups) == 0 {
		return nil
	}
	if s.of != s.state.catalog {
		if i := slices.IndexFunc(groups, func(g catalog.Group) bool { return g[0].Password == s.password }); i >= 0 {
			s.Cursor = i
		}
	}
	s.of, s.Cursor = s.state.catalog, min(s.Cursor, len(groups)-1)
	if g := groups[s.Cursor]; g[0].Password != s.password {
		s.password, s.revealed = g[0].Password, false
	}
	return groups[s.Cursor]
}

func (s *reuseTab) Click(_, y int) { s.List.Click(0, y-1) }

func (s *reuseTab) View(width, height int) []string {
	group, groups, inner := s.sync(), s.state.catalog.Groups, width-draw.PanelColumns
	if group == nil {
		return draw.Panel{Title: s.Title(), Lines: draw.NewPage(inner).Success("No reused password is due.").Lines}.Draw(width, height)
	}
	const countWidth = 19
	faultWidth := len("weak  ")
	if s.state.catalog.Counts[catalog.Filter(audit.Breached)] > 0 {
		faultWidth += len("breached, ")
	}
	rest := inner - 2 - countWidth - faultWidth
	top := min(len(groups)+1+draw.PanelRows, height*3/5)
	head := draw.Row(false,
		draw.Col("LOGINS", countWidth, draw.Muted),
		draw.Col("ALSO", faultWidth, draw.Muted),
		draw.Col("SITES", rest, draw.Muted))
	rows := s.Lines([]string{head}, len(groups), top-draw.PanelRows, func(i int, current bool) string {
		g := groups[i]
		bar := strings.Repeat("■", max(1, len(g)*12/len(groups[0])))
		return draw.Row(current, draw.Col(fmt.Sprintf("%4d %s", len(g), bar), countWidth, draw.Danger),
			draw.Col(faults(g), faultWidth, draw.Caution), draw.Col(names(g, rest/10), rest, draw.Regular))
	})
	d := &draw.Page{Width: inner}
	d.Secret(draw.Label("Password"), s.password, s.revealed).Gap()
	room := max(1, height-top-draw.PanelRows-len(d.Lines))
	return slices.Concat(
		draw.Panel{Title: "Reused passwords", Note: s.Note(), Lines: rows}.Draw(width, top),
		draw.Panel{
			Title: fmt.Sprintf("One leak opens these %d", len(group)),
			Lines: append(d.Lines, siteColumns(group, inner, room)...),
		}.Draw(width, height-top))
}

// faults names what else is wrong with a group's password.
func faults(g catalog.Group) string {
	var words []string
	for _, kind := range []audit.Kind{audit.Breached, audit.Weak} {
		if g[0].Has(kind) {
			words = append(words, kind.Words())
		}
	}
	return strings.Join(words, ", ")
}

// siteColumns lists as many sites as fit.
func siteColumns(items []catalog.Item, width, height int) []string {
	columns := max(1, width/25)
	shown := min(len(items), columns*height)
	lines := make([]string, (shown+columns-1)/columns)
	for i, it := range items[:shown] {
		name := draw.Shorten(it.SiteName, width/columns-2)
		if i == shown-1 && shown < len(items) {
			name = draw.Muted.Render(fmt.Sprintf("and %d more", len(items)-i))
		}
		lines[i%len(lines)] += draw.Fit(name, width/columns)
	}
	return lines
}

func (s *reuseTab) Keys() []key.Action {
	group := s.sync()
	if group == nil {
		return nil
	}
	return append(s.Moves(len(s.state.catalog.Groups)),
		key.On("open", func() { s.showLogins(catalog.Query{Password: s.password}) }, key.Enter),
		key.On(either(len(s.state.view.Run) > 0, "resume run", "run the group"), func() { s.runner.runOver(group, false) }, keyRun),
		key.Toggle(&s.revealed))
}
