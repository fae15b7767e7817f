package tui

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"
)

// field returns the top screen's text field, if it is open.
func (a *app) field() (typist, bool) {
	field, ok := a.top().(typist)
	return field, ok && field.typing()
}

func (a *app) press(k tea.KeyMsg) {
	field, typing := a.field()
	switch {
	case a.tooSmall() && k.Type != tea.KeyCtrlZ:
		return // no key may act unseen
	case typing && (k.Type == tea.KeyRunes || k.Type == tea.KeySpace):
		field.input(k)
		return
	case k.Paste:
		// Pasted text is never a string of commands.
		if s, ok := a.top().(paster); ok {
			s.paste(k)
		}
		return
	case k.Type == tea.KeyRunes && len(k.Runes) > 1:
		// Fast keys arrive as one message.
		a.held = slices.Insert(a.held, 0, tea.KeyMsg{Type: k.Type, Runes: k.Runes[:1]}, tea.KeyMsg{Type: k.Type, Runes: k.Runes[1:]})
		return
	}
	for _, act := range a.keys() {
		if act.takes(k) {
			a.act(act.do)
			return
		}
	}
	if typing {
		field.input(k)
	}
}

func (a *app) act(do func()) {
	a.status = status{}
	do()
}

// keys returns the enabled actions: the top screen's, then those that work everywhere.
func (a *app) keys() []action {
	actions := a.top().keys()
	_, typing := a.field()
	_, helping := a.top().(*help)
	onTab := len(a.stack) == 1 && !typing
	if onTab {
		actions = append(actions, a.tabKeys()...)
	}
	scroll := func(lines int) func() { return func() { a.scroll = max(0, a.scroll+lines) } }
	actions = append(actions,
		on("", scroll(1), keyDown), on("", scroll(-1), keyUp), on("", scroll(10), keyPageDown), on("", scroll(-10), keyPageUp),
		on("settings", a.openSettings, keySettings).when(onTab).quiet(),
		on("suspend", a.suspend, keySuspend).quiet(),
		action{keys: []*key{keyHelp}, label: "help", do: a.openHelp, minor: a.top() != a.base()}.when(!typing && !helping),
		on("quit", a.quit, keyLeave).when(onTab))
	return slices.DeleteFunc(actions, func(act action) bool { return act.disabled })
}

func (a *app) tabKeys() []action {
	step := func(by int) func() {
		return func() { a.showTab(a.tabs[(slices.Index(a.tabs, a.stack[0])+by)%len(a.tabs)]) }
	}
	actions := []action{on("next tab, or 1-"+keyTabs[len(a.tabs)-1].String(), step(1), keyNext).quiet(), on("", step(len(a.tabs)-1), keyPrevious)}
	for i, tab := range a.tabs {
		actions = append(actions, on("", func() { a.showTab(tab) }, keyTabs[i]))
	}
	return append(actions, on("", func() { a.showTab(a.tabs[0]) }, keyBack))
}

// suspend takes back the clipboard first, as a stopped process runs no timer.
func (a *app) suspend() {
	a.Clipboard.Clear()
	a.commands = append(a.commands, tea.Suspend)
}

// zone is a part of the last frame that takes a click.
type zone struct {
	x, y, width, height int
	click               func(x, y int)
}

func (a *app) button(x, y, width int, do func()) {
	a.zones = append(a.zones, zone{x, y, width, 1, func(int, int) { do() }})
}

func (a *app) point(m tea.MouseMsg) {
	switch {
	case m.Action != tea.MouseActionPress, a.saving > 0:
	case m.Button == tea.MouseButtonWheelUp:
		a.held = append(a.held, tea.KeyMsg{Type: tea.KeyUp})
	case m.Button == tea.MouseButtonWheelDown:
		a.held = append(a.held, tea.KeyMsg{Type: tea.KeyDown})
	case m.Button == tea.MouseButtonLeft:
		for _, z := range a.zones {
			if x, y := m.X-z.x, m.Y-z.y; x >= 0 && x < z.width && y >= 0 && y < z.height {
				a.act(func() { z.click(x, y) })
				return
			}
		}
	}
}

// followMouseSetting has the terminal report the mouse, or leave it to select text.
func (a *app) followMouseSetting() {
	if wanted := !a.view.Settings.NoMouse; wanted != a.mouse {
		a.commands = append(a.commands, map[bool]tea.Cmd{true: tea.EnableMouseCellMotion, false: tea.DisableMouse}[wanted])
		a.mouse = wanted
	}
}
