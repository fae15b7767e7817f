package tui

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/charmbracelet/x/ansi"

	"keyturn/internal/desktop"
	"keyturn/internal/plain"
	"keyturn/internal/practice"
	"keyturn/internal/survey"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/frame"
	"keyturn/tui/internal/task"
)

// desk is the user's clipboard and browser.
type desk struct {
	ui        *frame.Frame
	tasks     *task.Runner
	browser   desktop.Opener
	clipboard *desktop.Clipboard
	demo      practice.Sites

	// clip is the text last copied.
	clip string
}

func (k *desk) copy(what, text string) { k.copyThen(what, text, nothing) }

// copyThen puts text on the clipboard, and says no more than is known. sent follows unless there is none.
func (k *desk) copyThen(what, text string, sent func()) {
	if text == "" {
		k.ui.Say("No " + what + " is saved.")
		return
	}
	certain := false
	k.tasks.Attempt(func(context.Context) (err error) {
		certain, err = k.clipboard.Copy(text)
		return err
	}, func(err error) {
		k.clip = text
		switch {
		case err != nil:
			k.ui.Say("There is no clipboard here: reveal the " + what + " and type it.")
			return
		case certain:
			k.ui.Say(fmt.Sprintf("Copied the %s; it is cleared in %s.", what, plain.Span(k.clipboard.Keep)))
		default:
			k.ui.Say("Sent the " + what + " to the terminal's clipboard. No paste? Reveal it.")
		}
		sent()
	})
}

// countdown says for how long text stays on the clipboard, or returns "".
func (k *desk) countdown(text string) string {
	left := k.clipboard.Left().Round(time.Second)
	if text != k.clip || left <= 0 {
		return ""
	}
	return fmt.Sprintf("%.0f s", left.Seconds())
}

// visit is a page that the user is sent to, and how opening it went.
type visit struct {
	survey.Page
	// mirror is where the demo really serves the page.
	mirror string
	news   string
	// failed is set if the page could not be opened.
	failed bool
	// whole is set for an address that is of no use if it is cut short.
	whole bool
}

func (k *desk) newVisit(page survey.Page) *visit {
	v := &visit{Page: page}
	if k.demo != nil && page.URL != "" {
		v.mirror = k.demo.BrowserURL(page.URL)
	}
	return v
}

func (k *desk) open(v *visit) {
	address := v.URL
	if v.mirror != "" {
		address = v.mirror
	}
	v.news = "Opening it in your browser…"
	k.tasks.Spawn(k.tasks.Context(), func(context.Context) error { return k.browser.Open(address) }, func(err error) {
		v.failed = err != nil
		switch {
		case err == nil:
			v.news = "Opened in your browser."
		case errors.Is(err, desktop.ErrNoBrowser):
			v.news = "There is no browser here: open it yourself, on any device."
			if v.mirror != "" {
				v.news = "No browser here; this machine serves it at " + v.mirror
			}
		default:
			v.news = draw.Sentence(plain.Text(err.Error())) + " Open the address yourself."
		}
	})
}

// show always gives the address, whether or not it opened.
func (v *visit) show(d *draw.Page, indent string) *draw.Page {
	address := v.URL
	if width := d.Width - len(indent); !v.whole && strings.Contains(address[:min(len(address), 2*width)], "?") {
		address = ansi.Truncate(address, max(width, strings.Index(address, "?")+2), "…") // a saved query can fill the screen
	}
	d.Hang(indent, draw.Accent.Bold(false), draw.Chop(address, d.Width-len(indent)))
	d.Item(indent, draw.Muted, v.Note).Item(indent, draw.Muted, v.news)
	return d.Item(indent+draw.Caution.Render("! "), draw.Caution, v.Warning)
}
