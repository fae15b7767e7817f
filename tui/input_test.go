package tui

import (
	"os"
	"strings"
	"testing"
	"time"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"

	"keyturn/tui/internal/key"
)

func TestAKeyHasOneMeaning(t *testing.T) {
	meanings := map[string]int{}
	for _, k := range key.All() {
		for _, name := range k.Names {
			meanings[name]++
			if meanings[name] > 1 {
				t.Errorf("%q is in the key map twice", name)
			}
		}
	}
}

func TestNoKeyActsBehindATooSmallWindow(t *testing.T) {
	d := driveDemo(t).goTo("shop")
	d.resize(50, 12)
	d.see("This window is 50x12, and keyturn needs 60x16").hit("enter", "w", "q")
	d.resize(80, 24)
	if d.ui.Done() || len(d.ui.Screens()) > 1 || d.account("shop.example").Pending != nil {
		t.Errorf("a key acted:\n%s", d.View())
	}
}

func TestWheelAndClick(t *testing.T) {
	d := driveDemo(t).clickOn("forum.example").see("▸ forum.example")
	d.Update(tea.MouseMsg{Button: tea.MouseButtonWheelUp})
	d.see("▸ bank.example").clickOn("m all actions").clickOn("details").see("Username").clickOn("Passkeys").clickOn("esc back")
	d.clickOn("Passkeys").see("cannot be phished")
	d.hit(",").golden("settings").clickOn("Wheel and click").see("are off")
	if d.mouse || !d.view.Settings.NoMouse {
		t.Error("the mouse is still reported")
	}
}

func TestSuspendingTakesBackTheClipboard(t *testing.T) {
	d := driveDemo(t).goTo("shop").hit("c")
	before := d.copied()
	if _, next := d.Update(tea.KeyMsg{Type: tea.KeyCtrlZ}); before == "" || d.copied() != "" || next() != tea.Suspend() {
		t.Errorf("the clipboard held %q, then %q", before, d.copied())
	}
}

func TestOneKeyCopiesEachValueInTurn(t *testing.T) {
	d := driveDemo(t).goTo("shop").hit("enter")
	it := d.account("shop.example")
	for _, want := range []string{it.Username, it.Password, it.Pending.Password, it.Pending.Password} {
		if got := d.hit("enter").copied(); got != want {
			t.Errorf("copied %q, want %q", got, want)
		}
	}
	d.see("•••••••••••• on the clipboard for").opts.Clipboard.Clear()
	d.golden("guided-copied").hit("?").golden("guided-help")
}

func TestNewsFadesByTheClockAlone(t *testing.T) {
	d := driveDemo(t).hit("z")
	for range 100 {
		d.Update(tickMsg{})
	}
	before := d.View()
	d.clock.Advance(9 * time.Second)
	d.Update(tickMsg{})
	if !strings.Contains(before, "nothing to undo") || strings.Contains(d.View(), "nothing to undo") {
		t.Errorf("it showed\n%s\nand then\n%s", before, d.View())
	}
}

func TestTheGuideGivesEachKeyOnce(t *testing.T) {
	guide, err := os.ReadFile("../docs/guide.md")
	check(t, err)
	_, table, _ := strings.Cut(string(guide), "## Keys")
	for _, k := range key.All() {
		if name := "`" + k.String() + "`"; k.Group != key.Moving && strings.Count(table, name) != 1 {
			t.Errorf("%s is in the table %d times", name, strings.Count(table, name))
		}
	}
}

func TestTheMenuExplainsAndDoesEveryAction(t *testing.T) {
	d := driveDemo(t).goTo("bank")
	for _, act := range d.ui.Top().Keys() {
		k := act.Keys[0]
		if k.Group == key.Moving || k == keyMenu {
			continue
		}
		if k.Meaning == "" || ansi.StringWidth(k.Meaning) > 43 || len(act.Label) > 19 {
			t.Errorf("%s has no line, or one that does not fit: %q, %q", k, act.Label, k.Meaning)
		}
	}
	d.hit("m").golden("menu").hit("earlier", "enter").see("History").hit("esc", "m", "star", "enter").see("▸ ★ bank.example")
}
