// Package workflow wires the workflows together, for the app and the commands. It holds no rule.
package workflow

import (
	"context"

	"keyturn/internal/clock"
	"keyturn/internal/details"
	"keyturn/internal/exchange"
	"keyturn/internal/ledger"
	"keyturn/internal/manager"
	"keyturn/internal/manager/local"
	"keyturn/internal/prefs"
	"keyturn/internal/rotation"
	"keyturn/internal/rotation/api"
	"keyturn/internal/rotation/assist"
	"keyturn/internal/rotation/guided"
	"keyturn/internal/rotation/reset"
	"keyturn/internal/survey"
	"keyturn/internal/web"
	"keyturn/vault"
)

// Config is the world that the workflows run in.
type Config struct {
	// Vault may be nil for workflows that only read, which then see no accounts.
	Vault *vault.Vault
	Net   web.Network
	Clock clock.Clock
	// Locale is the user's language tag, or "".
	Locale string
	// Machine has the user's password managers; nil means that none can be linked.
	Machine *local.Machine
	// Driver starts the browser for assisted changes; nil means that there are none.
	Driver assist.Launcher
	// ListsDir caches the site lists; if it is empty, they cannot be fetched.
	ListsDir  string
	BreachURL string
}

// Set holds every workflow of one vault.
type Set struct {
	Config
	Ledger   *ledger.Ledger
	Prefs    *prefs.Store
	Survey   *survey.Survey
	SAPI     *api.Route
	Resets   *reset.Route
	Guided   *guided.Route
	Assist   *assist.Route
	Runs     *rotation.Runner
	Files    *exchange.Files
	Managers *manager.Links
}

// New hands each workflow what it uses.
func New(cfg Config) *Set {
	s := &Set{Config: cfg}
	s.Managers = &manager.Links{Vault: cfg.Vault, Now: cfg.Clock.Now, Tidy: details.ForgetUnusedSites}
	if cfg.Machine != nil {
		s.Managers.Open = cfg.Machine.Open
	}
	s.Managers.Arrived = func(ctx context.Context, progress func(done, total int)) error { return s.Survey.Score(ctx, progress) }
	s.Managers.Adopted = func(ctx context.Context, id string) error {
		_, err := s.Ledger.CatchUp(ctx, id)
		return err
	}
	s.Ledger = ledger.New(cfg.Vault, cfg.Clock, s.Managers.Changed)
	s.Prefs = &prefs.Store{Ledger: s.Ledger}
	s.Survey = &survey.Survey{Ledger: s.Ledger, Net: &s.Net, ListsDir: cfg.ListsDir, BreachURL: cfg.BreachURL}
	s.SAPI = &api.Route{Ledger: s.Ledger, Survey: s.Survey, Net: &s.Net, Locale: cfg.Locale}
	s.Resets = &reset.Route{Ledger: s.Ledger, API: s.SAPI}
	s.Guided = &guided.Route{Ledger: s.Ledger}
	s.Assist = &assist.Route{Ledger: s.Ledger, Survey: s.Survey, Managers: s.Managers, Launcher: cfg.Driver}
	s.Runs = &rotation.Runner{Ledger: s.Ledger, Survey: s.Survey, API: s.SAPI}
	s.Files = &exchange.Files{Vault: cfg.Vault, Clock: cfg.Clock}
	return s
}
