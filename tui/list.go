package tui

import (
	"cmp"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"keyturn/internal/catalog"
	"keyturn/internal/plain"
	"keyturn/internal/practice"
	"keyturn/tui/internal/dialog"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/form"
	"keyturn/tui/internal/frame"
	"keyturn/tui/internal/key"
	"keyturn/tui/internal/list"
	"keyturn/vault"
)

// loginList is the main list, with a row for each login.
type loginList struct {
	common
	checker      *checker
	editor       *editor
	exporter     *exporter
	importer     *importer
	linker       *linker
	marker       *marker
	rowActions   *rowActions
	runner       *runner
	pairer       *pairer
	undoer       *undoer
	openSettings func()
	welcome      *welcome
	demo         practice.Sites
	firstRun     bool

	list.List
	search    *form.Input
	searching bool
	// query holds the filter or the reuse group; its Search is the field's.
	query catalog.Query
	// from is the tab that Escape goes back to, if another has narrowed the list.
	from     frame.Screen
	selected selection

	rows   catalog.Rows
	rowsOf *catalog.Catalog
	// moved is set once the user has acted. Until then the cursor stays on the first row.
	moved bool
	// successor is the row that came next before a change sent this one to the top.
	successor catalog.Item
	// As last drawn.
	listWidth int
	columns   []column
}

func (s *loginList) Title() string { return "Logins" }
func (s *loginList) OwnPanels()    {}
func (s *loginList) Typing() bool  { return s.searching }

func (s *loginList) Input(k tea.KeyMsg) {
	if err := s.search.Press(k); err != nil {
		s.ui.Fail(err)
	}
	if s.query.Search != s.search.Value() {
		s.query.Search = s.search.Value()
		s.restart()
	}
}

// paste starts a search.
func (s *loginList) Paste(k tea.KeyMsg) {
	s.searching = !s.empty()
	if s.searching {
		s.search.Set("")
		s.Input(k)
	}
}

// restart lists the rows afresh, from the top.
func (s *loginList) restart() {
	s.rows, s.rowsOf, s.Cursor, s.moved = s.state.catalog.Rows(s.query), s.state.catalog, 0, false
}

// showAll goes to the whole list, from the top.
func (s *loginList) showAll() {
	s.ui.ShowTab(s)
	s.showLogins(catalog.Query{})
}

// showLogins goes to the list, narrowed by q alone.
func (s *loginList) showLogins(q catalog.Query) {
	s.from = s.ui.Tab()
	if s.from == frame.Screen(s) {
		s.from = nil
	}
	s.query, s.searching = q, false
	s.search.Set("")
	s.restart()
	s.ui.ShowTab(s)
}

func (s *loginList) empty() bool { return len(s.state.view.Items) == 0 }

func (s *loginList) narrowed() bool { return s.query != catalog.Query{} }

// widen takes back one thing: the selection, else the search, else the filter.
func (s *loginList) widen() {
	switch {
	case len(s.selected) > 0 && !s.searching:
		clear(s.selected)
		return
	case s.searching, s.query.Search != "":
		s.searching, s.query.Search = false, ""
		s.search.Set("")
	default:
		s.query = catalog.Query{}
		if s.from != nil {
			s.ui.ShowTab(s.from)
		}
		s.from = nil
	}
	s.rowsOf = nil
}

func (s *loginList) current() (catalog.Item, bool) {
	if s.Cursor >= s.rows.Len() {
		return catalog.Item{}, false
	}
	return s.rows.At(s.Cursor), true
}

// sync follows a new catalog. The cursor stays on its login until that has
// been dealt with, and then goes on to the next one that is due.
func (s *loginList) sync() {
	if s.rowsOf == s.state.catalog {
		return
	}
	was, some := s.current()
	if some && was.Pending == nil {
		s.successor = s.rows.At(min(s.Cursor+1, s.rows.Len()-1))
	}
	s.rows, s.rowsOf = s.state.catalog.Rows(s.query), s.state.catalog
	if !some || !s.moved {
		s.Cursor = 0
		return
	}
	now, exists := s.state.view.Item(was.ID)
	switch row := s.rowOf(was); {
	case exists && dealtWith(was, now):
		if next := s.rows.NextDue(max(0, s.rowOf(s.successor))); next >= 0 {
			s.Cursor = next
		}
	case row >= 0:
		s.Cursor = row
	}
	s.Cursor = max(0, min(s.Cursor, s.rows.Len()-1))
}

// dealtWith reports whether a login has a new password, or is no longer due.
func dealtWith(was, now catalog.Item) bool {
	noLongerDue := was.Due() && !now.Due()
	return now.Password != was.Password || noLongerDue
}

// rowOf returns the row of the login that it now belongs to, or -1.
func (s *loginList) rowOf(it catalog.Item) int {
	if it.Entry == nil {
		return -1
	}
	return s.rows.Index(s.state.item(it), s.Cursor)
}

