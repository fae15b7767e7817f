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
	"keyturn/internal/prefs"
	"keyturn/tui/internal/dialog"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/key"
)

// marker stars, snoozes, ignores and deletes logins, and can undo each.
type marker struct {
	common
	ledger   *ledger.Ledger
	prefs    *prefs.Store
	selected selection

	undoer *undoer
}

// markActions are the keys that act on any number of logins, and can be undone.
func (mk *marker) markActions(logins func() []catalog.Item) []key.Action {
	with := func(do func([]catalog.Item)) func() {
		return func() {
			if items := logins(); len(items) > 0 {
				do(items)
			}
		}
	}
	return []key.Action{
		key.On("star", with(mk.star), keyStar),
		key.On("snooze", with(mk.openSnooze), keySnooze),
		key.On("ignore", with(mk.ignore), keyIgnore),
		key.On("delete", with(mk.openDelete), keyDelete),
	}
}

// undoable runs work on some logins. verb starts the news of it.
func (mk *marker) undoable(verb string, items []catalog.Item, work func() (ledger.Undo, error), then func()) {
	entry := undoEntry{what: strings.ToLower(verb) + " " + countOrName(items), login: items[0]}
	mk.undoer.save(entry, func(context.Context) (ledger.Undo, error) { return work() }, func() {
		clear(mk.selected)
		then()
		mk.ui.Say(verb + " " + countOrName(items) + "." + undoHint)
	})
}

func (mk *marker) mark(verb string, items []catalog.Item, change func(*prefs.Marks)) {
	mk.undoable(verb, items, func() (ledger.Undo, error) { return mk.prefs.Mark(items, change) }, nothing)
}

// star stars them all, unless all have one.
func (mk *marker) star(items []catalog.Item) {
	all := !slices.ContainsFunc(items, func(it catalog.Item) bool { return !it.Starred })
	mk.mark(either(all, "Took the star from", "Starred"), items, func(m *prefs.Marks) { m.Starred = !all })
}

func (mk *marker) ignore(items []catalog.Item) {
	all := !slices.ContainsFunc(items, func(it catalog.Item) bool { return !it.Ignored })
	mk.mark(either(all, "Stopped ignoring", "Ignored"), items, func(m *prefs.Marks) { m.Ignored = !all })
}

func (mk *marker) openSnooze(items []catalog.Item) {
	m := &dialog.Menu{Name: "Snooze " + countOrName(items)}
	some := func(test func(catalog.Item) bool) bool { return slices.ContainsFunc(items, test) }
	add := func(name, detail, verb string, change func(*prefs.Marks)) {
		m.Add(name, detail, func() { mk.mark(verb, items, change) })
	}
	if some(func(it catalog.Item) bool { return it.Snoozed }) {
		add("End the snooze", "", "Ended the snooze of", func(m *prefs.Marks) { m.SnoozedUntil = time.Time{} })
	}
	for _, days := range []int{7, prefs.PutOffDays, 180} {
		until := mk.state.now().AddDate(0, 0, days)
		add(fmt.Sprintf("Snooze for %d days", days), "hides every problem until "+day(until), "Snoozed", func(m *prefs.Marks) { m.SnoozedUntil = until })
	}
	for _, kind := range audit.Kinds {
		if some(func(it catalog.Item) bool { return slices.Contains(it.Dismissed, string(kind)) }) {
			add("Report "+kind.Words()+" again", "it is dismissed", "Brought back a problem of", func(m *prefs.Marks) { m.Dismiss(kind, false) })
		} else if kind != audit.AgeUnknown && some(func(it catalog.Item) bool { return it.Has(kind) }) {
			add("Dismiss "+kind.Words(), "hides this one problem for good", "Dismissed a problem of", func(m *prefs.Marks) { m.Dismiss(kind, true) })
		}
	}
	m.Open(mk.ui)
}

func (mk *marker) openDelete(items []catalog.Item) {
	entries, warned := 0, map[string][]catalog.Item{}
	for _, it := range items {
		entries += len(it.Entries)
		if warning := it.RemovalWarning(mk.state.now()); warning != "" {
			warned[warning] = append(warned[warning], it)
		}
	}
	dialog.Confirm(mk.ui, "Delete", func(d *draw.Page) {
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
		mk.undoable("Deleted", items, func() (ledger.Undo, error) { return mk.ledger.RemoveLogins(items) }, func() { mk.ui.ShowTab(mk.ui.Tab()) })
	})
}
