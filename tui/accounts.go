package tui

import (
	"cmp"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"keyturn/internal/catalog"
	"keyturn/internal/plain"
	"keyturn/tui/internal/draw"
	"keyturn/vault"
)

// accounts is the main list, with a row for each login.
type accounts struct {
	*app
	list
	search    *input
	searching bool
	// query holds the filter or the reuse group; its Search is the field's.
	query catalog.Query
	// from is the tab that Escape goes back to, if another has narrowed the list.
	from screen
	// selected holds an entry's id for each selected login, by its Login.
	selected map[string]bool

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

func newAccounts(a *app) *accounts {
	return &accounts{app: a, search: newInput("", "", ""), selected: map[string]bool{}}
}

func (s *accounts) title() string { return "Logins" }
func (s *accounts) ownPanels()    {}
func (s *accounts) typing() bool  { return s.searching }

func (s *accounts) input(k tea.KeyMsg) {
	if err := s.search.press(k); err != nil {
		s.fail(err)
	}
	if s.query.Search != s.search.value() {
		s.query.Search = s.search.value()
		s.restart()
	}
}

// paste starts a search.
func (s *accounts) paste(k tea.KeyMsg) {
	if s.searching = len(s.app.view.Items) > 0; s.searching {
		s.search.set("")
		s.input(k)
	}
}

// restart lists the rows afresh, from the top.
func (s *accounts) restart() {
	s.rows, s.rowsOf, s.cursor, s.moved = s.catalog.Rows(s.query), s.catalog, 0, false
}

// showLogins goes to the list, narrowed by q alone.
func (a *app) showLogins(q catalog.Query) {
	s := a.logins
	if s.from = a.stack[0]; s.from == screen(s) {
		s.from = nil
	}
	s.query, s.searching = q, false
	s.search.set("")
	s.restart()
	a.showTab(s)
}

func (s *accounts) narrowed() bool { return s.query != catalog.Query{} }

// widen takes back one thing: the selection, else the search, else the filter.
func (s *accounts) widen() {
	switch {
	case len(s.selected) > 0 && !s.searching:
		clear(s.selected)
		return
	case s.searching, s.query.Search != "":
		s.searching, s.query.Search = false, ""
		s.search.set("")
	default:
		if s.query = (catalog.Query{}); s.from != nil {
			s.showTab(s.from)
		}
		s.from = nil
	}
	s.rowsOf = nil
}

func (s *accounts) current() (catalog.Item, bool) {
	if s.cursor >= s.rows.Len() {
		return catalog.Item{}, false
	}
	return s.rows.At(s.cursor), true
}

// sync follows a new catalog. The cursor stays on its login until that has
// been dealt with, and then goes on to the next one that is due.
func (s *accounts) sync() {
	if s.rowsOf == s.catalog {
		return
	}
	was, some := s.current()
	if some && was.Pending == nil {
		s.successor = s.rows.At(min(s.cursor+1, s.rows.Len()-1))
	}
	s.rows, s.rowsOf = s.catalog.Rows(s.query), s.catalog
	if !some || !s.moved {
		s.cursor = 0
		return
	}
	now, exists := s.app.view.Item(was.ID)
	switch row := s.rowOf(was); {
	case exists && (now.Password != was.Password || was.Due() && !now.Due()):
		if next := s.rows.NextDue(max(0, s.rowOf(s.successor))); next >= 0 {
			s.cursor = next
		}
	case row >= 0:
		s.cursor = row
	}
	s.cursor = max(0, min(s.cursor, s.rows.Len()-1))
}

// rowOf returns the row of the login that it now belongs to, or -1.
func (s *accounts) rowOf(it catalog.Item) int {
	if it.Entry == nil {
		return -1
	}
	return s.rows.Index(s.item(it), s.cursor)
}

// advice is the most pressing offer.
func (s *accounts) advice() string {
	offer := func(k *key, text string) string { return draw.Accent.Render(k.String()) + " " + text }
	switch v := s.app.view; {
	case len(v.Items) == 0, s.searching:
	case len(v.Run) > 0:
		return offer(keyRun, "resumes the rotation run that you left.")
	case len(s.selected) > 0:
		return draw.Key(keySnooze.String(), "snooze  ") + draw.Key(keyIgnore.String(), "ignore  ") + draw.Key(keyStar.String(), "star  ") +
			draw.Key(keyDelete.String(), "delete  ") + draw.Muted.Render("act on the "+plain.Count(len(s.selected), "selected login"))
	case v.Tally.HandBack > 0:
		return offer(keyHandBack, "hands "+plain.Count(v.Tally.HandBack, "changed password")+" back to your password manager.")
	case s.sourceAdvice() != "":
		return s.sourceAdvice()
	case s.offersLists() && !v.HasLists && cmp.Or(v.Settings.ListUpdates, v.Settings.SiteLists) == vault.NotAsked:
		return offer(keyLists, "fetches the public site lists, which know hundreds of change pages.")
	case v.Settings.Breaches == vault.NotAsked && !s.Net.Offline:
		return offer(keyBreaches, "checks your passwords against known breaches; that has not been done.")
	}
	return ""
}

func (s *accounts) keys() []action {
	s.sync()
	actions := s.actions()
	for i, act := range actions {
		actions[i].do = func() { s.moved = true; act.do() }
	}
	return actions
}

func (s *accounts) actions() []action {
	moves := s.moves(s.rows.Len())
	if s.searching {
		return append(moves[:4], on("keep", func() { s.searching = false }, keyGo), on("clear", s.widen, keyBack))
	}
	none := len(s.app.view.Items) == 0
	var actions []action
	if it, some := s.current(); some {
		actions = slices.Concat([]action{s.nextAction(it), on("details", func() { s.openDetails(it) }, keyDetails)}, moves, quietly(slices.Concat(
			s.accountActions(it), s.selectionActions(it),
			[]action{on("select", func() { s.toggle(it) }, keySelect), on("select all", s.selectAll, keySelectAll)})...))
	}
	add, bring := on("add a login", s.openAdd, keyAdd), on("import a file", s.openImport, keyImport)
	if !none {
		add, bring = add.quiet(), bring.quiet()
	}
	whole := !s.narrowed() && len(s.selected) == 0
	return slices.Concat(actions, []action{
		bring, add,
		on(s.runLabel(), s.rotate, keyRun).when(!none),
		on("search", func() { s.searching = true }, keySearch).when(!none),
		action{keys: []*key{keyFilter}, label: "filter", do: s.chooseFilter, minor: !whole || s.width < 100}.when(!none),
		on("clear", s.widen, keyBack).when(!whole),
	}, quietly(
		on("sort", s.chooseOrder, keySort).when(!none),
		on("undo", s.undo, keyUndo),
		on("hand passwords back", s.openHandBack, keyHandBack).when(!none),
		on("check for breaches", s.openBreaches, keyBreaches).when(!none),
		on("check sites again", func() { s.scan(true) }, keyAskSite).when(!none),
		on("sources", s.openSources, keyLink).when(s.Machine != nil),
		on("sync the links", func() { s.syncAll(s.app.view.Sources, func() {}) }, keySync).when(len(s.app.view.Sources) > 0),
		on("fetch the site lists", s.openLists, keyLists).when(s.offersLists())))
}

func (s *accounts) runLabel() string {
	switch {
	case len(s.app.view.Run) > 0:
		return "resume run"
	case len(s.selected) > 0:
		return "run selected"
	case s.narrowed():
		return "run these"
	}
	return "run all due"
}

// rotate runs the selection, or else the rows that are due, in the order shown.
func (s *accounts) rotate() {
	if len(s.selected) > 0 {
		s.runOver(s.selection(), true)
	} else {
		s.runOver(s.rows.Items(), false)
	}
}
