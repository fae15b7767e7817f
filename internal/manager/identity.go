package manager

import (
	"errors"
	"fmt"
	"slices"

	"keyturn/internal/hint"
	"keyturn/internal/plain"
	"keyturn/vault"
)

// ErrOtherStore reports a database, password store or account in the place of the linked one.
var ErrOtherStore = errors.New("this is not the one that was linked")

// Replaced returns the source in whose place err says that there is another, if it does.
func Replaced(err error) (vault.Source, bool) {
	if e, ok := errors.AsType[*Error](err); ok && errors.Is(e, ErrOtherStore) {
		return e.Source, true
	}
	return vault.Source{}, false
}

// checkSameStore returns ErrOtherStore unless a listing is of the store that the
// source was linked to. Merging another would remove the user's logins, and copy
// in someone else's.
func checkSameStore(c *vault.Contents, name string, listing Listing) error {
	source := findSource(c, name)
	if source == nil {
		return nil // a new link, or the keyring, whose collections merge tells apart
	}
	was, is := source.Identity, listing.Identity
	var why string
	switch {
	case differ(was, is) && was.Owner != is.Owner && was.Owner != "" && is.Owner != "":
		why = fmt.Sprintf("it belongs to %s, and not to %s", plain.Text(is.Owner), plain.Text(was.Owner))
	case differ(was, is):
		why = "another has taken its place"
	case mostlyStrange(c, name, listing):
		why = "most of the linked logins are missing or different, and others have come"
	default:
		return nil
	}
	return hint.With(fmt.Errorf("%w: %s", ErrOtherStore, why),
		`nothing was changed; go back to the linked one, or take this one instead with "keyturn unlink `+name+`" and "keyturn link", which keeps every login`)
}

// differ reports two identities that cannot be one store's. A store keeps its ID
// when its keys change, so the keys count only where an ID is unknown.
func differ(was, is vault.StoreIdentity) bool {
	if was.ID != "" && is.ID != "" {
		return was.ID != is.ID
	}
	if len(was.Keys) == 0 || len(is.Keys) == 0 {
		return false
	}
	return !slices.ContainsFunc(is.Keys, func(key string) bool { return slices.Contains(was.Keys, key) })
}

// mostlyStrange judges a store by its contents, since two may share an identity
// or have none. Entries that cannot be read count for neither side.
func mostlyStrange(c *vault.Contents, name string, listing Listing) bool {
	n := compareEntries(c, name, listing)
	// A few edits to a small store are no sign, unless they leave nothing of it.
	const few = 2
	many := n.strange > few || (n.strange > 0 && n.familiar == 0)
	return many && n.strange > n.familiar && n.newcomers > 0
}

// overlap counts how a listing stands to the entries that are linked.
type overlap struct {
	// A linked entry is familiar if it is still there, under any name, and else strange.
	familiar, strange int
	// newcomers counts the listed logins that the vault does not have.
	newcomers int
}

func compareEntries(c *vault.Contents, name string, listing Listing) overlap {
	type content struct{ place, username, password string }
	listed, contents := map[string]Login{}, map[content]bool{}
	for _, login := range listing.Logins {
		listed[login.Item] = login
		contents[content{place(login.URL, login.Title), login.Username, login.Password}] = true
	}
	unreadable := set(slices.Concat(listing.Unreadable, listing.Skipped))
	deleted := set(findSource(c, name).Unlinked)
	// Two password stores can use one name, but the ids of other managers are random.
	randomIDs := KindOf(name) != Pass

	n := overlap{newcomers: len(listing.Logins)}
	for item := range listed {
		if deleted[item] {
			n.newcomers--
		}
	}
	for _, a := range c.Accounts {
		link := linkTo(a, name)
		if link == nil || unreadable[link.Item] {
			continue
		}
		login, isListed := listed[link.Item]
		sameLogin := randomIDs || login.Username == a.Username || login.Password == link.Secret
		renamed := contents[content{place(a.URL, a.Title), a.Username, link.Secret}]
		switch {
		case isListed && sameLogin, renamed:
			n.familiar++
			n.newcomers--
		case !link.Gone:
			n.strange++
		}
	}
	return n
}
