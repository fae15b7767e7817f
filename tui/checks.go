package tui

import (
	"context"

	"keyturn/internal/audit"
	"keyturn/internal/ledger"
	"keyturn/internal/survey"
	"keyturn/tui/internal/key"
	"keyturn/tui/internal/task"
	"keyturn/vault"
)

// checker finds out about sites and passwords in the background.
type checker struct {
	common
	ledger *ledger.Ledger
	survey *survey.Survey

	settings *settings
}

// checkAccounts finds out whatever is not yet known about the logins.
func (c *checker) checkAccounts() {
	c.scan(false)
	if c.state.view.Tally.Unscored > 0 {
		c.tasks.Start("Rating passwords", func(ctx context.Context, m *task.Meter) error { return c.survey.Score(ctx, m.Progress) })
	}
	if c.state.view.Settings.Breaches == vault.Granted && !c.state.offline {
		c.checkBreaches()
	}
}

func (c *checker) checkBreaches() {
	c.tasks.Start("Checking breaches", func(ctx context.Context, m *task.Meter) error { return c.survey.CheckBreaches(ctx, m.Progress) })
}

func (c *checker) scan(refresh bool) {
	if !c.state.offline || refresh {
		c.tasks.Start("Checking sites", func(ctx context.Context, m *task.Meter) error { return c.survey.Scan(ctx, refresh, m.Progress) })
	}
}

func (c *checker) openBreaches() {
	c.settings.consent("Breach check", "Check your passwords against known breaches, now and weekly?", audit.BreachNotice,
		func(s *vault.Settings) *vault.Consent { return &s.Breaches }, func() {
			if c.state.view.Tally.BreachUnchecked == 0 {
				c.ui.Say("Every password was checked in the last week.")
			}
			c.checkBreaches()
		})
}

// offerBreaches is the action for a screen that says that no breach check has been made.
func (c *checker) offerBreaches() key.Action {
	unchecked := c.state.catalog.BreachChecked == 0
	return key.On("check for breaches", c.openBreaches, keyBreaches).When(unchecked && !c.state.offline)
}
