package audit

import (
	"cmp"
	"slices"
	"strings"

	"keyturn/internal/plain"
)

// rank is an entry's place by its worst finding. The lowest goes first.
type rank int

const (
	rankUnconfirmed rank = iota
	rankBreached
	rankSiteBreached
	rankReused
	rankWeak
	rankStale
	rankReuseInDoubt
	rankAgeUnknown
	rankNoProblems
	rankIgnored
)

var findingRanks = map[Kind]rank{
	Breached:     rankBreached,
	SiteBreached: rankSiteBreached,
	Reused:       rankReused,
	Weak:         rankWeak,
	Stale:        rankStale,
	AgeUnknown:   rankAgeUnknown,
}

func rankOf(e *Entry) rank {
	switch {
	case e.Pending != nil:
		return rankUnconfirmed
	case e.Ignored:
		return rankIgnored
	case len(e.Findings) == 0:
		return rankNoProblems
	case e.Findings[0].Kind == Reused && e.ReuseInDoubt:
		return rankReuseInDoubt
	}
	return findingRanks[e.Findings[0].Kind]
}

// sortByUrgency gives every entry of a login the findings of its worst one, and sorts.
func sortByUrgency(entries []*Entry) {
	for _, e := range entries {
		e.rank = rankOf(e)
	}
	for _, e := range entries {
		if e.ID != e.Login || len(e.Entries) == 1 {
			continue
		}
		worst := slices.MinFunc(e.Entries, byUrgency)
		for _, other := range e.Entries {
			other.Findings, other.rank = worst.Findings, worst.rank
		}
	}
	slices.SortFunc(entries, byUrgency)
}

func byUrgency(a, b *Entry) int {
	order := cmp.Or(
		cmp.Compare(a.rank, b.rank),
		cmp.Compare(a.priority(), b.priority()),
		cmp.Compare(len(b.Findings), len(a.Findings)),
		cmp.Compare(b.Sharing, a.Sharing),
		cmp.Compare(b.Age/plain.Day, a.Age/plain.Day),
	)
	if order != 0 {
		return order
	}
	return byName(a, b)
}

// priority orders entries of one rank: a star goes ahead of every Role.
func (e *Entry) priority() Role {
	if e.Starred {
		return Mail - 1
	}
	return e.Role
}

// byName puts a domain's services behind its own site, and apps last.
func byName(a, b *Entry) int {
	if a.OnWeb() != b.OnWeb() {
		return len(b.Origin.Host) - len(a.Origin.Host)
	}
	return cmp.Or(
		strings.Compare(a.domain, b.domain),
		strings.Count(a.SiteName, ".")-strings.Count(b.SiteName, "."),
		strings.Compare(a.SiteName, b.SiteName),
		strings.Compare(a.Name, b.Name),
		strings.Compare(a.Username, b.Username),
		strings.Compare(a.ID, b.ID),
	)
}

// sortForNaming takes one entry of each login that shares a password. It swaps
// each for the entry that names its login best, and puts those that matter most first.
func sortForNaming(logins []*Entry) {
	if len(logins) == 1 {
		return
	}
	for i, login := range logins {
		logins[i] = slices.MinFunc(login.Entries, byName)
	}
	slices.SortFunc(logins, func(a, b *Entry) int {
		return cmp.Or(cmp.Compare(a.Role, b.Role), byName(a, b))
	})
}
