package catalog

import "slices"

// Logins returns one account for each login, its Lead, most urgent first.
func (v *View) Logins() []Item { return v.logins }

// Lead returns the entry through which the login of it is best changed: the
// one with a change or reset under way, else the one whose site offers most.
func (v *View) Lead(it Item) Item {
	lead := it
	for _, e := range it.Entries {
		if other, ok := v.Item(e.ID); ok && slices.Compare(other.fitness(), lead.fitness()) > 0 {
			lead = other
		}
	}
	return lead
}

func (it Item) fitness() (marks []int) {
	for i, holds := range []bool{
		it.Pending != nil && it.Pending.Via == "", it.Reset != nil && it.Reset.Status != StatusDone,
		it.Method() == Automatic, it.API.Token != nil,
		// Another entry would get round the refusal or the rate limit that this one has met.
		it.API.Refused, it.API.BearerOnly != "", !it.API.NotBefore.IsZero(),
		it.Site.SAPIOrigin == it.Origin.String(), len(it.API.Approved) > 0,
		it.ChangeURL != "", it.Site.Change.Status == Supported, it.OnWeb(),
	} {
		if holds {
			marks = append(marks, -i)
		}
	}
	return marks
}

// OtherNames returns the names of the login's other entries.
func (it Item) OtherNames() (names []string) {
	for _, e := range it.Entries {
		if e.ID != it.ID {
			names = append(names, e.Name)
		}
	}
	slices.Sort(names)
	return names
}

// Leads returns the Lead of each login that ids name, once.
func (v *View) Leads(ids []string) (items []Item) {
	seen := map[string]bool{}
	for _, id := range ids {
		if it, ok := v.Item(id); ok && !seen[it.Login] {
			items, seen[it.Login] = append(items, v.Lead(it)), true
		}
	}
	return items
}

// EntryIDs returns the set of the ids of the logins' entries.
func EntryIDs(logins []Item) map[string]bool {
	ids := map[string]bool{}
	for _, it := range logins {
		for _, e := range it.Entries {
			ids[e.ID] = true
		}
	}
	return ids
}
