package audit

import (
	"fmt"
	"slices"
	"strings"

	"keyturn/internal/sitedata"
)

// former sorts the logins that share a password into the groups of domains
// that once had one login. Within a group, one password is no sign of reuse.
type former struct {
	// of is keyed by Entry.Login.
	of   map[string]formerGroup
	size map[formerGroup]int
}

type formerGroup struct{ user, name string }

func formerGroups(logins []*Entry, lists sitedata.Lists) (f former) {
	if len(logins) == 1 || len(lists.Former) == 0 {
		return f
	}
	f = former{map[string]formerGroup{}, map[formerGroup]int{}}
	for _, login := range logins {
		for _, e := range login.Entries {
			if p := placeOf(e, lists); p.former != "" {
				group := formerGroup{p.user, p.former}
				f.of[e.Login] = group
				f.size[group]++
				break
			}
		}
	}
	return f
}

// others counts the other logins in e's group.
func (f former) others(e *Entry) int { return max(0, f.size[f.of[e.Login]]-1) }

func (f former) together(a, b *Entry) bool {
	group, grouped := f.of[a.Login]
	return grouped && group == f.of[b.Login]
}

// reuseReason words the finding of e, given an entry for each of the logins
// that share its password. It returns "" if there is no other.
func (e *Entry) reuseReason(logins []*Entry, former former) string {
	others := e.Sharing - 1
	if others == 0 {
		return ""
	}
	var names []string
	for i := 0; len(names) < min(others, 3); i++ {
		if other := logins[i]; other.Login != e.Login && !former.together(e, other) {
			names = append(names, other.nameBeside(e))
		}
	}
	reason := "same password as " + strings.Join(names, ", ")
	if others > len(names) {
		reason += fmt.Sprintf(" and %d more", others-len(names))
	}
	return reason
}

// nameBeside adds the username only where the site alone would not tell the two apart.
func (e *Entry) nameBeside(other *Entry) string {
	if e.SiteName == other.SiteName {
		return e.Label()
	}
	return e.SiteName
}

// mostHostsOfOneLogin bounds perhapsOneLogin, which compares pairs. A password
// on more logins than this is taken to be reused.
const mostHostsOfOneLogin = 16

// perhapsOneLogin reports whether the logins that share a password could all be
// one: a chain of possible pairs leads from the first to each of the others.
func perhapsOneLogin(logins []*Entry, lists sitedata.Lists) bool {
	if len(logins) < 2 || len(logins) > mostHostsOfOneLogin {
		return false
	}
	reached := []*Entry{logins[0]}
	for i := 0; i < len(reached); i++ {
		for _, other := range logins {
			if !slices.Contains(reached, other) && reached[i].LoginKinship(other, lists) != Separate {
				reached = append(reached, other)
			}
		}
	}
	return len(reached) == len(logins)
}
