package tui

import (
	"net/http"
	"testing"
	"time"

	"keyturn/internal/testkit/testenv"
)

// begin starts a reset by the first channel, and has the demo approve the sign-in.
func (d *driver) begin(host string) *driver {
	return d.goTo(host).hit("enter", "enter", "enter").see("Asks for").hit("F").see("● waiting")
}

func TestPostalReset(t *testing.T) {
	d := driveDemo(t).goTo("tax").hit("enter").golden("reset-channels").hit("enter").golden("reset-brief")
	d.hit("enter").see("Asks for password:reset").see("before it will start a reset").see("Nothing has opened yet")
	if testenv.Shows(d.View(), "Opened in your browser") {
		t.Error("the browser opened before the scopes could be read")
	}
	d.hit("enter").see("Opened in your browser").see("Waiting for you to approve")
	allowed, err := http.PostForm(d.browser.opened(), nil)
	check(t, err)
	check(t, allowed.Body.Close())
	d.see("● waiting").golden("resets").hit("t").see("already under way").hit("n")

	d.clock.Advance(20 * time.Second)
	d.see("● verified").see("1 reset to attend to").hit("6", "c", "4", "enter")
	d.hit("0000", "ctrl+s").see("2 of 3 for the code").hit("esc", "enter")
	d.paste(d.copied() + "\r\n").hit("ctrl+s").see("is changed").hit("enter").see("✓ done")
	if d.account("tax.example").Password == "" {
		t.Error("no password was saved")
	}
}

func TestAdditionalConfirmationIsAskedFor(t *testing.T) {
	d := driveDemo(t).begin("clinic")
	d.clock.Advance(2 * time.Second)
	d.hit("enter", d.Demo.Letters()[0].Code, "ctrl+s").see("▸ Confirmation")
	d.hit(d.Demo.Letters()[0].Code, "ctrl+s").see("is changed")
}

func TestARejectionIsExplained(t *testing.T) {
	d := driveDemo(t)
	d.browser.absent = true
	d.begin("registry")
	d.clock.Advance(6 * time.Second)
	d.see("✗ rejected").see("try another channel").hit("d").see("No reset is under way")
}
