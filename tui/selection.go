package tui

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"keyturn/internal/audit"
	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
	"keyturn/internal/plain"
	"keyturn/internal/prefs"
	"keyturn/tui/internal/draw"
)

func (s *accounts) toggle(it catalog.Item) {
	if s.selected[it.Login] = !s.selected[it.Login]; !s.selected[it.Login] {
		delete(s.selected, it.Login)
	}
	s.cursor = min(s.cursor+1, s.rows.Len()-1)
}

func (s *accounts) selectAll() {
	for i := range s.rows.Len() {
		s.selected[s.rows.At(i).Login] = true
	}
}

// selection returns the selected logins in the list's order, those out of sight included.
func (s *accounts) selection() []catalog.Item {
	return slices.DeleteFunc(s.catalog.Rows(catalog.Query{}).Items(), func(it catalog.Item) bool { return !s.selected[it.Login] })
}

// selectionActions act on the selection, or if there is none on it.
func (s *accounts) selectionActions(it catalog.Item) []action {
	if len(s.selected) == 0 {
		return s.markActions(func() []catalog.Item { return []catalog.Item{it} })
	}
	return s.markActions(s.selection)
}

// markActions are the keys that act on any number of logins, and can be undone.
func (a *app) markActions(logins func() []catalog.Item) []action {
	with := func(do func([]catalog.Item)) func() {
		return func() {
			if items := logins(); len(items) > 0 {
				do(items)
			}
		}
	}
	return []action{
		on("star", with(a.star), keyStar), on("snooze", with(a.openSnooze), keySnooze),
		on("ignore", with(a.ignore), keyIgnore), on("delete", with(a.openDelete), keyDelete),
	}
}

// deed is something that can be undone.
type deed struct {
	ledger.Undo
	news  string
	first catalog.Item
}

// undoable runs work on some logins. verb starts the news of it.
func (a *app) undoable(verb string, items []catalog.Item, work func() (ledger.Undo, error), then func()) {
	d := deed{news: verb + " " + countOrName(items), first: items[0]}
	a.save(func(context.Context) (err error) {
		d.Undo, err = work()
		return err
	}, func() {
		clear(a.logins.selected)
		a.deeds = append(a.deeds, d)
		then()
		a.say(d.news + ". " + keyUndo.String() + " undoes it.")
	})
}

func countOrName(items []catalog.Item) string {
	if len(items) == 1 {
		return items[0].SiteName
	}
	return plain.Count(len(items), "login")
}

func (s *accounts) undo() {
	if len(s.deeds) == 0 {
		s.say("There is nothing to undo.")
		return
	}
	d := s.deeds[len(s.deeds)-1]
	s.save(func(context.Context) error { return d.Undo() }, func() {
		s.deeds = s.deeds[:len(s.deeds)-1]
		s.sync()
		if row := s.rowOf(d.first); row >= 0 {
			s.cursor = row
		}
		s.say("Undone: " + strings.ToLower(d.news[:1]) + d.news[1:] + ".")
	})
}

func (a *app) mark(verb string, items []catalog.Item, change func(*prefs.Marks)) {
	a.undoable(verb, items, func() (ledger.Undo, error) { return a.Prefs.Mark(items, change) }, func() {})
}

// star stars them all, unless all have one.
func (a *app) star(items []catalog.Item) {
	all := !slices.ContainsFunc(items, func(it catalog.Item) bool { return !it.Starred })
	a.mark(toggled(all, "Starred", "Took the star from"), items, func(m *prefs.Marks) { m.Starred = !all })
}

func (a *app) ignore(items []catalog.Item) {
	all := !slices.ContainsFunc(items, func(it catalog.Item) bool { return !it.Ignored })
	a.mark(toggled(all, "Ignored", "Stopped ignoring"), items, func(m *prefs.Marks) { m.Ignored = !all })
}

func (a *app) openSnooze(items []catalog.Item) {
	m := &menu{app: a, name: "Snooze " + countOrName(items)}
	some := func(test func(catalog.Item) bool) bool { return slices.ContainsFunc(items, test) }
	add := func(name, detail, verb string, change func(*prefs.Marks)) {
		m.options = append(m.options, option{name, detail, func() { a.mark(verb, items, change) }})
	}
	if some(func(it catalog.Item) bool { return it.Snoozed }) {
		add("End the snooze", "", "Ended the snooze of", func(m *prefs.Marks) { m.SnoozedUntil = time.Time{} })
	}
	for _, days := range []int{7, prefs.PutOffDays, 180} {
		until := a.now().AddDate(0, 0, days)
		add(fmt.Sprintf("Snooze for %d days", days), "hides every problem until "+day(until), "Snoozed", func(m *prefs.Marks) { m.SnoozedUntil = until })
	}
	for _, kind := range audit.Kinds {
		if some(func(it catalog.Item) bool { return slices.Contains(it.Dismissed, string(kind)) }) {
			add("Report "+kind.Words()+" again", "it is dismissed", "Brought back a problem of", func(m *prefs.Marks) { m.Dismiss(kind, false) })
		} else if kind != audit.AgeUnknown && some(func(it catalog.Item) bool { return it.Has(kind) }) {
			add("Dismiss "+kind.Words(), "hides this one problem for good", "Dismissed a problem of", func(m *prefs.Marks) { m.Dismiss(kind, true) })
		}
	}
	a.push(m)
}

func (a *app) openDelete(items []catalog.Item) {
	entries, warned := 0, map[string][]catalog.Item{}
	for _, it := range items {
		entries += len(it.Entries)
		if warning := it.RemovalWarning(a.now()); warning != "" {
			warned[warning] = append(warned[warning], it)
		}
	}
	a.confirm("Delete", func(d *draw.Page) {
		if len(items) == 1 {
			d.Heading("Delete " + label(items[0]) + "?")
		} else {
			d.Heading("Delete " + countOrName(items) + "?").Note(names(items, 8))
		}
		if entries > len(items) {
			d.Note(fmt.Sprintf("That is %d saved entries.", entries))
		}
		d.Gap().Text("Passwords and history leave the vault; nothing changes at a site. You can undo it until you quit.").Gap()
		for _, warning := range slices.Sorted(maps.Keys(warned)) {
			d.Warn(names(warned[warning], 3) + ": " + warning)
		}
	}, "delete", func() {
		a.undoable("Deleted", items, func() (ledger.Undo, error) { return a.Ledger.RemoveLogins(items) }, func() { a.showTab(a.stack[0]) })
	})
}
