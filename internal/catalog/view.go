package catalog

import (
	"time"

	"keyturn/internal/audit"
	"keyturn/internal/manager"
	"keyturn/internal/sitedata"
	"keyturn/vault"
)

// View is the vault at one moment. Nothing in it may be modified.
type View struct {
	// Items holds every account, most urgent first.
	Items    []Item
	Settings vault.Settings
	Run      []vault.RunItem
	// Sources are the linked managers.
	Sources  []manager.Status
	Now      time.Time
	Tally    Tally
	HasLists bool

	index  map[string]int
	logins []Item
	lists  sitedata.Lists
}

// Tally counts a view's logins.
type Tally struct {
	Due, Unconfirmed, Unscored int
	Findings                   map[audit.Kind]int
	// PasskeyReady counts sites with passkeys, and PasskeyPrompts those yet to be answered.
	PasskeyReady, PasskeyPrompts int
	// Resets counts those under way, and ResetAlerts those that need the user.
	Resets, ResetAlerts int
	// HandBack counts changed passwords that the user's manager lacks, and no link will give it.
	HandBack int
	// BreachUnchecked counts passwords with no recent breach check.
	BreachUnchecked int
}

// MethodCounts counts logins by how their passwords would be changed.
type MethodCounts struct{ Automatic, Assisted, Manual, Unchecked int }

// CountMethods counts the view's logins. assists says whether keyturn would
// fill in the pages of one that has no API, which depends on the machine.
func (v *View) CountMethods(assists func(Item) bool) (counts MethodCounts) {
	for _, it := range v.logins {
		switch method := it.Method(); {
		case method == Automatic:
			counts.Automatic++
		case method == Unchecked:
			counts.Unchecked++
		case assists(it):
			counts.Assisted++
		default:
			counts.Manual++
		}
	}
	return counts
}

// Item returns the account with that id, if it still exists.
func (v *View) Item(id string) (Item, bool) {
	i, ok := v.index[id]
	if !ok {
		return Item{}, false
	}
	return v.Items[i], true
}

// Due returns the ids of the accounts that are due or unconfirmed.
func (v *View) Due() (ids []string) {
	for _, it := range v.Items {
		if it.NeedsChange() {
			ids = append(ids, it.ID)
		}
	}
	return ids
}

func (t *Tally) add(it Item, now time.Time) {
	count := func(n *int, holds bool) {
		if holds {
			*n++
		}
	}
	count(&t.Due, it.Due())
	count(&t.Unconfirmed, it.Pending != nil)
	count(&t.PasskeyReady, it.HasPasskeys())
	count(&t.PasskeyPrompts, it.PasskeyPrompt(now))
	count(&t.HandBack, it.NeedsFile())
	for _, f := range it.Findings {
		t.Findings[f.Kind]++
	}
	if it.Reset != nil {
		state := DescribeReset(it.Reset, now)
		count(&t.Resets, state.Alive)
		count(&t.ResetAlerts, state.Attention)
	}
}
