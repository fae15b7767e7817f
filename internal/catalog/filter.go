package catalog

import (
	"slices"

	"keyturn/internal/audit"
	"keyturn/internal/manager"
	"keyturn/internal/plain"
)

// Filter names the logins that have something in common. Every audit.Kind is one too.
type Filter string

// The filters.
const (
	All          Filter = "all logins"
	Due          Filter = "due"
	InDoubt      Filter = "unconfirmed"
	Conflicts    Filter = "import conflicts"
	FailedSignIn Filter = "did not sign in"
	SignedIn     Filter = "signed in"
	Starred      Filter = "starred"
	Guards       Filter = "mail, identity and payment"
	Renewed      Filter = "changed in the last 30 days"
	ToHandBack   Filter = "not yet in your manager"
	ByAPI        Filter = "automatic"
	ByHand       Filter = "assisted or manual"
	SetAside     Filter = "snoozed or ignored"
)

type filterTest struct {
	Filter
	holds func(Item) bool
}

var filterTests = slices.Concat([]filterTest{
	{All, func(Item) bool { return true }},
	{Due, func(it Item) bool { return it.Due() }},
	{InDoubt, func(it Item) bool { return it.Pending != nil }},
}, findingTests(), []filterTest{
	{Conflicts, func(it Item) bool { return it.Conflict }},
	{FailedSignIn, Item.FailedSignIn},
	{SignedIn, Item.SignedIn},
	{Starred, func(it Item) bool { return it.Starred }},
	{Guards, func(it Item) bool { return it.Role < audit.Ordinary }},
	{Renewed, Item.renewed},
	{ToHandBack, Item.ManagerLacks},
	{ByAPI, func(it Item) bool { return it.Method() == Automatic }},
	{ByHand, func(it Item) bool { return it.Method() == Manual }},
	{SetAside, func(it Item) bool { return it.Snoozed || it.Ignored || len(it.Dismissed) > 0 }},
})

func findingTests() (tests []filterTest) {
	for _, kind := range audit.Kinds {
		tests = append(tests, filterTest{Filter(kind), func(it Item) bool { return it.Has(kind) }})
	}
	return tests
}

// Filters lists the filters, starting with All.
func Filters() (filters []Filter) {
	for _, t := range filterTests {
		filters = append(filters, t.Filter)
	}
	return filters
}

// filterSet has a bit for each of filterTests.
type filterSet uint32

func (f Filter) bit() filterSet { return 1 << slices.Index(Filters(), f) }

func (it Item) renewed() bool { return !it.Changed.IsZero() && it.Age < 30*plain.Day }

// ManagerLacks reports whether the user's manager lacks the password of any of the login's entries.
func (it Item) ManagerLacks() bool {
	return slices.ContainsFunc(it.Entries, func(e *audit.Entry) bool { return e.HandBack || manager.Owed(e.Account) })
}
