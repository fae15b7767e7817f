package catalog

import "slices"

// Logins returns one account for each login, its Lead, most urgent first.
func (v *View) Logins() []Item { return v.logins }

// Lead returns the entry through which the login of it is best changed: the
// one with a change or reset under way, else the one whose site offers most.
func (v *View) Lead(it Item) Item {
	lead := it
	for _, e := range it.Entries {
		if other, ok := v.Item(e.ID); ok && leadsBetter(other, lead) {
			lead = other
		}
	}
	return lead
}

// leadsBetter goes by the first of leadPreferences that tells a and b apart.
func leadsBetter(a, b Item) bool {
	for _, prefer := range leadPreferences {
		if prefer(a) != prefer(b) {
			return prefer(a)
		}
	}
	return false
}

// leadPreferences are the reasons to change a login through one entry rather
// than another, the weightiest first.
var leadPreferences = []func(Item) bool{
	// What is under way must end where it began.
	Item.carriesPendingChange,
	Item.hasOpenReset,

	Item.hasAPI,
	Item.hasToken,

	// Another entry would get round the refusal or the rate limit that this one has met.
	Item.passwordWasRefused,
	Item.needsToken,
	Item.hasMetRateLimit,

	Item.apiIsAtOwnOrigin,
	Item.hasApprovedHosts,

	Item.hasSavedChangePage,
	Item.siteNamesChangePage,
	Item.OnWeb,
}

func (it Item) carriesPendingChange() bool { return it.Pending != nil && it.Pending.Via == "" }
func (it Item) hasOpenReset() bool         { return it.Reset != nil && it.Reset.Status != StatusDone }
func (it Item) hasAPI() bool               { return it.Method() == Automatic }
func (it Item) hasToken() bool             { return it.API.Token != nil }
func (it Item) passwordWasRefused() bool   { return it.API.Refused }
func (it Item) needsToken() bool           { return it.API.BearerOnly != "" }
func (it Item) hasMetRateLimit() bool      { return !it.API.NotBefore.IsZero() }
func (it Item) apiIsAtOwnOrigin() bool     { return it.Site.SAPIOrigin == it.Origin.String() }
func (it Item) hasApprovedHosts() bool     { return len(it.API.Approved) > 0 }
func (it Item) hasSavedChangePage() bool   { return it.ChangeURL != "" }
func (it Item) siteNamesChangePage() bool  { return it.Site.Change.Status == Supported }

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
			seen[it.Login] = true
			items = append(items, v.Lead(it))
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
