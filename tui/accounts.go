package tui

import (
	"fmt"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"keyturn/internal/ledger"
	"keyturn/internal/plain"
	"keyturn/internal/survey"
	"keyturn/tui/internal/draw"
	"keyturn/vault"
)

// accounts is the main list.
type accounts struct {
	*app
	search    *input
	searching bool
	filter    filter
	selected  map[string]bool

	// rows is derived from the view, the search and the filter.
	rows   []ledger.Item
	rowsOf *ledger.View
	list
	listWidth int
}

func newAccounts(a *app) *accounts {
	return &accounts{app: a, search: newInput("", "", ""), filter: filters()[0], selected: map[string]bool{}}
}

func (s *accounts) title() string { return "Logins" }
func (s *accounts) ownPanels()    {}
func (s *accounts) typing() bool  { return s.searching }

func (s *accounts) input(k tea.KeyMsg) {
	if err := s.search.press(k); err != nil {
		s.fail(err)
	}
	s.narrow()
}

// narrow applies a new search or filter, starting again from the top.
func (s *accounts) narrow() { s.rows, s.rowsOf, s.cursor = s.rows[:0], nil, 0 }

// sync follows a new view, keeping the cursor on its account.
func (s *accounts) sync() {
	if s.rowsOf == s.app.view {
		return
	}
	id := ""
	if len(s.rows) > 0 {
		id = s.rows[s.cursor].ID
	}
	s.rows, s.rowsOf = s.rows[:0], s.app.view
	matches := ledger.Search(s.search.value())
	for _, it := range s.app.view.Items {
		if s.filter.keeps(it) && matches(it) {
			if it.ID == id {
				s.cursor = len(s.rows)
			}
			s.rows = append(s.rows, it)
		}
	}
	s.cursor = max(0, min(s.cursor, len(s.rows)-1))
}

func (s *accounts) narrowed() bool {
	return s.search.value() != "" || s.filter.name != filters()[0].name
}

// paste starts a search.
func (s *accounts) paste(k tea.KeyMsg) {
	s.searching = len(s.app.view.Items) > 0
	s.search.set("")
	if s.searching {
		s.input(k)
	}
}

func (s *accounts) click(x, y int) {
	if x < s.listWidth {
		s.moveTo(y - 1)
	}
}

func (s *accounts) view(width, height int) []string {
	const briefHeight = 3 + draw.PanelRows
	s.sync()
	if len(s.app.view.Items) == 0 {
		return draw.Panel{Title: s.title(), Lines: s.empty(width - draw.PanelColumns)}.Draw(width, height)
	}
	var about draw.Panel
	if s.listWidth = width; width < 120 {
		// Without room for the pane, the reasons go beneath the list.
		if len(s.rows) > 0 {
			about = s.reasons(s.rows[s.cursor])
		}
		return append(s.listPanel(width, height-briefHeight), about.Draw(width, briefHeight)...)
	}
	paneWidth := min(58, width/3)
	if s.listWidth -= paneWidth; len(s.rows) > 0 {
		pane := draw.NewPage(paneWidth - draw.PanelColumns)
		s.describe(pane, s.rows[s.cursor], false)
		about = draw.Panel{Title: s.rows[s.cursor].Name, Lines: pane.Lines}
	}
	return draw.Beside(0, s.listPanel(s.listWidth, height), about.Draw(paneWidth, height))
}

func (s *accounts) listPanel(width, height int) []string {
	var head []string
	if s.searching || s.narrowed() || len(s.selected) > 0 {
		head = []string{s.narrowing(width - draw.PanelColumns)}
	}
	lines := s.table(head, width-draw.PanelColumns, height-draw.PanelRows)
	if len(s.rows) == 0 {
		lines = append(head, "", draw.Muted.Render("No login matches. Press esc to show them all."))
	}
	return draw.Panel{Title: s.title(), Note: s.note(), Lines: lines}.Draw(width, height)
}

func (s *accounts) empty(width int) []string {
	d := draw.NewPage(width)
	d.Heading("No logins yet. Bring them in:").Gap()
	d.Choice(keyImport, "Import an export from your browser or password manager")
	if s.keyringLogins > 0 {
		d.Choice(keyLink, "Link the "+plain.Count(s.keyringLogins, "web login")+" found in your OS keyring")
	}
	d.Choice(keyAdd, "Add one by hand")
	return d.Gap().Note("Then " + survey.ScanNotice).Gap().Note(`To practise first, quit and run "keyturn demo".`).Lines
}

