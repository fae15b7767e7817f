package frame

import (
	"slices"

	"github.com/charmbracelet/x/ansi"

	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/key"
)

// help lists every key of the screen beneath it, in groups.
type help struct {
	frame   *Frame
	subject string
	actions []key.Action
}

// OpenHelp shows the keys of the top screen.
func (f *Frame) OpenHelp() {
	unlisted := func(act key.Action) bool { return act.Label == "" || act.MenuOnly || act.Keys[0] == key.Help }
	f.Push(&help{frame: f, subject: f.Top().Title(), actions: slices.DeleteFunc(f.actions(), unlisted)})
}

func (h *help) Title() string { return "Help · " + h.subject }
func (h *help) Note() string  { return "Ctrl-C is always safe" }

func (h *help) Keys() []key.Action {
	return []key.Action{key.On("back", func() { h.frame.Close(h) }, key.Back, key.Leave, key.Help)}
}

// View takes the shortest columns that fit side by side.
func (h *help) View(width, _ int) []string {
	var blocks [][]string
	for _, group := range h.frame.config.Groups {
		if block := h.block(group); block != nil {
			blocks = append(blocks, block)
		}
	}
	for height := 8; ; height++ {
		columns := stackBlocks(blocks, height)
		lines := draw.Beside(3, columns...)
		if len(columns) == 1 || draw.Widest(lines) <= width {
			return lines[:max(0, len(lines)-1)]
		}
	}
}

// block returns a group's heading and keys, ending in a blank line, or nil if it has no keys here.
func (h *help) block(group key.Group) []string {
	var actions []key.Action
	keyWidth := 0
	for _, act := range h.actions {
		if act.Keys[0].Group == group {
			actions = append(actions, act)
			keyWidth = max(keyWidth, ansi.StringWidth(act.Shown(false)))
		}
	}
	if len(actions) == 0 {
		return nil
	}
	lines := []string{draw.Strong.Render(string(group))}
	for _, act := range actions {
		lines = append(lines, draw.Accent.Render(draw.Fit(act.Shown(false), keyWidth+1))+act.Label)
	}
	return append(lines, "")
}

// stackBlocks fills columns of about that height, and never breaks a block.
func stackBlocks(blocks [][]string, height int) [][]string {
	var columns [][]string
	var column []string
	for _, block := range blocks {
		if len(column) > 0 && len(column)+len(block) > height {
			columns = append(columns, column)
			column = nil
		}
		column = append(column, block...)
	}
	return append(columns, column)
}
