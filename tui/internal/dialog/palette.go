package dialog

import (
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/form"
	"keyturn/tui/internal/frame"
	"keyturn/tui/internal/key"
	"keyturn/tui/internal/list"
)

// palette is a menu of actions, which the user narrows by typing.
type palette struct {
	list.List
	ui      *frame.Frame
	title   string
	actions []key.Action
	search  *form.Input
}

// Palette opens a searchable menu of the actions that are enabled, each with its key and the key's meaning.
func Palette(ui *frame.Frame, title string, actions []key.Action) {
	actions = slices.DeleteFunc(slices.Clone(actions), func(act key.Action) bool { return act.Disabled || act.Label == "" })
	ui.Push(&palette{ui: ui, title: title, actions: actions, search: form.NewInput("", "", "")})
}

// matches returns the action whose key was typed, then those whose label has every typed word, then those whose meaning helps.
func (p *palette) matches() []key.Action {
	typed := p.search.Value()
	words := strings.Fields(strings.ToLower(typed))
	hasAll := func(text string) bool {
		text = strings.ToLower(text)
		return !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(text, word) })
	}
	var byKey, byLabel, byMeaning []key.Action
	for _, act := range p.actions {
		switch {
		case len(typed) == 1 && act.Shown(false) == typed:
			byKey = append(byKey, act)
		case hasAll(act.Label):
			byLabel = append(byLabel, act)
		case hasAll(act.Label + " " + act.Keys[0].Meaning):
			byMeaning = append(byMeaning, act)
		}
	}
	return slices.Concat(byKey, byLabel, byMeaning)
}

func (p *palette) Title() string { return p.title }
func (p *palette) Typing() bool  { return true }

func (p *palette) Input(k tea.KeyMsg) {
	if err := p.search.Press(k); err != nil {
		p.ui.Fail(err)
	}
	p.Cursor = 0
}

// Wide implements frame.Wide: a row has a key, a label and a meaning.
func (p *palette) Wide() {}

func (p *palette) View(width, height int) []string {
	const keyWidth, labelWidth = 8, 21
	prompt := draw.Accent.Render("/ ") + p.search.View(width-2, true, true)
	if p.search.Value() == "" {
		prompt += draw.Muted.Italic(true).Render("type to search")
	}
	head := []string{prompt, ""}
	matches := p.matches()
	if len(matches) == 0 {
		head = append(head, draw.Muted.Render("  No action matches."))
	}
	// The height is fixed, so that the popup stays put while the user types.
	height = min(height, len(p.actions)+2)
	return draw.Pad(p.Lines(head, len(matches), height, func(i int, current bool) string {
		act := matches[i]
		return draw.Row(current,
			draw.Col(act.Shown(false), keyWidth, draw.Accent),
			draw.Col(act.Label, labelWidth, draw.Regular),
			draw.Col(act.Keys[0].Meaning, width-2-keyWidth-labelWidth, draw.Muted))
	}), height)
}

func (p *palette) Keys() []key.Action {
	matches := p.matches()
	return append(p.MovesWhileTyping(len(matches)),
		key.On("do it", func() { p.run(matches[p.Cursor]) }, key.Enter).When(len(matches) > 0),
		key.On("back", func() { p.ui.Close(p) }, key.Back))
}

func (p *palette) Click(_, y int) {
	if row, ok := p.RowAt(y); ok {
		p.run(p.matches()[row])
	}
}

func (p *palette) run(act key.Action) {
	p.ui.Close(p)
	act.Do()
}
