package dialog

import (
	"testing"

	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/frame/frametest"
	"keyturn/tui/internal/key"
)

func TestOnlyYesConfirms(t *testing.T) {
	for pressed, want := range map[string]bool{"y": true, "n": false, "esc": false, "q": false, "enter": false} {
		confirmed := false
		w := frametest.New(t)
		Confirm(w.Frame, "Delete", func(p *draw.Page) { p.Text("Sure?") }, "delete", func() { confirmed = true })
		w.See("Sure?").Hit(pressed)
		if confirmed != want {
			t.Errorf("after %s, confirmed is %v", pressed, confirmed)
		}
	}
}

func TestEscapeClosesUnlessAnActionTakesIt(t *testing.T) {
	for _, takes := range []bool{false, true} {
		w := frametest.New(t)
		Show(w.Frame, "Note", func(*draw.Page) {}, func(*Dialog) []key.Action {
			return []key.Action{key.On("stay", func() {}, key.Back).When(takes)}
		})
		if open := w.Hit("esc").HasPopup(); open != takes {
			t.Errorf("with an action on Escape %v, the dialog is open %v", takes, open)
		}
	}
}

func TestAMenuIsChosenFromByKeyOrClick(t *testing.T) {
	chosen := ""
	w := frametest.New(t)
	open := func() {
		m := &Menu{Name: "Fruit"}
		for _, name := range []string{"apple", "pear", "plum"} {
			m.Add(name, "", func() { chosen += name + " " })
			if name == "pear" {
				m.Preselect()
			}
		}
		m.Open(w.Frame)
	}
	open()
	w.See("▸ pear").Hit("down", "enter")
	open()
	w.Click("apple")
	if chosen != "plum apple " || w.HasPopup() {
		t.Errorf("chose %q in\n%s", chosen, w.View())
	}
}

func TestAPaletteFindsAnActionByKeyLabelOrMeaning(t *testing.T) {
	var done string
	action := func(name, label, meaning string) key.Action {
		return key.On(label, func() { done = label }, &key.Key{Names: []string{name}, Meaning: meaning})
	}
	actions := []key.Action{
		action("p", "paint", "Give the wall a colour"),
		action("w", "wash", "Clean the floor"),
		action("a", "build a wall", "Lay bricks"),
		action("x", "wreck", "Knock it down").When(false),
	}
	for typed, want := range map[string]string{"a": "build a wall", "WALL": "build a wall", "floor clean": "wash", "wreck": ""} {
		done = ""
		w := frametest.New(t)
		Palette(w.Frame, "Actions", actions)
		w.See("w wash Clean the floor").Hit(typed, "enter")
		if done != want {
			t.Errorf("%q did %q", typed, done)
		}
	}
}
