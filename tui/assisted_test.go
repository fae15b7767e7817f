package tui

import (
	"bytes"
	"context"
	"encoding/json"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"

	"keyturn/internal/rotation/assist"
	"keyturn/internal/testkit/browsertest"
	"keyturn/internal/testkit/testenv"
	"keyturn/vault"
)

func driveAssisted(t *testing.T) *driver {
	return driveDemoWith(t, browsertest.Launcher(t, nil).Getenv)
}

func TestAnAssistedChangeIsOfferedOnceSubmittedOnOneKeyAndProved(t *testing.T) {
	d := driveAssisted(t)
	old := d.account("shop.example").Password
	d.goTo("shop.example").hit("enter").golden("assist-consent").hit("y").see("enter submit")
	d.until("the staged password", func() bool { return d.view.Tally.Unconfirmed == 1 }).golden("assisted")
	if it := d.account("shop.example"); it.Pending == nil || it.Password != old {
		t.Fatal("the form was filled before the password was staged")
	}
	d.hit("enter").see("by a fresh sign-in")
	if it := d.account("shop.example"); it.Pending != nil || it.Previous() != old || d.Demo.SubmitForm("shop.example", it.Username, it.Password, "Another-1") != nil {
		t.Error("the site does not hold the vault's password")
	}

	// One key drops to the guided path, with the password that was filled in.
	d.hit("enter").goTo("forum.example").hit("enter").see("enter submit")
	staged := d.account("forum.example").Pending.Password
	d.hit("g").see("Manual change").hit("r").see(staged).hit("F", "y").see("is changed")
	if it := d.account("forum.example"); it.Password != staged || it.Assist.Proved {
		t.Error("the guided path did not take over the staged password")
	}
}

func TestStoppingAtASecondFactorChangesNothing(t *testing.T) {
	d := driveAssisted(t)
	d.goTo("airline.example").hit("enter", "y").see("Type the code here").hit("tab").see("Give it in the browser window")
	d.hit("esc").see("has not changed").see("save a bug report")
	if it := d.account("airline.example"); it.Pending != nil || len(it.History) > 0 {
		t.Errorf("the account is %+v", it.Account)
	}

	path := filepath.Join(t.TempDir(), "report.json")
	d.hit("W").see("Read it before you share it").hit("ctrl+u").paste(path).hit("enter")
	if report, err := os.ReadFile(path); err != nil || !json.Valid(report) || bytes.Contains(report, []byte(d.account("airline.example").Password)) {
		t.Errorf("the report (%v) is:\n%s", err, report)
	}
}

func TestACodeIsTypedInTheApp(t *testing.T) {
	d := driveAssisted(t)
	old := d.account("airline.example").Password
	typeCode := func(nth int) {
		d.until("a code", func() bool { return len(d.Demo.Letters()) == nth }).see("Type the code here")
		d.hit(d.Demo.Letters()[0].Code, "enter")
	}
	d.goTo("airline.example").hit("enter", "y")
	typeCode(1)
	d.see("enter submit").hit("enter")
	typeCode(2)
	if d.see("by a fresh sign-in").account("airline.example").Previous() != old {
		t.Error("the password has not changed")
	}
}

func TestNotNowCancelsAChange(t *testing.T) {
	d := driveAssisted(t)
	old := d.account("shop.example").Password
	d.goTo("shop.example").hit("enter", "y").see("enter submit").hit("n").see("Nothing changed")
	if it := d.account("shop.example"); it.Pending != nil || it.Password != old {
		t.Errorf("the account is %+v", it.Account)
	}
}

// countingLauncher counts the browsers that are started.
type countingLauncher struct {
	assist.Launcher
	started atomic.Int32
}

func (l *countingLauncher) Start(ctx context.Context) (assist.Browser, error) {
	l.started.Add(1)
	return l.Launcher.Start(ctx)
}

func TestARunTakesAssistedChangesOneAfterAnother(t *testing.T) {
	d := driveAssisted(t)
	d.launchConsent = &assist.Consent{}
	browsers := &countingLauncher{Launcher: d.Assist.Launcher}
	d.Assist.Launcher = browsers
	d.goTo("shop.example").hit(" ").hit("/", "mail.example", "enter", " ", "R", "enter", "enter").see("enter submit").hit("enter").see("Assisted change · mail.example").see("enter submit").hit("enter").see("2 changed")
	if n := browsers.started.Load(); n != 1 {
		t.Errorf("a run of two started %d browsers", n)
	}
	if d.view.Settings.Assist != vault.NotAsked {
		t.Error("the consent for one launch was kept")
	}
}

func TestDecliningAssistanceKeepsTheGuidedPath(t *testing.T) {
	d := driveAssisted(t)
	d.goTo("shop.example").hit("enter", "n").see("Manual change").hit("esc").goTo("forum.example").hit("enter").see("Manual change")
}

func TestASiteThatRefusedTheBrowserIsTriedAgainOnRequest(t *testing.T) {
	d := driveAssisted(t)
	id := d.account("shop.example").ID
	testenv.Check(t, d.Ledger.Update(func(c *vault.Contents) error {
		a, err := c.Account(id)
		if err == nil {
			a.Assist.Shunned = d.now()
		}
		return err
	}))
	d.goTo("shop.example").hit("A", "y").see("Try it again?").hit("n").see("has not changed").hit("A").see("Try it again?").hit("y").see("enter submit").hit("esc")
	d.until("the stopped change", func() bool { _, going := d.ui.Top().(*assisted); return !going })
	if it := d.account("shop.example"); !it.Assist.Shunned.IsZero() {
		t.Error("the refusal is still remembered")
	}
}
