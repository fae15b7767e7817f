package tui

import (
	"fmt"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"keyturn/internal/plain"
	"keyturn/internal/rotation"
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
	rows           []rotation.Item
	rowsOf         *rotation.View
	cursor, offset int
}

func newAccounts(a *app) *accounts {
	return &accounts{app: a, search: newInput("", "", ""), filter: filters()[0], selected: map[string]bool{}}
}

func (s *accounts) title() string { return "Accounts" }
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
	matches := rotation.Search(s.search.value())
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

func (s *accounts) view(width, height int) []string {
	s.sync()
	if len(s.app.view.Items) == 0 {
		return s.empty(width)
	}
	lines := s.banners(width)
	if s.searching || s.narrowed() || len(s.selected) > 0 {
		lines = append(lines, s.narrowing(width))
	}
	if len(s.rows) == 0 {
		return append(lines, "", draw.Muted.Render("No account matches. Press esc to show them all."))
	}
	current := s.rows[s.cursor]
	if height -= len(lines); width < 118 {
		// Without room for the pane, the reasons go beneath the list.
		reasons := s.reasons(current, width)
		table := s.table(width, height-len(reasons))
		return slices.Concat(lines, table, make([]string, max(0, height-len(table)-len(reasons))), reasons)
	}
	paneWidth := min(64, width*2/5-3)
	table, pane := s.table(width-paneWidth-3, height), draw.NewPage(paneWidth)
	s.describe(pane, current, false)
	table, details := slices.Concat(table, make([]string, height)), slices.Concat(pane.Lines, make([]string, height))
	for i := range height {
		lines = append(lines, draw.Fit(table[i], width-paneWidth-3)+draw.Faint.Render(" │ ")+details[i])
	}
	return lines
}

func (s *accounts) empty(width int) []string {
	d := draw.NewPage(width)
	d.Heading("No accounts yet. Bring them in:").Gap()
	d.Choice("i", "Import an export from your browser or password manager")
	if s.keyringLogins > 0 {
		d.Choice("L", "Link the "+plain.Count(s.keyringLogins, "web login")+" found in your OS keyring")
	}
	d.Choice("a", "Add one by hand")
	return d.Gap().Note("Then " + rotation.ScanNotice).Gap().Note(`To practise first, quit and run "keyturn demo".`).Lines
}

// banners shows the two most pressing offers.
func (s *accounts) banners(width int) (lines []string) {
	add := func(due bool, key, text string) {
		if due && len(lines) < 2 {
			lines = append(lines, draw.Fit(draw.Accent.Render(key)+" "+text, width))
		}
	}
	v := s.app.view
	add(len(v.Run) > 0, "r", "resumes the rotation run that you left.")
	add(v.Tally.HandBack > 0, "x", "hands "+plain.Count(v.Tally.HandBack, "changed password")+" back to your password manager.")
	add(s.keyringLogins > 0, "L", "links the "+plain.Count(s.keyringLogins, "web login")+" found in your OS keyring.")
	add(s.offersLists() && v.Settings.SiteLists == vault.NotAsked, "U", "fetches the public site lists, which know hundreds of change pages.")
	return lines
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
		return append(moveKeys(&s.cursor, len(s.rows))[:2], on("keep", func() { s.searching = false }, "enter"), on("clear", reset, "esc"))
	}
	some, none := len(s.rows) > 0, len(s.app.view.Items) == 0
	var actions, onAccount []action
	if some {
		it := s.rows[s.cursor]
		actions = []action{s.nextAction(it), on("details", func() { s.openDetails(it) }, "v", "right")}
		onAccount = slices.Concat([]action{on("select", func() { s.toggle(it) }, " ")}, s.accountActions(it), moveKeys(&s.cursor, len(s.rows)))
	}
	actions = append(actions,
		on(s.runLabel(), s.rotate, "r").when(!none),
		on("search", func() { s.searching = true }, "/").when(!none),
		on("clear", reset, "esc").when(s.narrowed() || len(s.selected) > 0))
	add, bring := on("add an account", s.openAdd, "a"), on("import a file", s.openImport, "i")
	if none {
		actions = append(actions, bring, add)
	} else {
		onAccount = append(onAccount, on("filter", s.chooseFilter, "f"), add, bring)
	}
	for _, act := range append(onAccount,
		on("hand passwords back", s.openHandBack, "x").when(!none),
		on("check for breaches", s.openBreaches, "b").when(!none),
		on("check all sites again", func() { s.scan(true) }, "S").when(!none),
		on("link keyring logins", s.openLink, "L").when(s.Service.Keyring != nil),
		on("fetch the site lists", s.openLists, "U").when(s.offersLists())) {
		actions = append(actions, act.quiet())
	}
	return actions
}

func (s *accounts) toggle(it rotation.Item) {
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
		s.say("Nothing is due. Select accounts with space to rotate them anyway.")
	default:
		s.planRun(v.Due(), false, func() {})
	}
}
