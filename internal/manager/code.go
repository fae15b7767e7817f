package manager

import (
	"context"
	"errors"
	"slices"
	"time"

	"keyturn/internal/hint"
	"keyturn/vault"
)

// ErrNoSeed reports a login whose entries hold no TOTP seed that keyturn can use.
var ErrNoSeed = hint.New("no linked entry of this login has a TOTP seed", "type the code from your authenticator")

// SeedKeeper is a Manager whose entries can hold a TOTP seed.
type SeedKeeper interface {
	// Seed reads the item's seed now, and keeps nothing of it.
	Seed(ctx context.Context, item string) (Seed, error)
}

// Seed is an entry's second factor. It must reach no file, argument or error.
type Seed struct {
	// URI is as the entry has it, usually an otpauth address. It is empty if there is none.
	URI string
	// Store is the identity of the store that holds the entry.
	Store vault.StoreIdentity
}

// Code is a one-time code.
type Code struct {
	Digits string
	// Until is the end of its period, when the next code takes over.
	Until time.Time
	// From is the title of the manager that holds its seed.
	From string
}

// CodeSources returns the titles of the managers that [Links.Code] would ask for
// these accounts. It runs no program, so it does not know whether they have a seed.
func CodeSources(accounts ...*vault.Account) []string {
	var titles []string
	for _, link := range seedLinks(accounts) {
		titles = append(titles, Title(link.Source))
	}
	slices.Sort(titles)
	return slices.Compact(titles)
}

// seedLinks returns the links whose items may hold a seed, which the keyring's never do.
func seedLinks(accounts []*vault.Account) []*vault.Link {
	var found []*vault.Link
	for _, a := range accounts {
		for _, link := range a.Links {
			if !link.Gone {
				found = append(found, link)
			}
		}
	}
	return found
}

// Code returns a login's current TOTP code, from the first of its linked entries
// that has a seed. ids are the login's accounts. The caller must have the user's
// consent. If no entry gives a code, a manager that is locked or fails is
// reported in preference to ErrNoSeed, since it may hold one.
func (l *Links) Code(ctx context.Context, ids ...string) (Code, error) {
	c, err := l.store().Load()
	if err != nil {
		return Code{}, err
	}
	var accounts []*vault.Account
	for _, id := range ids {
		a, err := c.Account(id)
		if err != nil {
			return Code{}, err
		}
		accounts = append(accounts, a)
	}
	failure := ErrNoSeed
	for _, link := range seedLinks(accounts) {
		code, err := l.codeFrom(ctx, c, link)
		switch {
		case err == nil:
			return code, nil
		case ctx.Err() != nil:
			return Code{}, ctx.Err()
		case errors.Is(failure, ErrNoSeed) && !errors.Is(err, errEntryHasNoSeed):
			failure = err
		}
	}
	return Code{}, failure
}

// errEntryHasNoSeed is ErrNoSeed for one entry.
var errEntryHasNoSeed = errors.New("the entry has no seed")

func (l *Links) codeFrom(ctx context.Context, c *vault.Contents, link *vault.Link) (Code, error) {
	source := findSource(c, link.Source)
	if source == nil {
		return Code{}, notLinked(link.Source)
	}
	var code Code
	err := l.with(ctx, *source, func(k linker) error {
		keeper, keepsSeeds := k.manager.(SeedKeeper)
		if !keepsSeeds {
			return errEntryHasNoSeed
		}
		seed, err := keeper.Seed(ctx, link.Item)
		if replaced := checkSameStore(c, source.Name, Listing{Identity: seed.Store}); replaced != nil {
			return replaced
		}
		if err != nil {
			return err
		}
		if seed.URI == "" {
			return errEntryHasNoSeed
		}
		// The clock is read last, since the manager may have taken seconds.
		code, err = totpCode(seed.URI, l.Now())
		return err
	})
	code.From = Title(source.Name)
	return code, err
}
