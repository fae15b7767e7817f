// Package dialog has the popups that ask or tell something: prose with a few keys, and menus.
package dialog

import (
	"slices"

	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/frame"
	"keyturn/tui/internal/key"
)

// Dialog is a popup of prose with a few keys. Escape closes it, unless one of
// its own actions takes that key.
type Dialog struct {
	ui      *frame.Frame
	title   string
	body    func(*draw.Page)
	actions func(*Dialog) []key.Action
}

// Show opens a dialog. body and actions are called for every frame, so both can follow a changing state.
func Show(ui *frame.Frame, title string, body func(*draw.Page), actions func(*Dialog) []key.Action) {
	ui.Push(&Dialog{ui: ui, title: title, body: body, actions: actions})
}

// Tell opens a dialog that only needs acknowledging.
func Tell(ui *frame.Frame, title string, body func(*draw.Page)) {
	Show(ui, title, body, func(d *Dialog) []key.Action { return []key.Action{d.Dismiss()} })
}

// Confirm asks before doing something. Only y says yes: Enter may have been typed ahead.
func Confirm(ui *frame.Frame, title string, body func(*draw.Page), verb string, do func()) {
	Show(ui, title, body, func(d *Dialog) []key.Action {
		return []key.Action{
			d.Then(verb, do, key.Yes),
			key.On("cancel", d.Close, key.No, key.Back, key.Leave),
		}
	})
}

// Close closes the dialog.
func (d *Dialog) Close() { d.ui.Close(d) }

// Then is an action that closes the dialog first.
func (d *Dialog) Then(label string, do func(), keys ...*key.Key) key.Action {
	return key.On(label, func() {
		d.Close()
		do()
	}, keys...)
}

// Dismiss is the action that only closes the dialog.
func (d *Dialog) Dismiss() key.Action {
	return key.On("done", d.Close, key.Enter, key.Back, key.Leave)
}

// Title implements frame.Screen.
func (d *Dialog) Title() string { return d.title }

// View implements frame.Screen.
func (d *Dialog) View(width, _ int) []string {
	page := draw.NewPage(width)
	d.body(page)
	return page.Lines
}

// Keys implements frame.Screen.
func (d *Dialog) Keys() []key.Action {
	actions := d.actions(d)
	taken := func(k *key.Key) bool {
		return slices.ContainsFunc(actions, func(act key.Action) bool {
			return !act.Disabled && slices.Contains(act.Keys, k)
		})
	}
	if taken(key.Back) {
		return actions
	}
	back := d.ui.Back(d)
	back.Keys = slices.DeleteFunc(back.Keys, taken)
	return append(actions, back)
}
