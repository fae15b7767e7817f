package tui

import (
	"context"
	"strings"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"

	"keyturn/internal/survey"
	"keyturn/tui/internal/draw"
	"keyturn/tui/internal/form"
	"keyturn/tui/internal/key"
)

// The manual change's field for the address of the site's change page. While it
// has the keys, none of them answers the question beneath it.

const addressLabel = "Its address  "

func (g *manual) Typing() bool { return g.address != nil }

func (g *manual) Input(k tea.KeyMsg) {
	if err := g.address.Press(k); err != nil {
		g.ui.Fail(err)
	}
}

// Catch opens the field for someone who has simply begun to type.
func (g *manual) Catch(k tea.KeyMsg) {
	if g.overtaken() == "" {
		g.address = form.NewInput("", "", "")
		g.Input(k)
	}
}

// Paste keeps an address at once. Anything else is not shown, as it may be a password.
func (g *manual) Paste(k tea.KeyMsg) { g.saveAddress(string(k.Runes)) }

func (g *manual) focusAddress() { g.address = form.NewInput("", g.state.item(g.of).ChangeURL, "") }

func (g *manual) showAddressField(d *draw.Page) {
	if g.Typing() {
		prefix := draw.Accent.Render(" ▸ " + addressLabel)
		d.Add(prefix + g.address.View(d.Width-ansi.StringWidth(prefix), true, true))
		return
	}
	placeholder := "[ found it? paste it, or press " + key.Next.String() + " to type ]"
	d.Add("   " + addressLabel + draw.Muted.Render(placeholder))
}

func (g *manual) addressKeys() []key.Action {
	return []key.Action{
		key.On("keep the address", func() { g.saveAddress(g.address.Value()) }, key.Enter),
		key.On("leave the field", func() { g.address = nil }, key.Back, key.Next),
	}
}

// saveAddress keeps the change page for later changes. An empty address forgets it.
func (g *manual) saveAddress(address string) {
	address = strings.TrimSpace(address)
	if address == g.state.item(g.of).ChangeURL {
		g.address = nil
		return
	}
	g.tasks.Save(func(context.Context) error { return g.ledger.SetChangePage(g.of.ID, address) }, func() {
		page, _ := survey.PageOf(g.state.item(g.of), survey.ChangePage) // with no address, the user finds the way
		g.page = g.desk.newVisit(page)
		g.address = nil
		g.ui.Say(either(address == "", "Forgot", "Saved as") + " the change page of " + g.of.SiteName + ".")
	})
}
