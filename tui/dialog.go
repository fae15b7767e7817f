package tui

import (
	"slices"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"keyturn/tui/internal/draw"
)

// dialog is a popup of prose with a few keys. Escape closes it, unless one of
// its own actions takes that key.
type dialog struct {
	*app
	name    string
	body    func(*draw.Page)
	actions func(*dialog) []action
}

func (a *app) show(title string, body func(*draw.Page), actions func(*dialog) []action) {
	a.push(&dialog{a, title, body, actions})
}

// tell shows a dialog that only needs acknowledging.
func (a *app) tell(title string, body func(*draw.Page)) {
	a.show(title, body, func(d *dialog) []action { return []action{d.dismiss()} })
}

// confirm asks before doing something.
func (a *app) confirm(title string, body func(*draw.Page), verb string, do func()) {
	a.show(title, body, func(d *dialog) []action {
		return []action{d.then(verb, do, keyYes), d.then("cancel", func() {}, keyNo, keyBack, keyLeave)}
	})
}

// placeFlags names the command that takes the flags which some advice mentions, as the app has none.
func placeFlags(d *draw.Page, command string, advice ...string) *draw.Page {
	if slices.ContainsFunc(advice, func(text string) bool { return strings.Contains(text, " --") }) {
		d.Gap().Note("The flags are for the command " + command + ".")
	}
	return d
}

func (d *dialog) title() string { return d.name }

func (d *dialog) view(width, _ int) []string {
	page := draw.NewPage(width)
	d.body(page)
	return page.Lines
}

func (d *dialog) keys() []action {
	actions, back := d.actions(d), d.back(d)
	taken := func(k *key) bool {
		return slices.ContainsFunc(actions, func(act action) bool { return !act.disabled && slices.Contains(act.keys, k) })
	}
	if taken(keyBack) {
		return actions
	}
	back.keys = slices.DeleteFunc(back.keys, taken)
	return append(actions, back)
}

// then is an action that closes the dialog first.
func (d *dialog) then(label string, do func(), keys ...*key) action {
	return on(label, func() { d.close(d); do() }, keys...)
}

// dismiss is the action that only closes the dialog.
func (d *dialog) dismiss() action {
	return d.then("done", func() {}, keyGo, keyBack, keyLeave)
}

// menu is a popup list to choose from.
type menu struct {
	*app
	list
	name, intro string
	options     []option
}

type option struct {
	name, detail string
	choose       func()
}

func (m *menu) title() string { return m.name }

func (m *menu) view(width, height int) []string {
	d, nameWidth := draw.NewPage(width).Text(m.intro).Gap(), 0
	for _, o := range m.options {
		nameWidth = min(max(nameWidth, ansi.StringWidth(o.name)+3), d.Width*2/3)
	}
	return m.lines(d.Lines, len(m.options), height, func(i int, current bool) string {
		o := m.options[i]
		return draw.Row(current, draw.Col(o.name, nameWidth, draw.Regular), draw.Col(o.detail, d.Width-2-nameWidth, draw.Muted))
	})
}

func (m *menu) choose() {
	m.close(m)
	m.options[m.cursor].choose()
}

func (m *menu) click(_, y int) {
	if m.moveTo(y) {
		m.choose()
	}
}

func (m *menu) keys() []action {
	return append(m.moves(len(m.options)), on("choose", m.choose, keyGo), m.back(m))
}
