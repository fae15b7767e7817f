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
	"keyturn/internal/survey"
	"keyturn/tui/internal/draw"
)

func (a *app) copy(what, text string) { a.copyThen(what, text, func() {}) }

// copyThen puts text on the clipboard, and says no more than is known. sent follows unless there is none.
func (a *app) copyThen(what, text string, sent func()) {
	if text == "" {
		a.say("No " + what + " is saved.")
		return
	}
	certain := false
	a.attempt(func(context.Context) (err error) {
		certain, err = a.Clipboard.Copy(text)
		return err
	}, func(err error) {
		switch a.clip = text; {
		case err != nil:
			a.say("There is no clipboard here: reveal the " + what + " and type it.")
			return
		case certain:
			a.say(fmt.Sprintf("Copied the %s; it is cleared in %s.", what, plain.Span(a.Clipboard.Keep)))
		default:
			a.say("Sent the " + what + " to the terminal's clipboard. No paste? Reveal it.")
		}
		sent()
	})
}

// countdown says for how long text stays on the clipboard, or returns "".
func (a *app) countdown(text string) string {
	left := a.Clipboard.Left().Round(time.Second)
	if text != a.clip || left <= 0 {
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
	// whole is set for an address that is of no use if it is cut short.
	whole bool
}

func (a *app) newVisit(page survey.Page) *visit {
	v := &visit{Page: page}
	if a.Demo != nil && page.URL != "" {
		v.mirror = a.Demo.BrowserURL(page.URL)
	}
	return v
}

func (a *app) open(v *visit) {
	address := v.URL
	if v.mirror != "" {
		address = v.mirror
	}
	v.news = "Opening it in your browser…"
	a.spawn(a.ctx, func(context.Context) error { return a.Browser.Open(address) }, func(err error) {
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
