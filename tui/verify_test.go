package tui

import (
	"strings"
	"testing"
	"time"

	"keyturn/internal/ledger"
	"keyturn/internal/rotation/assist"
	"keyturn/vault"
)

const stagedPassword = "Staged-Password-4711"

// interrupt leaves a login as an assisted change does that ends at that stage.
func (d *driver) interrupt(host string, reached vault.Reached, answer string) *driver {
	id := d.account(host).ID
	check(d.t, d.Ledger.Stage(id, stagedPassword, vault.RouteGuided, nil))
	check(d.t, d.Ledger.Amend(id, func(a *vault.Account) {
		a.Pending.Reached, a.Pending.Answer, a.Pending.Reason = reached, answer, "it was stopped"
	}))
	return d.until("the interrupted change", func() bool { return d.state.item(d.account(host)).Pending != nil })
}

// addRival saves a login's site and username again, with a password that is dated later.
func (d *driver) addRival(host, password string) *driver {
	it := d.account(host)
	check(d.t, d.Vault.Update(func(c *vault.Contents) error {
		c.Add(&vault.Account{URL: it.URL, Username: it.Username, Password: password, Source: "chrome", Changed: d.now()})
		return nil
	}))
	return d.until("the conflict", func() bool { return d.state.item(it).Conflict })
}

func TestOneKeyNeverTakesAPasswordThatWasNotSubmitted(t *testing.T) {
	d := driveDemo(t)
	d.canDrive = true
	old := d.account("shop.example").Password
	d.interrupt("shop.example", vault.ReachedFilled, "").goTo("shop.example").hit("enter").golden("resolve-not-submitted")
	d.hit("y").see("keyturn never submitted it").hit("enter", "n")
	if it := d.account("shop.example"); it.Password != old || it.Pending == nil {
		t.Fatalf("the login is %+v", it.Account)
	}
	d.hit("enter").see("keeps its password")
	if it := d.account("shop.example"); it.Password != old || it.Pending != nil || it.History[0].Password != stagedPassword {
		t.Errorf("the login is %+v", it.Account)
	}

	// Once the user has had the password to paste, keyturn no longer knows.
	d.interrupt("forum.example", vault.ReachedFilled, "").goTo("forum.example").hit("enter", "g").see("Current").hit("l")
	if d.account("forum.example").NeverSubmitted() {
		t.Error("a password that was handed to the user still counts as never submitted")
	}
}

func TestAfterASubmitTheOldPasswordIsNotCalledCurrent(t *testing.T) {
	d := driveDemo(t)
	d.canDrive = true
	d.interrupt("shop.example", vault.ReachedSubmitted, "Saved.").goTo("shop.example").hit("enter").golden("resolve-submitted")
	d.hit("g").see("may no longer work").hit("enter").see("copy the new password")
	if frame := d.View(); strings.Contains(frame, "Current") {
		t.Errorf("the old password is offered as the current one:\n%s", frame)
	}
}

func TestEveryLoginAtASiteThatRefusedTheBrowserIsManual(t *testing.T) {
	d := driveDemo(t)
	d.canDrive = true
	shop := d.account("shop.example")
	other, err := d.Ledger.Add(ledger.Edit{URL: &shop.URL, Username: new("bob"), Password: new("Another-Password-1")})
	check(t, err)
	if !d.assists(shop) {
		t.Fatal("the shop is not assisted to begin with")
	}
	check(t, d.Ledger.Amend(other, func(a *vault.Account) { a.Assist.Shunned = d.now() }))
	d.until("the refusal", func() bool { return !d.assists(shop) })
}

func TestTestingManyLoginsWarnsAndLeavesOutSecondPasswords(t *testing.T) {
	d := driveDemo(t)
	d.canDrive = true
	d.addRival("shop.example", "Rival-Password-1").goTo("shop.example").hit("V").golden("rivals")
	d.hit("esc", "ctrl+a", "V").golden("test-many")
}

func TestALoginIsTestedAndAFailureLeadsOn(t *testing.T) {
	d := driveAssisted(t)
	check(t, d.Demo.SubmitForm("forum.example", "demo_user", d.account("forum.example").Password, "Elsewhere-1"))
	d.goTo("shop.example").hit(" ", "/", "forum.example", "enter", " ", "V").see("Test 2 logins?").hit("y").see("1 of 2 logins signed in")
	d.hit("f").see("did not sign in").hit("V").golden("test-failed").hit("d").see("Delete demo_user at forum.example?").hit("n", "esc")
	d.goTo("shop.example").hit("v").see("signed in on " + day(d.now()))
}

func TestOfTwoPasswordsTheSecondIsTriedOnlyOnAYes(t *testing.T) {
	d := driveAssisted(t)
	working := d.account("shop.example")
	d.addRival("shop.example", "Rival-Password-1").goTo("shop.example").hit("V", "enter").see("Try the other?").hit("enter")
	if d.account(working.ID).SignedIn() {
		t.Fatal("Enter spent a second password")
	}
	d.hit("y").see("Can go").hit("d", "y").see("Deleted")
	if it := d.account("shop.example"); it.ID != working.ID || it.Conflict || !it.SignedIn() {
		t.Errorf("what is left is %+v", it.Account)
	}
}

func TestAWaitIsCountedDown(t *testing.T) {
	d := driveDemo(t)
	waiting := assist.Progress{Doing: "waiting for the next code", Until: d.now().Add(20 * time.Second)}
	for _, testing := range []string{"", testingSaved} {
		screen := &assisted{common: d.common, of: d.account("shop.example"), testing: testing, progress: waiting}
		d.ui.Push(screen)
		d.see("waiting for the next code: 20 seconds")
		d.ui.Close(screen)
	}
}
