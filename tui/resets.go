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
	"keyturn/tui/internal/draw"
)

// resets shows each reset as a timeline.
type resets struct {
	*app
	pick
	// starts holds the first line of each card.
	starts []int
}

func (a *app) showReset(it catalog.Item) {
	for _, tab := range a.tabs {
		if s, ok := tab.(*resets); ok {
			a.showTab(s)
			s.sync()
			s.cursor = max(0, slices.IndexFunc(s.rows, func(row catalog.Item) bool { return row.ID == it.ID }))
		}
	}
}

func (s *resets) title() string { return "Resets" }

func (s *resets) sync() {
	s.follow(s.app.view, func() (rows []catalog.Item) {
		for _, it := range s.app.view.Items {
			if it.Reset != nil {
				rows = append(rows, it)
			}
		}
		slices.SortStableFunc(rows, func(a, b catalog.Item) int { return b.Reset.Started.Compare(a.Reset.Started) })
		return rows
	})
}

func (s *resets) view(width, height int) []string {
	if s.sync(); len(s.rows) == 0 {
		return draw.NewPage(width).Heading("No reset is under way.").Gap().
			Text("A reset sets a new password when the old one is lost, by email, post or in person. It needs a site with a password API: choose such a login in the list, and press " + keyReset.String() + ".").Lines
	}
	var lines []string
	first, last := 0, 0
	s.starts = s.starts[:0]
	for i, it := range s.rows {
		card := s.card(it, i == s.cursor, width)
		if i == s.cursor {
			first, last = len(lines), len(lines)+len(card)-1
		}
		s.starts = append(s.starts, len(lines))
		lines = append(append(lines, card...), "")
	}
	draw.Window(&s.offset, last, len(lines), height)
	from, to := draw.Window(&s.offset, first, len(lines), height)
	return lines[from:to]
}

func (s *resets) click(_, y int) {
	after, _ := slices.BinarySearch(s.starts, s.offset+y+1)
	s.cursor = max(0, min(after, len(s.rows))-1)
}

func (s *resets) card(it catalog.Item, current bool, width int) []string {
	d, r, now := draw.NewPage(width), it.Reset, s.now()
	state := catalog.DescribeReset(r, now)
	about := strings.TrimPrefix(r.Channel+" · started "+day(r.Started), " · ")
	d.Lines = []string{draw.Row(current, draw.Col(it.Label(), d.Width-34, draw.Strong), draw.Col(about, 32, draw.Muted)), "  " + timeline(state)}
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

func (s *resets) keys() []action {
	if s.sync(); len(s.rows) == 0 {
		return nil
	}
	it := s.rows[s.cursor]
	alive, settled := it.Resetting(s.now()), it.Pending == nil
	forget := func() {
		s.save(func(context.Context) error { return s.Resets.Cancel(it.ID) }, s.saying("The reset is off the list."))
	}
	return append(s.moves(len(s.rows)),
		on("resolve", func() { s.openResolve(it) }, keyGo).when(!settled),
		on("finish", func() { s.finishReset(it, reset.Completion{}, nil) }, keyGo).when(alive && settled),
		on("sign in", func() { s.signIn(it, func() {}) }, keySignIn).when(it.Reset.NeedsLogin),
		on("instructions", func() { s.showInstructions(it) }, keyOpen).when(alive && it.Reset.Instructions != ""),
		on("start again", func() { s.startReset(it) }, keyReset).when(settled),
		on("dismiss", forget, keyDelete).when(!alive),
		on("give up", func() {
			s.confirm("Reset", func(d *draw.Page) {
				d.Heading("Give up the reset of " + it.Label() + "?").Gap().Text("Its code will be of no use here. The site is not told; the reset runs out by itself.")
			}, "give it up", forget)
		}, keyDelete).when(alive))
}

func (a *app) showInstructions(it catalog.Item) {
	page := a.newVisit(survey.Page{URL: it.Reset.Instructions})
	a.open(page)
	a.tell("Instructions", func(d *draw.Page) {
		page.show(d.Heading("How "+it.Name+" resets "+catalog.ByChannel(it.Reset.Channel)).Gap(), "")
	})
}
