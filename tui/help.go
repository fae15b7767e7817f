package tui

import (
	"slices"

	"keyturn/tui/internal/draw"
)

// help lists every key of the screen beneath it.
type help struct {
	*app
	of      string
	actions *[]action
}

func (a *app) openHelp() {
	actions := slices.DeleteFunc(a.keys(), func(act action) bool { return !act.Enabled() || act.Help().Desc == "" })
	a.push(help{a, a.top().title(), &actions})
}

func (h help) title() string { return "Help · " + h.of }

func (h help) view(width, _ int) []string {
	d, actions := draw.NewPage(width), *h.actions
	columns := 1
	if len(actions) > 10 {
		columns = 2
	}
	d.Lines = make([]string, (len(actions)+columns-1)/columns)
	for i, act := range actions {
		d.Lines[i%len(d.Lines)] += draw.Fit(draw.Accent.Render(draw.Fit(act.Help().Key, 7))+act.Help().Desc, d.Width/columns)
	}
	return d.Gap().Note("Ctrl-C is always safe: a new password is saved before it is sent or shown.").Lines
}

func (h help) keys() []action { return []action{on("back", func() { h.close(h) }, "esc", "q", "?")} }
