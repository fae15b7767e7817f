package tui

import (
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"keyturn/vault"
)

func (d *driver) copied() string {
	text, _ := d.board.Read()
	return text
}

func TestAutomaticChange(t *testing.T) {
	d := driveDemo(t).goTo("bank").hit("enter").golden("automatic")
	d.hit("O", "short", "enter", "short", "enter").see("at least 12 characters").hit("esc")
	d.hit("O", "My-own-choice-42", "enter", "My-own-choice-42", "enter").golden("changed")
	if got := d.account("bank.example").Password; got != "My-own-choice-42" {
		t.Errorf("the password is %q", got)
	}
}

func TestALostReplyIsResolvedByAskingTheSite(t *testing.T) {
	d := driveDemo(t).goTo("lost-reply").hit("enter", "enter").golden("resolve")
	pending := d.account("lost-reply.example").Pending.Password
	d.hit("esc").see("▸ lost-reply.example").hit("enter", "V").see("is changed")
	if d.account("lost-reply.example").Password != pending {
		t.Error("the new password was not kept")
	}
}

// The browser's part is played over HTTP, at the address that the app opened.
func TestGuidedChangeOnARealPage(t *testing.T) {
	d := driveDemo(t).goTo("shop").hit("enter").golden("guided")
	jar, err := cookiejar.New(nil)
	check(t, err)
	window := http.Client{Jar: jar}
	page, err := window.Get(d.browser.opened())
	check(t, err)
	check(t, page.Body.Close())
	d.hit("y").see("the site cannot have it yet")

	form := url.Values{}
	for field, key := range map[string]string{"username": "u", "password": "c", "current": "c", "new": "w", "confirm": "w"} {
		form.Set(field, d.hit(key).copied())
	}
	if staged := d.account("shop.example").Pending; staged.Password != form.Get("new") {
		t.Errorf("copied %q with %+v staged", form.Get("new"), staged)
	}
	page, err = window.PostForm(page.Request.URL.String(), form) // the sign-in
	check(t, err)
	check(t, page.Body.Close())
	reply, err := window.PostForm(page.Request.URL.String(), form)
	check(t, err)
	body, _ := io.ReadAll(reply.Body)
	check(t, reply.Body.Close())
	if !strings.Contains(string(body), "has been changed") {
		t.Fatalf("the site said %s", body)
	}
	d.hit("y").see("is changed")
	if d.account("shop.example").Password != form.Get("new") {
		t.Error("the new password was not kept")
	}
}

func TestARefusedCandidateStaysInHistory(t *testing.T) {
	d := driveDemo(t)
	d.browser.absent = true
	d.goTo("forum").hit("enter").see("No browser here").hit("F").see("at most 16")
	refused := d.account("forum.example").Pending.Password
	d.hit("n", "down", "down", "tab").golden("retry").hit("enter", "F").see("password changed").hit("esc").see("1 unconfirmed")
	it := d.account("forum.example")
	if len(it.Pending.Password) != 16 || strings.ContainsAny(it.Pending.Password, "!@#$%^&*") || !slices.Contains(it.History, vault.Past{Password: refused, Until: d.now()}) {
		t.Errorf("got %+v and %+v", it.Pending, it.History)
	}
	d.hit("h").golden("history").hit("esc", "enter", "y").see("is changed")
}

func TestLeavingBeforeThePasswordIsSeenChangesNothing(t *testing.T) {
	if d := driveDemo(t).goTo("shop").hit("enter", "esc").see("Nothing changed"); d.account("shop.example").Pending != nil {
		t.Error("the account was left unconfirmed")
	}
}

func TestARunTakesOneConfirmationAndFiveKeysForEachGuidedChange(t *testing.T) {
	d := driveDemo(t).hit("R").golden("plan").hit("enter").golden("run")
	d.hit("enter", "u", "c", "w", "y", "l", "esc").see("resumes the rotation run")
	d.hit("R", "up").see("▸ forum.example")
	for range 3 {
		d.hit("enter", "enter", "enter", "enter", "y")
	}
	d.golden("run-summary").hit("V", "V").see("✓ 7 changed").hit("enter").see("[1 Logins]")
	if d.view.Tally.Due != 0 || len(d.view.Run) != 0 {
		t.Errorf("%d are due, and the run is %v", d.view.Tally.Due, d.view.Run)
	}
}

