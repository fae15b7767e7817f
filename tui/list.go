package tui

import (
	"cmp"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"keyturn/internal/catalog"
	"keyturn/internal/plain"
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
	checker    *checker
	editor     *editor
	exporter   *exporter
	importer   *importer
	linker     *linker
	marker     *marker
	rowActions *rowActions
	runner     *runner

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
	s.searching = len(s.state.view.Items) > 0
	if s.searching {
		s.search.Set("")
		s.Input(k)
	}
}

// restart lists the rows afresh, from the top.
func (s *loginList) restart() {
	s.rows, s.rowsOf, s.Cursor, s.moved = s.state.catalog.Rows(s.query), s.state.catalog, 0, false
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
	case len(v.Items) == 0, s.searching:
	case len(v.Run) > 0:
		return offer(keyRun, "resumes the rotation run that you left.")
	case len(s.selected) > 0:
		return draw.Key(keySnooze.String(), "snooze  ") + draw.Key(keyIgnore.String(), "ignore  ") + draw.Key(keyStar.String(), "star  ") +
			draw.Key(keyDelete.String(), "delete  ") + draw.Muted.Render("act on the "+plain.Count(len(s.selected), "selected login"))
	case v.Tally.HandBack > 0:
		return offer(keyHandBack, "hands "+plain.Count(v.Tally.HandBack, "changed password")+" back to your password manager.")
	case s.linker.sourceAdvice() != "":
		return s.linker.sourceAdvice()
	case s.checker.offersLists() && !v.HasLists && cmp.Or(v.Settings.ListUpdates, v.Settings.SiteLists) == vault.NotAsked:
		return offer(keyLists, "fetches the public site lists, which know hundreds of change pages.")
	case v.Settings.Breaches == vault.NotAsked && !s.state.offline:
		return offer(keyBreaches, "checks your passwords against known breaches; that has not been done.")
	}
	return ""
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
	none := len(s.state.view.Items) == 0
	var actions []key.Action
	if it, some := s.current(); some {
		actions = slices.Concat([]key.Action{
			s.rowActions.nextAction(it),
			key.On("details", func() { s.rowActions.openDetails(it) }, keyDetails),
		}, s.Moves(s.rows.Len()), key.Quietly(slices.Concat(
			s.rowActions.accountActions(it), s.selectionActions(it),
			[]key.Action{
				key.On("select", func() { s.toggle(it) }, keySelect),
				key.On("select all", s.selectAll, keySelectAll),
			})...))
	}
	add, bring := key.On("add a login", s.editor.openAdd, keyAdd), key.On("import a file", s.importer.openImport, keyImport)
	if !none {
		add, bring = add.Quiet(), bring.Quiet()
	}
	width, _ := s.ui.Size()
	whole := !s.narrowed() && len(s.selected) == 0
	return slices.Concat(actions, []key.Action{
		bring,
		add,
		key.On(s.runLabel(), s.rotate, keyRun).When(!none),
		key.On("search", func() { s.searching = true }, keySearch).When(!none),
		key.On("filter", s.chooseFilter, keyFilter).QuietIf(!whole || width < 100).When(!none),
		key.On("clear", s.widen, key.Back).When(!whole),
	}, key.Quietly(
		key.On("sort", s.chooseOrder, keySort).When(!none),
		key.On("undo", s.undo, keyUndo),
		key.On("hand passwords back", s.exporter.openHandBack, keyHandBack).When(!none),
		key.On("check for breaches", s.checker.openBreaches, keyBreaches).When(!none),
		key.On("check sites again", func() { s.checker.scan(true) }, keyAskSite).When(!none),
		key.On("sources", s.linker.openSources, keyLink).When(s.linker.machine != nil),
		key.On("sync the links", func() { s.linker.syncAll(s.state.view.Sources, nothing) }, keySync).When(len(s.state.view.Sources) > 0),
		key.On("fetch the site lists", s.checker.openLists, keyLists).When(s.checker.offersLists())))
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
