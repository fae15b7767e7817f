package tui

import (
	"keyturn/internal/catalog"
	"keyturn/vault"
)

// changeOnPages changes a password on the site's own pages: assisted where that can be, else guided.
func (c *changer) changeOnPages(it catalog.Item, done finish) {
	if c.state.assists(it) {
		c.offerAssisted(it, done)
	} else {
		c.startGuided(it, done)
	}
}

func (c *changer) offerAssisted(it catalog.Item, done finish) {
	start, guide := func() { c.startAssisted(it, done) }, func() { c.startGuided(it, done) }
	if c.state.launchConsent != nil || c.state.view.Settings.Assist == vault.Granted {
		start()
	} else {
		c.settings.askAssist(start, guide)
	}
}
