package tui

import (
	"fmt"
	"testing"

	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
)

func TestARunAsksAboutAPairOnlyAtItsTurn(t *testing.T) {
	d := driveMessy(t).hit("esc")
	d.hit("R").see(fmt.Sprintf("Change %d passwords?", d.view.Tally.Due)).golden("messy-plan").hit("esc")

	// The reuse of lyft.example lies only between the site and its app.
	due := d.view.Tally.Due
	d.hit("/", "lyft", "enter", "R", "enter").see("up next").hit("enter").see("the Android app").golden("pair")
	d.hit("y").see("no longer due")
	if d.view.Tally.Due != due-2 || d.view.Tally.Unconfirmed != 0 {
		t.Errorf("%d were due, and now the tally is %+v", due, d.view.Tally)
	}
}

func TestAllPairsAreAnsweredOnOneScreenAndThePlanFollows(t *testing.T) {
	d := driveMessy(t).hit("esc")
	before, likely := len(d.view.Logins()), 0
	for _, pair := range d.view.AllPairs() {
		if pair.Likely {
			likely++
		}
	}
	d.hit("R", "=").golden("pairs").hit("space", "n").see(fmt.Sprintf("join the %d ticked", likely-2)).hit("enter")
	d.see(fmt.Sprintf("Change %d passwords?", d.view.Tally.Due))
	if got := len(d.view.Logins()); got != before-(likely-2) {
		t.Errorf("%d logins became %d, with %d pairs ticked", before, got, likely-2)
	}
	d.hit("esc", "z").see(fmt.Sprintf("%d logins", before))
}

func TestAnAutomaticChangeWaitsForTheAnswerAboutItsPair(t *testing.T) {
	d := driveDemo(t)
	bank := d.account("bank.example")
	twin, err := d.Ledger.Add(ledger.Edit{URL: new("https://bank.example:8443"), Username: &bank.Username, Password: &bank.Password})
	check(t, err)
	d.see("14 logins").settle().runner.runOver([]catalog.Item{bank}, true)
	d.see("after a question").hit("enter").see("up next")
	if d.account(bank.ID).Password != bank.Password {
		t.Fatal("the password was changed before the question")
	}
	d.hit("enter").see("port 8443").hit("y").see("now?").hit("enter").see("✓ 1 changed")
	if now := d.account(bank.ID).Password; now == bank.Password || d.account(twin).Password != now {
		t.Error("the two entries did not get one new password")
	}
}
