package tui

import (
	"sync/atomic"
	"time"

	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
	"keyturn/internal/rotation"
	"keyturn/internal/rotation/assist"
	"keyturn/vault"
)

// state is what the app knows of the logins. Screens read it and never the
// vault, and each piece of work replaces it with a fresh view.
type state struct {
	view *catalog.View
	// catalog is view in the order that the user chose.
	catalog *catalog.Catalog
	// order is read by the workers, which do the sorting.
	order atomic.Pointer[catalog.Order]
	// latest is the catalog last made. Only load touches it.
	latest *catalog.Catalog

	// live has the run's automatic changes that are under way, and events counts its updates.
	live   map[string]rotation.Event
	events int

	offline bool
	// canDrive is set where there is a browser for assisted changes, and a display.
	canDrive bool
	// refusals has the sites that will not have a driven browser.
	refusals assist.Refusals
	// launchConsent is Options.Assisted.
	launchConsent *assist.Consent
	started       time.Time

	ledger   *ledger.Ledger
	now      func() time.Time
	hasPopup func() bool
}

// load reads the vault, in one goroutine at a time. Call apply on the app's goroutine.
func (s *state) load() (apply func(), err error) {
	view, err := s.ledger.View()
	if err != nil {
		return nil, err
	}
	sorted := view.Catalog(*s.order.Load(), s.latest)
	s.latest = sorted
	refusals := assist.RefusalsIn(view)
	return func() { s.view, s.catalog, s.refusals = view, sorted, refusals }, nil
}

// item returns an entry as it is now, or as it was if it has been deleted.
func (s *state) item(was catalog.Item) catalog.Item {
	if it, ok := s.view.Item(was.ID); ok {
		return it
	}
	return was
}

// underWay reports a change that an open screen or the run is still seeing through.
func (s *state) underWay(it catalog.Item) bool {
	if it.Pending == nil || it.Pending.Reason != "" {
		return false
	}
	stagedInThisLaunch := !it.Pending.Since.Before(s.started)
	attended := s.hasPopup() || s.live != nil
	return stagedInThisLaunch && attended
}

// assists reports whether a change on the login's own pages would be an
// assisted one, or begin with the offer of that. It is cheap enough for every row.
func (s *state) assists(it catalog.Item) bool {
	allowed := s.launchConsent != nil || s.view.Settings.Assist != vault.Declined
	return allowed && s.canSignIn(it)
}

// canSignIn reports whether keyturn could sign in to the login in a browser, if asked to.
func (s *state) canSignIn(it catalog.Item) bool { return s.canDrive && s.refusals.Offers(it) == nil }

// mayDrive reports whether the user has agreed to assisted changes.
func (s *state) mayDrive() bool {
	return s.launchConsent != nil || s.view.Settings.Assist == vault.Granted
}

// knowsBreachedSites reports whether a count of site breaches has a list behind it.
func (s *state) knowsBreachedSites() bool { return len(s.ledger.Lists().Breaches) > 0 }