// advice is the most pressing offer.
func (s *accounts) advice() string {
	offer := func(k *key, text string) string { return draw.Accent.Render(k.String()) + " " + text }
	switch v := s.app.view; {
	case len(v.Items) == 0:
	case len(v.Run) > 0:
		return offer(keyRun, "resumes the rotation run that you left.")
	case v.Tally.HandBack > 0:
		return offer(keyHandBack, "hands "+plain.Count(v.Tally.HandBack, "changed password")+" back to your password manager.")
	case s.keyringLogins > 0:
		return offer(keyLink, "links the "+plain.Count(s.keyringLogins, "web login")+" found in your OS keyring.")
	case s.offersLists() && v.Settings.SiteLists == vault.NotAsked:
		return offer(keyLists, "fetches the public site lists, which know hundreds of change pages.")
	}
	return ""
}

func (s *accounts) narrowing(width int) string {
	var parts []string
	if s.searching || s.search.value() != "" {
		parts = append(parts, draw.Accent.Render("/ ")+s.search.view(width/2, s.searching, true))
	}
	if s.filter.name != filters()[0].name {
		parts = append(parts, "filter: "+s.filter.name)
	}
	if len(s.selected) > 0 {
		parts = append(parts, fmt.Sprintf("%d selected", len(s.selected)))
	}
	return draw.Spread(strings.Join(parts, draw.Muted.Render(" · ")), draw.Muted.Render(fmt.Sprintf("%d of %d", len(s.rows), len(s.app.view.Items))), width)
}

func (s *accounts) keys() []action {
	s.sync()
	reset := func() {
		s.searching, s.filter = false, filters()[0]
		s.search.set("")
		clear(s.selected)
		s.rowsOf = nil
	}
	if s.searching {
		return append(s.moves(len(s.rows))[:2], on("keep", func() { s.searching = false }, keyGo), on("clear", reset, keyBack))
	}
	some, none := len(s.rows) > 0, len(s.app.view.Items) == 0
	var actions, onAccount []action
	if some {
		it := s.rows[s.cursor]
		actions = []action{s.nextAction(it), on("details", func() { s.openDetails(it) }, keyDetails)}
		onAccount = slices.Concat([]action{on("select", func() { s.toggle(it) }, keySelect)}, s.accountActions(it), s.moves(len(s.rows)))
	}
	actions = append(actions,
		on(s.runLabel(), s.rotate, keyRun).when(!none),
		on("search", func() { s.searching = true }, keySearch).when(!none),
		on("clear", reset, keyBack).when(s.narrowed() || len(s.selected) > 0))
	add, bring := on("add an account", s.openAdd, keyAdd), on("import a file", s.openImport, keyImport)
	if none {
		actions = append(actions, bring, add)
	} else {
		onAccount = append(onAccount, on("filter", s.chooseFilter, keyFilter), add, bring)
	}
	for _, act := range append(onAccount,
		on("hand passwords back", s.openHandBack, keyHandBack).when(!none),
		on("check for breaches", s.openBreaches, keyBreaches).when(!none),
		on("check all sites again", func() { s.scan(true) }, keyAskSite).when(!none),
		on("link keyring logins", s.openLink, keyLink).when(s.Keyring != nil),
		on("fetch the site lists", s.openLists, keyLists).when(s.offersLists())) {
		actions = append(actions, act.quiet())
	}
	return actions
}

func (s *accounts) toggle(it ledger.Item) {
	if s.selected[it.ID] = !s.selected[it.ID]; !s.selected[it.ID] {
		delete(s.selected, it.ID)
	}
	s.cursor = min(s.cursor+1, len(s.rows)-1)
}

func (s *accounts) runLabel() string {
	switch {
	case len(s.app.view.Run) > 0:
		return "resume run"
	case len(s.selected) > 0:
		return "rotate selected"
	}
	return "rotate due"
}

func (s *accounts) rotate() {
	v := s.app.view
	switch {
	case len(v.Run) > 0:
		s.openRun()
	case len(s.selected) > 0:
		var ids []string
		for _, it := range v.Items {
			if s.selected[it.ID] {
				ids = append(ids, it.ID)
			}
		}
		s.planRun(ids, true, func() { clear(s.selected) })
	case len(v.Due()) == 0:
		s.say("Nothing is due. Select logins with space to rotate them anyway.")
	default:
		s.planRun(v.Due(), false, func() {})
	}
}
