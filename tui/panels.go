package tui

import (
	"cmp"
	"fmt"
	"slices"

	"keyturn/internal/audit"
	"keyturn/internal/catalog"
	"keyturn/internal/plain"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/key"
)

const (
	// paneFrom is the window width from which the pane stands beside the list.
	paneFrom, paneWidth = 132, 46
	// briefHeight is fixed, so that the list does not jump as the cursor moves.
	briefHeight = 3 + draw.PanelRows
)

func (s *loginList) View(width, height int) []string {
	s.sync()
	if s.empty() {
		return s.welcome.view(width, height)
	}
	var about draw.Panel
	it, some := s.current()
	s.listWidth = width
	if width < paneFrom {
		if some {
			about = s.brief(it)
		}
		return append(s.listPanel(height-briefHeight), about.Draw(width, briefHeight)...)
	}
	s.listWidth -= paneWidth
	if some {
		about = s.pane(it)
	}
	side := about.Draw(paneWidth, height)
	if progress := s.state.progress(paneWidth-draw.PanelColumns, 6); len(about.Lines)+len(progress.Lines)+2*draw.PanelRows <= height {
		low := len(progress.Lines) + draw.PanelRows
		side = append(about.Draw(paneWidth, height-low), progress.Draw(paneWidth, low)...)
	}
	return draw.Beside(0, s.listPanel(height), side)
}

func (s *loginList) Click(x, y int) {
	row, onRow := s.RowAt(y - 1) // beneath the border
	switch {
	case s.empty():
		s.welcome.click(y)
	case x >= s.listWidth:
		s.moved = true
	case onRow:
		s.Cursor = row
		s.moved = true
	case y == s.FirstLine():
		s.sortByColumnAt(x)
	}
}

func (s *loginList) sortByColumnAt(x int) {
	right := draw.PanelColumns/2 + markWidth + 2
	for _, c := range s.columns {
		right += c.width
		if x < right {
			s.sortBy(c.by)
			return
		}
	}
}

func (s *loginList) listPanel(height int) []string {
	width := s.listWidth - draw.PanelColumns
	var head []string
	if s.searching || s.query.Search != "" {
		near := ""
		if s.rows.Near && s.rows.Len() > 0 {
			near = draw.Caution.Render("nearest matches")
		}
		head = []string{draw.Spread(draw.Accent.Render("/ ")+s.search.View(width-20, s.searching, true), near, width)}
	}
	p := draw.Panel{Title: s.Title(), Lines: s.table(head, width, height-draw.PanelRows)}
	switch {
	case s.query.Password != "":
		p.Title += " · sharing one password"
	case s.query.Filter != "":
		p.Title += " · " + filterName(s.query.Filter)
	}
	if len(s.selected) > 0 {
		p.Title += fmt.Sprintf(" · %d selected", len(s.selected))
	}
	switch {
	case s.rows.Len() > 0:
		p.Note = fmt.Sprintf("%d of %d", s.Cursor+1, s.rows.Len())
	case s.query.Search == "":
		p.Lines = slices.Concat(head, []string{"", draw.Muted.Render("No login is left here. Press esc to go back.")})
	default:
		p.Lines = slices.Concat(head, []string{"", draw.Muted.Render("No login matches. Press esc to show them all.")})
	}
	return p.Draw(s.listWidth, height)
}

// brief is the short form of the pane, for beneath the list.
func (s *loginList) brief(it catalog.Item) draw.Panel {
	d := &draw.Page{Width: 1000}
	s.state.concerns(d, it)
	if len(d.Lines) == 0 {
		d.Note("No problems. " + s.state.method(it))
	}
	p := draw.Panel{Title: label(it), Lines: explainPlace(d, it).Lines}
	if len(it.Entries) > 1 {
		p.Note = fmt.Sprintf("%d entries", len(it.Entries))
	}
	return p
}

// pane says what is wrong with a login, and what the user can do.
func (s *loginList) pane(it catalog.Item) draw.Panel {
	d := draw.NewPage(paneWidth - draw.PanelColumns)
	d.Text(cmp.Or(plain.Text(it.Username), "no username"))
	concerns := draw.NewPage(d.Width)
	s.state.concerns(concerns, it)
	if len(concerns.Lines) == 0 {
		concerns.Note("No problems. " + s.state.method(it))
	}
	explainPlace(d.Gap().Add(concerns.Lines...), it).Gap().Heading("You can")
	_, phrase, _ := s.rowActions.next(it)
	can := func(k *key.Key, text string) { d.Item(draw.Accent.Render(draw.Fit(k.String(), 7)), draw.Regular, text) }
	can(key.Enter, phrase)
	can(keyCopy, "copy the password")
	if it.Due() {
		can(keySnooze, "snooze it for a while")
	}
	if it.Conflict {
		can(keyVerify, "find out which password works")
	}
	can(keyDetails, "see its details")
	can(keyMenu, "choose from every action")
	if len(it.Entries) > 1 {
		d.Gap().Heading(fmt.Sprintf("Saved as %d entries", len(it.Entries)))
		for _, e := range it.SortedEntries() {
			d.Add(draw.Muted.Render(e.Name))
		}
	}
	return draw.Panel{Title: it.SiteName, Lines: d.Lines}
}

func explainPlace(d *draw.Page, it catalog.Item) *draw.Page {
	if it.Role == audit.Ordinary || !it.Due() {
		return d
	}
	return d.Item(draw.Label(either(it.Role == audit.Local, "comes late", "comes early")), draw.Muted, "it "+it.Role.String())
}