// advice is the most pressing offer.
func (s *loginList) Advice() string {
	offer := func(k *key.Key, text string) string { return draw.Accent.Render(k.String()) + " " + text }
	switch v := s.state.view; {
	case s.empty(), s.searching:
	case len(v.Run) > 0:
		return offer(keyRun, "resumes the rotation run that you left.")
	case len(s.selected) > 0:
		return draw.Key(keySnooze.String(), "snooze  ") + draw.Key(keyIgnore.String(), "ignore  ") + draw.Key(keyStar.String(), "star  ") +
			draw.Key(keyDelete.String(), "delete  ") + draw.Muted.Render("act on the "+plain.Count(len(s.selected), "selected login"))
	case s.demo != nil:
		return s.demoAdvice()
	case v.Tally.HandBack > 0:
		return offer(keyHandBack, "updates your password manager, which lacks "+plain.Count(v.Tally.HandBack, "new password")+".")
	case s.linker.sourceAdvice() != "":
		return s.linker.sourceAdvice()
	case s.checker.offersLists() && !v.HasLists && cmp.Or(v.Settings.ListUpdates, v.Settings.SiteLists) == vault.NotAsked:
		return offer(keyLists, "fetches the public site lists, which know hundreds of change pages.")
	case v.Settings.Breaches == vault.NotAsked && !s.state.offline:
		return offer(keyBreaches, "checks your passwords against known breaches; that has not been done.")
	case s.firstRun:
		return offer(key.Settings, "shows your recovery key: keep it away from this machine.")
	}
	return ""
}

// demoAdvice says what the practice site under the cursor is there to show.
func (s *loginList) demoAdvice() string {
	it, some := s.current()
	if !some || s.demo.Purpose(it.Origin.Host) == "" {
		return ""
	}
	return draw.Accent.Render("Demo: ") + s.demo.Purpose(it.Origin.Host)
}

func (s *loginList) Keys() []key.Action {
	s.sync()
	actions := s.actions()
	for i, act := range actions {
		actions[i].Do = func() {
			s.moved = true
			act.Do()
		}
	}
	return actions
}

func (s *loginList) actions() []key.Action {
	if s.searching {
		return append(s.MovesWhileTyping(s.rows.Len()),
			key.On("keep", func() { s.searching = false }, key.Enter),
			key.On("clear", s.widen, key.Back))
	}
	if s.empty() {
		return append(s.welcome.keys(), s.listActions()...)
	}
	title := "Actions"
	var actions []key.Action
	if it, some := s.current(); some {
		title += " · " + label(it)
		actions = s.actionsOn(it)
	}
	actions = append(actions, s.listActions()...)
	inMenu := append(slices.Clone(actions), key.On("settings", s.openSettings, key.Settings))
	menu := key.On("all actions", func() { dialog.Palette(s.ui, title, inMenu) }, keyMenu)
	actions = slices.Insert(actions, min(1, len(actions)), menu)
	for i, act := range actions {
		actions[i].MenuOnly = !slices.Contains(dailyKeys, act.Keys[0])
	}
	return append(actions, s.Moves(s.rows.Len())...)
}

// actionsOn returns the actions for the row under the cursor.
func (s *loginList) actionsOn(it catalog.Item) []key.Action {
	return slices.Concat(
		[]key.Action{
			s.rowActions.nextAction(it),
			key.On("details", func() { s.rowActions.openDetails(it) }, keyDetails).QuietIf(!s.roomy()),
		},
		key.Quietly(s.rowActions.loginActions(it)...),
		key.Quietly(s.selectionActions(it)...),
		key.Quietly(
			key.On("select", func() { s.toggle(it) }, keySelect),
			key.On("select all", s.selectAll, keySelectAll)))
}

// listActions returns the actions for the list as a whole.
func (s *loginList) listActions() []key.Action {
	view := s.state.view
	some := !s.empty()
	whole := !s.narrowed() && len(s.selected) == 0
	return []key.Action{
		key.On(s.runLabel(), s.rotate, keyRun).When(some),
		key.On("search", func() { s.searching = true }, keySearch).When(some),
		key.On("filter", s.chooseFilter, keyFilter).When(some).QuietIf(!whole || !s.roomy()),
		key.On("clear", s.widen, key.Back).When(!whole),
		key.On("sort", s.chooseOrder, keySort).When(some).Quiet(),
		key.On("join look-alikes", func() { s.pairer.openAll(nothing) }, keyPairs).When(some).Quiet(),
		key.On("undo", s.undo, keyUndo).Quiet(),
		key.On("update your manager", s.exporter.openHandBack, keyHandBack).When(some).Quiet(),
		key.On(either(some, "link a manager", "link"), s.linker.openSources, keyLink).When(s.linker.machine != nil).QuietIf(some),
		key.On("sync the managers", func() { s.linker.syncAll(view.Sources, nothing) }, keySync).When(len(view.Sources) > 0).Quiet(),
		key.On(either(some, "import a file", "import"), s.importer.openImport, keyImport).QuietIf(some),
		key.On(either(some, "add a login", "add"), s.editor.openAdd, keyAdd).QuietIf(some),
		key.On("check for breaches", s.checker.openBreaches, keyBreaches).When(some).Quiet(),
		key.On("check sites again", func() { s.checker.scan(true) }, keyRescan).When(some).Quiet(),
		key.On("fetch site lists", s.checker.openLists, keyLists).When(s.checker.offersLists()).Quiet(),
	}
}

// roomy reports whether the line of hints has room for more than the main keys.
func (s *loginList) roomy() bool {
	width, _ := s.ui.Size()
	return width >= 104
}

func (s *loginList) runLabel() string {
	switch {
	case len(s.state.view.Run) > 0:
		return "resume run"
	case len(s.selected) > 0:
		return "run selected"
	case s.narrowed():
		return "run these"
	}
	return "run all due"
}

// rotate runs the selection, or else the rows that are due, in the order shown.
func (s *loginList) rotate() {
	if len(s.selected) > 0 {
		s.runner.runOver(s.selection(), true)
	} else {
		s.runner.runOver(s.rows.Items(), false)
	}
}
