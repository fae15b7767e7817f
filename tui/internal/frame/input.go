package frame

import (
	"cmp"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"keyturn/tui/internal/key"
)

// Update takes a size, a key or a click, and ignores any other message. It then
// lets the queued keys act, so call it after every message.
func (f *Frame) Update(msg tea.Msg) {
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		// A serial line has no size.
		f.width = cmp.Or(msg.Width, 80)
		f.height = cmp.Or(msg.Height, 24)
	case tea.KeyMsg:
		if msg.Type == tea.KeyCtrlC {
			f.Exit()
		}
		f.queue = append(f.queue, msg)
	case tea.MouseMsg:
		f.mouse(msg)
	}
	for len(f.queue) > 0 && f.takesKeys() {
		next := f.queue[0]
		f.queue = f.queue[1:]
		f.press(next)
	}
}

func (f *Frame) takesKeys() bool { return !f.Holding() && f.width > 0 && !f.done }

// Hold queues keys until Release, so that none acts on a state that is being replaced.
func (f *Frame) Hold() { f.holds++ }

// Release ends one Hold.
func (f *Frame) Release() { f.holds-- }

// Holding reports whether keys are being held.
func (f *Frame) Holding() bool { return f.holds > 0 }

// DropKeys discards the keys that were typed ahead.
func (f *Frame) DropKeys() { f.queue = nil }

// typing reports whether the top screen has an open text field.
func (f *Frame) typing() bool {
	field, ok := f.Top().(Typist)
	return ok && field.Typing()
}

func (f *Frame) press(k tea.KeyMsg) {
	if f.tooSmall() && k.Type != tea.KeyCtrlZ {
		return // no key may act unseen
	}
	isText := k.Type == tea.KeyRunes || k.Type == tea.KeySpace
	if !isText {
		f.stray = strayText{}
	}
	switch {
	case isText && f.typing():
		f.Top().(Typist).Input(k)
	case k.Paste:
		// Pasted text is never a string of commands.
		if s, ok := f.Top().(Paster); ok {
			s.Paste(k)
		}
	case isText && f.isStray(k):
		f.takeStray(k)
	case k.Type == tea.KeyRunes && len(k.Runes) > 1:
		// Fast keys arrive as one message.
		first := tea.KeyMsg{Type: k.Type, Runes: k.Runes[:1]}
		rest := tea.KeyMsg{Type: k.Type, Runes: k.Runes[1:]}
		f.queue = slices.Insert(f.queue, 0, first, rest)
	default:
		f.match(k)
	}
}

// match runs the action that takes k. A key that none takes goes to the open field.
func (f *Frame) match(k tea.KeyMsg) {
	for _, act := range f.actions() {
		if act.Takes(k) {
			f.act(act.Do)
			return
		}
	}
	if f.typing() {
		f.Top().(Typist).Input(k)
	}
}

func (f *Frame) act(do func()) {
	f.status = status{}
	f.stray = strayText{}
	do()
}

// actions returns the enabled actions: the top screen's, then those that work everywhere.
func (f *Frame) actions() []key.Action {
	actions := f.Top().Keys()
	onTab := f.onTab()
	if onTab {
		actions = append(actions, f.tabActions()...)
	}
	_, inHelp := f.Top().(*help)
	scroll := func(lines int) func() {
		return func() { f.scroll = max(0, f.scroll+lines) }
	}
	actions = append(actions,
		key.On("", scroll(1), key.Down),
		key.On("", scroll(-1), key.Up),
		key.On("", scroll(10), key.PageDown),
		key.On("", scroll(-10), key.PageUp),
		key.On("settings", f.config.Settings, key.Settings).When(onTab).Quiet(),
		key.On("suspend", f.config.Suspend, key.Suspend).Quiet(),
		key.On("help", f.OpenHelp, key.Help).When(!f.typing() && !inHelp).QuietIf(f.HasPopup()),
		key.On("quit", f.config.Quit, key.Leave).When(onTab),
	)
	return slices.DeleteFunc(actions, func(act key.Action) bool { return act.Disabled || act.Do == nil })
}

func (f *Frame) tabActions() []key.Action {
	count := len(f.tabs)
	step := func(by int) func() {
		return func() { f.ShowTab(f.tabs[(slices.Index(f.tabs, f.Tab())+by)%count]) }
	}
	actions := []key.Action{
		key.On("next tab, or 1-"+key.Tabs[count-1].String(), step(1), key.Next).Quiet(),
		key.On("", step(count-1), key.Previous),
	}
	for i, tab := range f.tabs {
		actions = append(actions, key.On("", func() { f.ShowTab(tab) }, key.Tabs[i]))
	}
	return append(actions, key.On("", func() { f.ShowTab(f.tabs[0]) }, key.Back))
}
