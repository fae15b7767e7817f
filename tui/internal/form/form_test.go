package form

import (
	"errors"
	"testing"

	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/frame/frametest"
)

func noIntro(*draw.Page) {}

func TestAFailedSubmitKeepsWhatWasTyped(t *testing.T) {
	name, code := NewInput("Name", "", ""), NewInput("Code", "", "")
	problem := errors.New("the disk is full")
	saved := ""
	w := frametest.New(t)
	Ask(w.Frame, "Add", "save", noIntro, func(f *Form) {
		f.Finish(func() { saved = name.Value() + "/" + code.Value() })(problem)
	}, name, code)
	w.Hit("left", "enter", "q", "enter").See("The disk is full.")
	problem = nil
	w.Hit("ctrl+s")
	if saved != "left/q" || w.HasPopup() {
		t.Errorf("saved %q in\n%s", saved, w.View())
	}
}

func TestASecretIsMaskedUntilRevealed(t *testing.T) {
	w := frametest.New(t)
	Ask(w.Frame, "Unlock", "unlock", noIntro, func(*Form) {}, NewSecret("Secret", ""))
	w.Hit("hunter").Miss("hunter").See("••••••").Hit("ctrl+r").See("hunter")
}

func TestAPasteIsTakenWholeOrNotAtAll(t *testing.T) {
	for _, c := range [][2]string{{" a b \r\n", " a b "}, {"a\tb", ""}, {"a\nb", ""}} {
		pasted, want := c[0], c[1]
		in := NewInput("Text", "", "")
		w := frametest.New(t)
		f := Ask(w.Frame, "Paste", "save", noIntro, func(*Form) {}, in)
		w.Paste(pasted)
		refused := f.Err != nil
		if in.Value() != want || refused != (want == "") || refused != (in.Edited() == nil) {
			t.Errorf("%q became %q, with %v", pasted, in.Value(), f.Err)
		}
	}
}

func TestEnterSkipsAnOptionalInputThatTabReaches(t *testing.T) {
	for want, keys := range map[string][]string{"a/": {"a", "enter"}, "a/b": {"a", "tab", "b", "enter"}} {
		needed, extra := NewInput("Needed", "", ""), NewInput("Extra", "", "").Optional()
		saved := ""
		w := frametest.New(t)
		Ask(w.Frame, "Unlock", "unlock", noIntro, func(*Form) { saved = needed.Value() + "/" + extra.Value() }, needed, extra)
		w.Hit(keys...)
		if saved != want {
			t.Errorf("%q saved %q", keys, saved)
		}
	}
}
