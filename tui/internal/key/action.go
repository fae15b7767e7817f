package key

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"
)

// Action is what some keys do on one screen. The first key is the one shown.
type Action struct {
	Keys []*Key
	// Label is empty for an action that help leaves out.
	Label string
	Do    func()
	// HelpOnly keeps the action off the line of hints.
	HelpOnly bool
	// MenuOnly keeps it out of help too, where a menu lists it.
	MenuOnly bool
	Disabled bool
}

// On binds do to keys.
func On(label string, do func(), keys ...*Key) Action {
	return Action{Keys: keys, Label: label, Do: do, HelpOnly: label == ""}
}

// Quiet lists the action in help alone.
func (a Action) Quiet() Action { return a.QuietIf(true) }

// QuietIf is Quiet on a condition.
func (a Action) QuietIf(quiet bool) Action {
	a.HelpOnly = a.HelpOnly || quiet
	return a
}

// When disables the action unless enabled is set.
func (a Action) When(enabled bool) Action {
	a.Disabled = a.Disabled || !enabled
	return a
}

// Takes reports whether pressed is one of the action's keys.
func (a Action) Takes(pressed tea.KeyMsg) bool {
	name := pressed.String()
	return slices.ContainsFunc(a.Keys, func(k *Key) bool { return slices.Contains(k.Names, name) })
}

// Shown names the action's key. While the user is typing, a letter would be
// taken for text, so the key's last name is given.
func (a Action) Shown(typing bool) string {
	names := a.Keys[0].Names
	if typing && len(names[0]) == 1 {
		return display(names[len(names)-1])
	}
	return display(names[0])
}

// Toggle is the action that reveals or hides a secret.
func Toggle(revealed *bool) Action {
	verb := "reveal"
	if *revealed {
		verb = "hide"
	}
	return On(verb, func() { *revealed = !*revealed }, Reveal)
}

// Quietly lists all of actions in help alone.
func Quietly(actions ...Action) []Action {
	for i := range actions {
		actions[i].HelpOnly = true
	}
	return actions
}

// QuietBut leaves on show only the actions of those keys.
func QuietBut(actions []Action, shown ...*Key) []Action {
	for i, act := range actions {
		actions[i].HelpOnly = !slices.Contains(shown, act.Keys[0])
	}
	return actions
}
