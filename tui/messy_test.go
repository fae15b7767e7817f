package tui

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"keyturn/internal/audit"
	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
	"keyturn/internal/testkit/testenv"
)

// driveMessy imports the export of 400 entries, offline.
func driveMessy(t *testing.T) *driver {
	clock := &testenv.Clock{}
	s := emptyService(t, clock)
	s.Net.Offline = true
	path, err := filepath.Abs("../internal/rotation/testdata/chrome-400.csv")
	check(t, err)
	return drive(t, clock, Options{Service: s}).hit("i").paste(path).hit("enter").see("400 entries").
		hit("enter").see("400 entries are 392 logins").see("are due for a new password")
}

// at returns the login under the cursor.
func (d *driver) at() catalog.Item {
	d.logins.sync()
	it, _ := d.logins.current()
	return it
}

func TestAMessyImportSaysWhereToBegin(t *testing.T) {
	d := driveMessy(t).see("Next Change").hit("esc").golden("messy-list")
	if it := d.at(); it.Role != audit.Mail && it.Role != audit.Identity {
		t.Errorf("it starts with %s", it.Label())
	}
	d.hit("f").see("breached not checked").golden("messy-filter").clickOn("import conflicts").see("conflict")
	d.hit("esc", "5").golden("messy-overview").hit("2").golden("messy-reuse")
	size := len(d.catalog.Groups[0])
	d.hit("enter").see(fmt.Sprintf("1 of %d", size)).hit("esc").see("[2 Reuse]")
	d.hit("1").clickOn("USERNAME").see("USERNAME ↓").hit("S", "enter").see("USERNAME ↑").paste("amzn").see("nearest matches").see("amazon.example")
}

func TestAfterAChangeTheCursorGoesToTheNextDueLogin(t *testing.T) {
	d := driveMessy(t).hit("esc", "S", "down", "enter", "/", "test", "enter", "f", "down", "enter", "down", "down")
	next := d.at()
	d.hit("up", "enter", "w", "y", "enter")
	if d.at().ID != next.ID {
		t.Errorf("the cursor is on %s, not on %s", d.at().Label(), next.Label())
	}
}

func TestTheCursorStartsOnTheFirstRow(t *testing.T) {
	driveDemo(t).see("1 of 13").see("▸ shop.example")
}

func TestTheSelectionIsDeletedIgnoredAndBroughtBack(t *testing.T) {
	d := driveMessy(t).hit("esc")
	before := d.view.Tally.Due
	count, due := fmt.Sprintf("%d logins · %d due", len(d.view.Logins()), before), fmt.Sprintf("· %d due", before-3)
	d.hit("space", "space", "space")
	fourth := d.at()
	d.hit("d").see("Delete 3 logins?").golden("delete").hit("y").see("Deleted 3 logins").see(due)
	if d.at().ID != fourth.ID {
		t.Errorf("the cursor is on %s, not on %s", d.at().Label(), fourth.Label())
	}
	d.hit("z").see(count).hit("space", "space", "space", "I").see("Ignored 3 logins").see(due).hit("z").see(count)
	d.hit("z").see("nothing to undo").hit("down", "down", "*").see("▸ ★").see("1 of")
}

func TestAPastedChangePageIsKept(t *testing.T) {
	d := driveDemo(t).goTo("catch-all").hit("enter").see("Its address")
	d.paste("Not-an-address-1").see("not the address of a page").paste("https://catch-all.example/settings\n").see("Saved as the change page")
	d.hit("esc", "enter")
	if !strings.HasSuffix(d.browser.opened(), "/catch-all.example/settings") {
		t.Errorf("opened %s", d.browser.opened())
	}
	d.hit("tab", "ctrl+u", "enter").see("Forgot the change page").see("Find the site's change page")
}

func TestTheCountdownMovesNoLine(t *testing.T) {
	d := driveDemo(t)
	check(t, d.Ledger.Edit(d.account("shop.example").ID, ledger.Edit{Username: new("a-rather-long-name@mail.example")}))
	d.goTo("shop").hit("enter", "u")
	if _, after, found := strings.Cut(d.View(), " s left"); !found || !strings.Contains(strings.Split(after, "\n")[1], "Current") {
		t.Errorf("got\n%s", d.View())
	}
}

func TestARunCountsToWhatItPlanned(t *testing.T) {
	d := driveDemo(t).goTo("shop").hit("enter", "w", "l", "R").see("Change 6 passwords?").hit("enter")
	d.see("3/6").see("1 left out")
}

func TestTypingAnAddressAnswersNothing(t *testing.T) {
	for _, host := range []string{"catch-all.example", "shop.example"} { // only the second has a known change page
		d := driveDemo(t).goTo(host).hit("enter", "w")
		address := "https://my." + host + "/any"
		d.hit(strings.Split(address, "")...).see("▸ Its address " + address).hit("enter").see("Saved as the change page")
		if it := d.account(host); it.Pending == nil || it.ChangeURL != address {
			t.Errorf("%s has %+v staged, and the change page %q", host, it.Pending, it.ChangeURL)
		}
	}
}
