package manager

import (
	"cmp"
	"slices"
	"strings"

	"keyturn/internal/plain"
	"keyturn/vault"
)

// links returns all of a's links. The keyring's has a field of its own, where
// the first vault format put it.
func links(a *vault.Account) []*vault.Link {
	if a.Link == nil {
		return a.Links
	}
	return append([]*vault.Link{a.Link}, a.Links...)
}

func sourceOf(link *vault.Link) string { return cmp.Or(link.Source, string(Keyring)) }

// linkTo returns a's link to a source, or nil.
func linkTo(a *vault.Account, source string) *vault.Link {
	for _, link := range links(a) {
		if sourceOf(link) == source {
			return link
		}
	}
	return nil
}

func attach(a *vault.Account, source string) *vault.Link {
	link := &vault.Link{}
	if source == string(Keyring) {
		a.Link = link
	} else {
		link.Source = source
		a.Links = append(a.Links, link)
	}
	return link
}

func detach(a *vault.Account, link *vault.Link) {
	if a.Link == link {
		a.Link = nil
	}
	a.Links = slices.DeleteFunc(a.Links, func(other *vault.Link) bool { return other == link })
}

// owes reports whether the link's item lacks a's current password.
func owes(a *vault.Account, link *vault.Link) bool {
	return link != nil && !link.Gone && a.Password != "" && link.Secret != a.Password
}

// inConflict reports whether the user must choose between a's password and the
// item's. A password that nobody has vouched for is never written unasked.
func inConflict(a *vault.Account, link *vault.Link) bool {
	return owes(a, link) && (link.Conflict || a.Vouched == vault.Unvouched)
}

// missedWrite reports whether the link's item left before it was given a's changed password.
func missedWrite(a *vault.Account, link *vault.Link) bool {
	return link.Gone && link.Secret != a.Password && NeedsFile(a)
}

// Destinations returns the titles of the managers to which a password that the
// user gives for these accounts is written. Tell the user before taking one.
func Destinations(accounts ...*vault.Account) []string {
	var titles []string
	for _, a := range accounts {
		for _, link := range links(a) {
			if !link.Gone {
				titles = append(titles, Title(sourceOf(link)))
			}
		}
	}
	slices.Sort(titles)
	return slices.Compact(titles)
}

// Owed reports whether a linked item lacks a's current password.
func Owed(a *vault.Account) bool {
	return slices.ContainsFunc(links(a), func(link *vault.Link) bool { return owes(a, link) })
}

// Conflict returns the name of a source whose item is in conflict with a, or "".
func Conflict(a *vault.Account) string {
	for _, link := range links(a) {
		if inConflict(a, link) {
			return sourceOf(link)
		}
	}
	return ""
}

// linkedToItsSource reports whether a link leads to the manager that a came from.
func linkedToItsSource(a *vault.Account) bool {
	return slices.ContainsFunc(links(a), func(link *vault.Link) bool {
		addedByHand := a.Source == "" // so any manager is its own
		sameKind := Kind(a.Source) == KindOf(sourceOf(link))
		return !link.Gone && (addedByHand || sameKind)
	})
}

// NeedsFile reports a changed password that no link will hand back.
func NeedsFile(a *vault.Account) bool { return a.HandBack && !linkedToItsSource(a) }

// Release keeps a's items from being linked again. Call it as a is deleted.
func Release(c *vault.Contents, a *vault.Account) {
	for _, link := range links(a) {
		if link.Gone {
			continue
		}
		if source := findSource(c, link.Source); source != nil {
			source.Unlinked = append(source.Unlinked, link.Item)
		} else {
			c.Unlinked = append(c.Unlinked, link.Item)
		}
	}
}

// Reclaim undoes Release, but for the links that have ended meanwhile.
func Reclaim(c *vault.Contents, a *vault.Account) {
	for _, link := range slices.Clone(links(a)) {
		isItem := func(item string) bool { return item == link.Item }
		source := findSource(c, link.Source)
		switch {
		case source != nil:
			source.Unlinked = slices.DeleteFunc(source.Unlinked, isItem)
		case link.Source == "":
			c.Unlinked = slices.DeleteFunc(c.Unlinked, isItem)
		default:
			detach(a, link)
		}
	}
}

// State says how the account stands with each of its items, or returns "".
func State(a *vault.Account) string {
	var states []string
	for _, link := range links(a) {
		state := "has this password"
		switch {
		case link.Gone:
			state = "is gone"
		case link.Unreadable:
			state = "cannot be read: " + plain.Text(link.Problem)
		case inConflict(a, link):
			state = conflictState(a)
		case owes(a, link) && link.Problem != "":
			state = "is not updated yet: " + plain.Text(link.Problem)
		case owes(a, link):
			state = "is not updated yet"
		}
		states = append(states, "its "+Title(sourceOf(link))+" entry "+state)
	}
	return strings.Join(states, "; ")
}

// conflictState says why an item in conflict with a was left as it is.
func conflictState(a *vault.Account) string {
	switch a.Vouched {
	case vault.BySite:
		return "was edited elsewhere, and holds a different password"
	case vault.ByUser:
		return "was edited elsewhere or linked later, and holds a different password"
	default:
		return "holds a different password, and nothing shows which one works"
	}
}
