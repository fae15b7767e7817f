package tui

import (
	"context"
	"slices"
	"strings"
	"time"

	"keyturn/internal/catalog"
	"keyturn/internal/plain"
	"keyturn/internal/rotation/reset"
	"keyturn/internal/survey"
	"keyturn/tui/internal/dialog"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/key"
)

// resetsTab shows each reset as a timeline.
type resetsTab struct {
	common
	resets   *reset.Route
	access   *access
	changer  *changer
	resetter *resetter

	pick
	// starts holds the first line of each card.
	starts []int
}

// show goes to this tab, with the cursor on the login's reset.
func (s *resetsTab) show(it catalog.Item) {
	s.ui.ShowTab(s)
	s.sync()
	s.Cursor = max(0, slices.IndexFunc(s.rows, func(row catalog.Item) bool { return row.ID == it.ID }))
}

func (s *resetsTab) Title() string { return "Resets" }

func (s *resetsTab) sync() {
	s.follow(s.state.view, func() (rows []catalog.Item) {
		for _, it := range s.state.view.Items {
			if it.Reset != nil {
				rows = append(rows, it)
			}
		}
		slices.SortStableFunc(rows, func(a, b catalog.Item) int { return b.Reset.Started.Compare(a.Reset.Started) })
		return rows
	})
}

func (s *resetsTab) View(width, height int) []string {
	s.sync()
	if len(s.rows) == 0 {
		return draw.NewPage(width).Heading("No reset is under way.").Gap().
			Text("A reset sets a new password when the old one is lost, by email, post or in person. It needs a site with a password API: choose such a login in the list, and press " + keyReset.String() + ".").Lines
	}
	var lines []string
	first, last := 0, 0
	s.starts = s.starts[:0]
	for i, it := range s.rows {
		card := s.card(it, i == s.Cursor, width)
		if i == s.Cursor {
			first, last = len(lines), len(lines)+len(card)-1
		}
		s.starts = append(s.starts, len(lines))
		lines = append(append(lines, card...), "")
	}
	draw.Window(&s.Offset, last, len(lines), height)
	from, to := draw.Window(&s.Offset, first, len(lines), height)
	return lines[from:to]
}

func (s *resetsTab) Click(_, y int) {
	after, _ := slices.BinarySearch(s.starts, s.Offset+y+1)
	s.Cursor = max(0, min(after, len(s.rows))-1)
}

func (s *resetsTab) card(it catalog.Item, current bool, width int) []string {
	d, r, now := draw.NewPage(width), it.Reset, s.state.now()
	state := catalog.DescribeReset(r, now)
	about := strings.TrimPrefix(r.Channel+" · started "+day(r.Started), " · ")
	d.Lines = []string{
		draw.Row(current, draw.Col(it.Label(), d.Width-34, draw.Strong), draw.Col(about, 32, draw.Muted)),
		"  " + timeline(state),
	}
	style := draw.Regular
	if state.Attention {
		style = draw.Caution
	}
	d.Item("  ", style, strings.TrimSpace(state.Summary+" "+state.Next)).Item(draw.Caution.Render("  ! "), draw.Caution, state.Warning)

	var facts []string
	if !state.NextCheck.IsZero() {
		facts = append(facts, "next check in "+plain.Span(max(time.Second, state.NextCheck.Sub(now))))
	}
	if state.Alive && !r.ValidUntil.IsZero() {
		facts = append(facts, plain.Span(r.ValidUntil.Sub(now))+" left")
	}
	if state.Alive && state.Stage == catalog.ResetWaiting && r.Timeline != "" {
		facts = append(facts, r.Timeline)
	}
	return d.Item("  ", draw.Muted, strings.Join(facts, " · ")).Lines
}

func timeline(state catalog.ResetState) string {
	var points []string
	for stage, name := range []string{"started", "waiting", "verified", "done"} {
		switch at := int(state.Stage); {
		case stage < at, state.Stage == catalog.ResetDone:
			points = append(points, draw.Good.Render("✓ "+name))
		case stage > at:
			points = append(points, draw.Muted.Render("○ "+name))
		case state.Alive:
			points = append(points, draw.Accent.Render("● "+name))
		default:
			points = append(points, draw.Danger.Render("✗ "+strings.ReplaceAll(state.Status, "_id", "")))
		}
	}
	return strings.Join(points, draw.Faint.Render(" ─── "))
}

func (s *resetsTab) Keys() []key.Action {
	s.sync()
	if len(s.rows) == 0 {
		return nil
	}
	it := s.rows[s.Cursor]
	alive, settled := it.Resetting(s.state.now()), it.Pending == nil
	forget := func() {
		s.tasks.Save(func(context.Context) error { return s.resets.Cancel(it.ID) }, s.ui.Saying("The reset is off the list."))
	}
	return append(s.Moves(len(s.rows)),
		key.On("resolve", func() { s.changer.openResolve(it) }, key.Enter).When(!settled),
		key.On("finish", func() { s.resetter.finishReset(it, reset.Completion{}, nil) }, key.Enter).When(alive && settled),
		key.On("sign in", func() { s.access.signIn(it, "say how the reset stands", nothing) }, keySignIn).When(it.Reset.NeedsLogin),
		key.On("instructions", func() { s.resetter.showInstructions(it) }, keyOpen).When(alive && it.Reset.Instructions != ""),
		key.On("start again", func() { s.resetter.startReset(it) }, keyReset).When(settled),
		key.On("dismiss", forget, keyDelete).When(!alive),
		key.On("give up", func() {
			dialog.Confirm(s.ui, "Reset", func(d *draw.Page) {
				d.Heading("Give up the reset of " + it.Label() + "?").Gap().Text("Its code will be of no use here. The site is not told; the reset runs out by itself.")
			}, "give it up", forget)
		}, keyDelete).When(alive))
}

func (rs *resetter) showInstructions(it catalog.Item) {
	page := rs.desk.newVisit(survey.Page{URL: it.Reset.Instructions})
	rs.desk.open(page)
	dialog.Tell(rs.ui, "Instructions", func(d *draw.Page) {
		page.show(d.Heading("How "+it.Name+" resets "+catalog.ByChannel(it.Reset.Channel)).Gap(), "")
	})
}