func TestPasskeyPrompts(t *testing.T) {
	d := driveDemo(t).hit("3").golden("passkeys").hit("enter").golden("passkey-enrol")
	if got := d.browser.opened(); !strings.HasSuffix(got, "/shop.example/passkeys/enroll") {
		t.Errorf("opened %s", got)
	}
	before := d.account("shop.example").Password
	d.hit("y").see("2 passkeys on offer").hit("l", "I")
	if it := d.account("shop.example"); !it.Passkey.Enrolled || it.Password != before || d.view.Tally.PasskeyPrompts != 0 {
		t.Errorf("got %+v with %d prompts", it.Passkey, d.view.Tally.PasskeyPrompts)
	}
	d.clock.Advance(31 * 24 * time.Hour)
	d.see("1 passkey on offer")
}

func TestManagingPasskeysWarnsOfPRFFirst(t *testing.T) {
	d := driveDemo(t).goTo("drive").hit("p").golden("passkey-manage")
	if before, after := d.browser.opened(), d.hit("enter").browser.opened(); before != "" || !strings.HasSuffix(after, "/passkeys/manage") {
		t.Errorf("opened %q, then %q", before, after)
	}
}

func TestAGuidedChangeNoticesWhatAnotherProcessDid(t *testing.T) {
	d := driveDemo(t).goTo("shop").hit("enter", "w")
	it := d.account("shop.example")
	check(t, d.Ledger.Resolve(t.Context(), it.ID, it.Pending.Password, false).Err)
	d.see("settled elsewhere")
	check(t, d.Ledger.Remove(it.ID))
	d.see("write it down now").hit("r").see(it.Pending.Password)
}

func TestEndingARunEarlyShowsItsSummary(t *testing.T) {
	driveDemo(t).hit("R", "enter", "E", "y").see("✓ 2 changed").see("– 4 skipped")
}

func TestAnAnswerAboutWhichPasswordWorksIsUndone(t *testing.T) {
	d := driveDemo(t).goTo("shop")
	old := d.account("shop.example").Password
	staged := d.hit("enter", "w").copied()
	undecided := func(after string) {
		t.Helper()
		if it := d.account("shop.example"); it.Password != old || it.Pending == nil || it.Pending.Password != staged {
			t.Fatalf("after undoing %s, the login is %+v", after, it.Account)
		}
	}
	d.hit("n", "enter", "z")
	undecided("a request for another password")
	d.hit("y").see("is changed").hit("z").see("Does the new password work").see("You took back your answer")
	undecided("a yes")
	d.hit("n").see("z undoes it").hit("z").see("▸ shop.example").see("1 unconfirmed")
	undecided("a no")

	d.hit("enter", "y", "enter").goTo("shop").hit("h", "down", "enter", "y").see("current password again").hit("z")
	if got := d.account("shop.example").Password; got != staged {
		t.Errorf("after undoing a restore, the password is %q", got)
	}
}

func TestOnlyAnAnswerCanBeUndone(t *testing.T) {
	d := driveDemo(t).goTo("shop").hit("enter", "esc", "z").see("nothing to undo")
	d.goTo("bank").hit("*", "enter", "enter").see("is changed").hit("z").see("is changed")
	if !d.account("bank.example").Starred {
		t.Error("z on an automatic change undid something else")
	}
}

func TestAnAnswerInARunIsUndoneAtItsTurn(t *testing.T) {
	d := driveDemo(t).hit("R", "enter", "enter", "w", "y").see("shop.example is changed. z undoes it.")
	d.hit("z").see("▸ shop.example").see("enter resolve")
}

func TestACancelledChangeKeepsItsTurnInARun(t *testing.T) {
	driveDemo(t).hit("R", "enter", "enter", "esc").see("Nothing changed").see("▸ shop.example demo@mail.example ● up next")
}
