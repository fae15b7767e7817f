// Package survey keeps what is known of sites and passwords: scans, lists,
// pages, rules, breaches and strength. It changes no password.
package survey

import (
	"sync"
	"time"

	"keyturn/internal/ledger"
	"keyturn/internal/web"
)

// Survey finds things out for one ledger. It is safe for concurrent use.
type Survey struct {
	Ledger *ledger.Ledger
	Net    *web.Network
	// ListsDir caches the site lists, and the breach service's demand for a wait.
	// If it is empty, the lists cannot be fetched.
	ListsDir  string
	BreachURL string
	// Pause is the least time between the starts of two sites in a scan.
	Pause time.Duration

	// asked holds every origin that this process has checked.
	asked sync.Map
}
