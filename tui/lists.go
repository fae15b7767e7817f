package tui

import (
	"context"

	"keyturn/internal/survey"
	"keyturn/vault"
)

// offersLists reports whether the user could still turn the site lists on, or fetch what is missing.
func (a *app) offersLists() bool {
	return a.Survey.CanFetchLists() && (a.view.Settings.ListUpdates != vault.Granted || a.Ledger.Lists().Outdated(a.view.Now))
}

// tendLists renews the lists when that is due. A user whose yes covered fewer hosts is asked again.
func (a *app) tendLists() {
	switch s := a.view.Settings; {
	case a.Survey.ListsDue(s):
		a.start("Renewing the site lists", func(ctx context.Context, _ *meter) error { return a.Survey.RenewLists(ctx) })
	case s.SiteLists == vault.Granted && s.ListUpdates == vault.NotAsked && a.Survey.CanFetchLists():
		a.openLists()
	}
}

func (a *app) openLists() {
	notice := survey.ListsNotice
	if s := a.view.Settings; s.SiteLists == vault.Granted && s.ListUpdates == vault.NotAsked {
		notice = "You agreed to one download from GitHub. There are more lists, at two more hosts. " + notice
	}
	a.consent("Site lists", "Download the public site lists?", notice+" A yes also renews them monthly.",
		func(s *vault.Settings) *vault.Consent { return &s.ListUpdates }, func() {
			a.say("Downloading the site lists…")
			a.spawn(a.ctx, a.Survey.RenewLists, func(err error) {
				if a.say("The site lists are up to date."); err != nil {
					a.fail(err)
				}
			})
		})
}

// knowsBreachedSites reports whether a count of site breaches has a list behind it.
func (a *app) knowsBreachedSites() bool { return len(a.Ledger.Lists().Breaches) > 0 }
