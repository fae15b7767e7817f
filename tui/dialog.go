package tui

import (
	"slices"

	"keyturn/tui/internal/draw"
)

// dialog is a screen of prose with a few keys. Escape closes it, unless one of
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
	a.show(title, body, func(d *dialog) []action { return []action{d.then("done", func() {}, "enter", "esc", "q")} })
}

// confirm asks before doing something.
func (a *app) confirm(title string, body func(*draw.Page), verb string, do func()) {
	a.show(title, body, func(d *dialog) []action {
		return []action{d.then(verb, do, "y"), d.then("cancel", func() {}, "n", "esc", "q")}
	})
}

func (d *dialog) title() string { return d.name }

func (d *dialog) view(width, _ int) []string {
	page := draw.NewPage(width)
	d.body(page)
	return page.Lines
}

func (d *dialog) keys() []action {
	actions := d.actions(d)
	if slices.ContainsFunc(actions, func(act action) bool { return act.Enabled() && slices.Contains(act.Keys(), "esc") }) {
		return actions
	}
	return append(actions, d.back(d))
}

// then is an action that closes the dialog first.
func (d *dialog) then(help string, do func(), keys ...string) action {
	return on(help, func() { d.close(d); do() }, keys...)
}

// menu is a list to choose from.
type menu struct {
	*app
	name, intro    string
	options        []option
	cursor, offset int
}

type option struct {
	name, detail string
	choose       func()
}

func (m *menu) title() string { return m.name }

func (m *menu) view(width, height int) []string {
	d := draw.NewPage(width).Text(m.intro).Gap()
	from, to := draw.Window(&m.offset, m.cursor, len(m.options), height-len(d.Lines))
	for i, o := range m.options[from:to] {
		d.Lines = append(d.Lines, draw.Row(from+i == m.cursor, draw.Col(o.name, 28, draw.Regular), draw.Col(o.detail, d.Width-30, draw.Muted)))
	}
	return d.Lines
}

func (m *menu) keys() []action {
	return append(moveKeys(&m.cursor, len(m.options)),
		on("choose", func() { m.close(m); m.options[m.cursor].choose() }, "enter"), m.back(m))
}
