package tui

import (
	"context"

	"keyturn/internal/survey"
	"keyturn/tui/internal/task"
	"keyturn/vault"
)

// offersLists reports whether the user could still turn the site lists on, or fetch what is missing.
func (c *checker) offersLists() bool {
	return c.survey.CanFetchLists() && (c.state.view.Settings.ListUpdates != vault.Granted || c.ledger.Lists().Outdated(c.state.view.Now))
}

// tendLists renews the lists when that is due. A user whose yes covered fewer hosts is asked again.
func (c *checker) tendLists() {
	s := c.state.view.Settings
	switch {
	case c.survey.ListsDue(s):
		c.tasks.Start("Renewing the site lists", func(ctx context.Context, _ *task.Meter) error { return c.survey.RenewLists(ctx) })
	case s.SiteLists == vault.Granted && s.ListUpdates == vault.NotAsked && c.survey.CanFetchLists():
		c.openLists()
	}
}

func (c *checker) openLists() {
	notice := survey.ListsNotice
	if s := c.state.view.Settings; s.SiteLists == vault.Granted && s.ListUpdates == vault.NotAsked {
		notice = "You agreed to one download from GitHub. There are more lists, at two more hosts. " + notice
	}
	c.settings.consent("Site lists", "Download the public site lists?", notice+" A yes also renews them monthly.",
		func(s *vault.Settings) *vault.Consent { return &s.ListUpdates }, func() {
			c.ui.Say("Downloading the site lists…")
			c.tasks.Spawn(c.tasks.Context(), c.survey.RenewLists, func(err error) {
				if err != nil {
					c.ui.Fail(err)
					return
				}
				c.ui.Say("The site lists are up to date.")
			})
		})
}
