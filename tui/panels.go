package tui

import (
	"cmp"
	"fmt"
	"slices"

	"keyturn/internal/audit"
	"keyturn/internal/catalog"
	"keyturn/internal/plain"
	"keyturn/internal/survey"
	"keyturn/tui/internal/draw"
)

const (
	// paneFrom is the window width from which the pane stands beside the list.
	paneFrom, paneWidth = 132, 46
	// briefHeight is fixed, so that the list does not jump as the cursor moves.
	briefHeight = 3 + draw.PanelRows
)

func (s *accounts) view(width, height int) []string {
	s.sync()
	if len(s.app.view.Items) == 0 {
		return draw.Panel{Title: s.title(), Lines: s.empty(width - draw.PanelColumns)}.Draw(width, height)
	}
	var about draw.Panel
	it, some := s.current()
	if s.listWidth = width; width < paneFrom {
		if some {
			about = s.brief(it)
		}
		return append(s.listPanel(height-briefHeight), about.Draw(width, briefHeight)...)
	}
	if s.listWidth -= paneWidth; some {
		about = s.pane(it)
	}
	side := about.Draw(paneWidth, height)
	if progress := s.progress(paneWidth-draw.PanelColumns, 6); len(about.Lines)+len(progress.Lines)+2*draw.PanelRows <= height {
		low := len(progress.Lines) + draw.PanelRows
		side = append(about.Draw(paneWidth, height-low), progress.Draw(paneWidth, low)...)
	}
	return draw.Beside(0, s.listPanel(height), side)
}

func (s *accounts) click(x, y int) {
	if x >= s.listWidth || s.moveTo(y-1) {
		s.moved = true
		return
	}
	for _, c := range s.columns {
		if x -= c.width; y == s.first && x < draw.PanelColumns/2+markWidth+2 {
			s.sortBy(c.by)
			return
		}
	}
}

func (s *accounts) empty(width int) []string {
	d := draw.NewPage(width)
	d.Heading("No logins yet. Bring them in:").Gap()
	d.Choice(keyImport, "Import an export from your browser or password manager")
	s.offerSources(d)
	d.Choice(keyAdd, "Add one by hand")
	if d.Gap(); !s.Net.Offline {
		d.Note("Then " + survey.ScanNotice)
	}
	return d.Gap().Note(`To practise first, quit and run "keyturn demo".`).Lines
}

func (s *accounts) listPanel(height int) []string {
	width := s.listWidth - draw.PanelColumns
	var head []string
	if s.searching || s.query.Search != "" {
		near := ""
		if s.rows.Near && s.rows.Len() > 0 {
			near = draw.Caution.Render("nearest matches")
		}
		head = []string{draw.Spread(draw.Accent.Render("/ ")+s.search.view(width-20, s.searching, true), near, width)}
	}
	p := draw.Panel{Title: s.title(), Lines: s.table(head, width, height-draw.PanelRows)}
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
		p.Note = fmt.Sprintf("%d of %d", s.cursor+1, s.rows.Len())
	case s.query.Search == "":
		p.Lines = slices.Concat(head, []string{"", draw.Muted.Render("No login is left here. Press esc to go back.")})
	default:
		p.Lines = slices.Concat(head, []string{"", draw.Muted.Render("No login matches. Press esc to show them all.")})
	}
	return p.Draw(s.listWidth, height)
}

// brief is the short form of the pane, for beneath the list.
func (s *accounts) brief(it catalog.Item) draw.Panel {
	d := &draw.Page{Width: 1000}
	if s.concerns(d, it); len(d.Lines) == 0 {
		d.Note("Nothing found. " + s.method(it))
	}
	p := draw.Panel{Title: label(it), Lines: explainPlace(d, it).Lines}
	if len(it.Entries) > 1 {
		p.Note = fmt.Sprintf("%d entries", len(it.Entries))
	}
	return p
}

// pane says what is wrong with a login, and what the user can do.
func (s *accounts) pane(it catalog.Item) draw.Panel {
	d := draw.NewPage(paneWidth - draw.PanelColumns)
	d.Text(cmp.Or(plain.Text(it.Username), "no username"))
	concerns := draw.NewPage(d.Width)
	if s.concerns(concerns, it); len(concerns.Lines) == 0 {
		concerns.Note("Nothing found. " + s.method(it))
	}
	explainPlace(d.Gap().Add(concerns.Lines...), it).Gap().Heading("You can")
	_, phrase, _ := s.next(it)
	can := func(k *key, text string) { d.Item(draw.Accent.Render(draw.Fit(k.String(), 7)), draw.Regular, text) }
	can(keyGo, phrase)
	can(keyCopy, "copy the password")
	if it.Due() {
		can(keySnooze, "snooze it for a while")
	}
	if it.Conflict {
		can(keyDelete, "delete it, if the other one works")
	}
	can(keyIgnore, toggled(it.Ignored, "ignore it for good", "stop ignoring it"))
	can(keyStar, toggled(it.Starred, "star it", "take its star away"))
	can(keyDetails, "see its details")
	if len(it.Entries) > 1 {
		d.Gap().Heading(fmt.Sprintf("Saved as %d entries", len(it.Entries)))
		for _, e := range it.SortedEntries() {
			d.Add(draw.Muted.Render(e.Name))
		}
	}
	return draw.Panel{Title: it.SiteName, Lines: d.Lines}
}

func toggled(on bool, set, unset string) string {
	if on {
		return unset
	}
	return set
}

func explainPlace(d *draw.Page, it catalog.Item) *draw.Page {
	if it.Role == audit.Ordinary || !it.Due() {
		return d
	}
	return d.Item(draw.Label(toggled(it.Role == audit.Local, "comes early", "comes late")), draw.Muted, "it "+it.Role.String())
}

// label names a login in a sentence.
func label(it catalog.Item) string {
	if it.Username == "" {
		return it.SiteName
	}
	return plain.Text(it.Username) + " at " + it.SiteName
}
