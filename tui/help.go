package tui

import (
	"slices"

	"github.com/charmbracelet/x/ansi"

	"keyturn/tui/internal/draw"
)

// help lists every key of the screen beneath it, in groups.
type help struct {
	*app
	of      string
	actions []action
}

func (a *app) openHelp() {
	a.push(&help{a, a.top().title(), slices.DeleteFunc(a.keys(), func(act action) bool { return act.label == "" || act.keys[0] == keyHelp })})
}

func (h *help) title() string { return "Help · " + h.of }

func (h *help) block(g group) []string {
	actions := slices.DeleteFunc(slices.Clone(h.actions), func(act action) bool { return act.keys[0].group != g })
	if len(actions) == 0 {
		return nil
	}
	lines, width := []string{draw.Strong.Render(string(g))}, 0
	for _, act := range actions {
		width = max(width, ansi.StringWidth(act.shown(false)))
	}
	for _, act := range actions {
		lines = append(lines, draw.Accent.Render(draw.Fit(act.shown(false), width+1))+act.label)
	}
	return append(lines, "")
}

// view takes the shortest columns that fit side by side.
func (h *help) view(width, _ int) []string {
	var blocks [][]string
	for _, g := range groups {
		blocks = append(blocks, h.block(g))
	}
	for height := 8; ; height++ {
		columns := [][]string{nil}
		for _, block := range blocks {
			last := len(columns) - 1
			if len(block) > 0 && len(columns[last]) > 0 && len(columns[last])+len(block) > height {
				columns, last = append(columns, nil), last+1
			}
			columns[last] = append(columns[last], block...)
		}
		if lines := draw.Beside(3, columns...); len(columns) == 1 || draw.Widest(lines) <= width {
			return lines[:len(lines)-1]
		}
	}
}

func (h *help) note() string { return "Ctrl-C is always safe" }

func (h *help) keys() []action {
	return []action{on("back", func() { h.close(h) }, keyBack, keyLeave, keyHelp)}
}
