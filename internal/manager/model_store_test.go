package manager_test

import (
	"context"
	"maps"
	"slices"
	"time"

	"keyturn/internal/manager"
	"keyturn/vault"
)

// entry is one record in a modelled manager.
type entry struct {
	host, username, password string
	modified                 time.Time
	// broken entries are still there, but no longer read as logins.
	broken bool
}

// store is one database, password store or account, with its entries by id.
type store struct {
	id      string
	entries map[string]entry
}

// product is a manager on the user's machine. It shows the user's own store, or
// a stranger's that has taken its place.
type product struct {
	model         *model
	source        vault.Source
	own, stranger store
	swapped       bool
	locked        bool
	// identified is set if its stores say which they are.
	identified bool
	// backups are earlier states of the user's own store.
	backups []map[string]entry

	// given holds the passwords that the user gave while told that they go here.
	given map[string]bool
	// listed holds the passwords that keyturn has seen here.
	listed map[string]bool
	// due holds, by entry, the password of a change made in keyturn.
	due map[string]string
}

func (p *product) shown() store {
	if p.swapped {
		return p.stranger
	}
	return p.own
}

func (p *product) ids() []string { return slices.Sorted(maps.Keys(p.own.entries)) }

// List implements manager.Manager.
func (p *product) List(context.Context, manager.Request) (manager.Listing, error) {
	if p.locked {
		return manager.Listing{}, manager.ErrLocked
	}
	var listing manager.Listing
	if p.identified {
		listing.Identity.ID = p.shown().id
	}
	entries := p.shown().entries
	for _, id := range slices.Sorted(maps.Keys(entries)) {
		e := entries[id]
		if e.broken {
			listing.Others++
			listing.Skipped = append(listing.Skipped, id)
			continue
		}
		p.listed[e.password] = true
		listing.Logins = append(listing.Logins, manager.Login{
			Item: id, URL: "https://" + e.host, Username: e.username, Password: e.password, Modified: e.modified,
		})
	}
	return listing, nil
}

// Replace implements manager.Manager.
func (p *product) Replace(_ context.Context, id, expected, next string) error {
	e, exists := p.shown().entries[id]
	switch {
	case p.locked:
		return manager.ErrLocked
	case !exists:
		return manager.ErrGone
	case e.broken:
		return manager.ErrWithheld
	case e.password == next:
		return nil
	case e.password != expected:
		return manager.ErrEdited
	}
	p.model.verifyWrite(p, e, next)
	e.password, e.modified = next, p.model.clock.Now()
	p.shown().entries[id] = e
	if p.due[id] == next {
		delete(p.due, id)
	}
	return nil
}
