package frame_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"keyturn/tui/internal/frame/frametest"
	"keyturn/tui/internal/key"
)

// counter returns a screen that counts the presses of y.
func counter(name string, count *int) *frametest.Screen {
	return &frametest.Screen{Name: name, Actions: []key.Action{key.On("count", func() { *count++ }, key.Yes)}}
}

func TestOnlyTheTopScreenGetsKeys(t *testing.T) {
	var tab, popup int
	w := frametest.New(t)
	w.SetTabs(counter("Tab", &tab))
	w.Push(counter("Popup", &popup))
	w.Hit("yy").Click("y count")
	if tab != 0 || popup != 3 {
		t.Errorf("the tab got %d keys, and the popup %d", tab, popup)
	}
}

func TestPastedTextIsNoCommand(t *testing.T) {
	count := 0
	w := frametest.New(t)
	w.SetTabs(counter("Tab", &count))
	w.Paste("y")
	if count != 0 {
		t.Error("the paste acted")
	}
}

func TestHeldKeysActAfterReleaseUnlessDropped(t *testing.T) {
	count := 0
	w := frametest.New(t)
	w.SetTabs(counter("Tab", &count))
	w.Hold()
	w.Hit("y")
	w.DropKeys()
	w.Hit("y")
	if count != 0 {
		t.Fatal("a key acted while keys were held")
	}
	w.Release()
	w.Update(nil)
	if count != 1 {
		t.Errorf("%d keys acted, want 1", count)
	}
}

func TestTabsByNumberTabAndEscape(t *testing.T) {
	w := frametest.New(t)
	w.SetTabs(&frametest.Screen{Name: "One"}, &frametest.Screen{Name: "Two"}, &frametest.Screen{Name: "Three"})
	w.Hit("2").See("[2 Two]").Hit("tab").See("[3 Three]").Hit("esc").See("[1 One]").Click("Three").See("[3 Three]")
}

func TestALongPopupScrolls(t *testing.T) {
	long := &frametest.Screen{Name: "Long"}
	for i := range 25 {
		long.Lines = append(long.Lines, fmt.Sprintf("line %d.", i))
	}
	w := frametest.New(t)
	w.Push(long)
	w.See("↓ more").Miss("line 24.").Hit("pgdown").See("line 24.").Miss("↓ more")
}

func TestHelpListsQuietKeysButNotDisabledOnes(t *testing.T) {
	w := frametest.New(t)
	w.SetTabs(&frametest.Screen{Name: "Tab", Actions: []key.Action{
		key.On("agree", func() {}, key.Yes).Quiet(),
		key.On("refuse", func() {}, key.No).When(false),
	}})
	w.Miss("agree").Hit("?").See("y agree").Miss("refuse")
}

func TestAMessageFadesButAnErrorStays(t *testing.T) {
	w := frametest.New(t)
	wait := func() {
		w.Time = w.Time.Add(time.Minute)
		w.Tick()
	}
	w.Say("Saved.")
	w.See("Saved.")
	wait()
	w.Miss("Saved.")
	w.Fail(errors.New("the disk is full"))
	wait()
	w.See("The disk is full.").Hit("1").Miss("disk")
}

func TestTextTypedIntoAPopupDoesNotAnswerIt(t *testing.T) {
	count := 0
	w := frametest.New(t)
	w.Push(counter("Popup", &count))
	for _, typed := range [][]string{{"h", "t", "t", "p", "s", ":", "/", "/", "m", "y"}, {"https://my"}, {"your.example"}} {
		w.Hit(typed...).See("There is no field here")
		if count != 0 {
			t.Fatalf("%q answered", typed)
		}
		w.Time = w.Time.Add(2 * time.Second)
	}
	w.Hit("t", "y")
	if count != 1 {
		t.Error("y was ignored after a pause and one slip")
	}
}

func TestANarrowWindowShowsNoScrapsBesideAPopup(t *testing.T) {
	w := frametest.New(t)
	w.SetTabs(&frametest.Screen{Name: "Tab", Lines: slices.Repeat([]string{strings.Repeat("x", 76)}, 20)})
	w.Push(&frametest.Screen{Name: "Popup", Lines: []string{"Hello"}})
	for line := range strings.Lines(w.View()) {
		if strings.Contains(line, "┃") && strings.Contains(line, "x") {
			t.Fatalf("got\n%s", w.View())
		}
	}
}
