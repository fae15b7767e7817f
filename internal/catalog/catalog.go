package catalog

import (
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"

	"keyturn/internal/audit"
)

// Catalog is a view's logins, prepared for browsing. Making one takes time
// that grows with the vault, so that reading one need not.
type Catalog struct {
	Order Order
	// Counts holds the number of logins that each filter keeps.
	Counts map[Filter]int
	// Groups holds the reused passwords that are still due, the most used first,
	// and those that are InDoubt last.
	Groups   []Group
	Progress Standing
	Ages     [audit.AgeBands]int
	// BreachChecked counts the logins whose password has ever been checked.
	BreachChecked int
	// ProblemWidth is the length of the longest of the logins' Problems.
	ProblemWidth int

	logins []Item
	passes []filterSet
	texts  []searchText
	sorted []int32
}

// Group is the logins that share one password, most urgent first.
type Group []Item

// InDoubt reports a group that is perhaps one login, and then no reuse at all.
func (g Group) InDoubt() bool { return g[0].ReuseInDoubt }

// Standing counts each login once.
type Standing struct{ Renewed, Sound, SetAside, Due, Urgent int }

// Column is what logins can be sorted by.
type Column int

// The columns.
const (
	ByProblem Column = iota
	BySite
	ByUsername
	ByAge
	ByStep
)

// Order is a way to sort. The zero Order puts the most urgent first.
type Order struct {
	By       Column
	Reversed bool
}

// Catalog prepares the view's logins. It saves work with the help of an
// earlier catalog, which may be nil.
func (v *View) Catalog(order Order, earlier *Catalog) *Catalog {
	c := &Catalog{Order: order, Counts: map[Filter]int{}, logins: v.logins}
	c.passes, c.texts = make([]filterSet, len(c.logins)), make([]searchText, len(c.logins))
	counts, groups := make([]int, len(filterTests)), map[string]Group{}
	for i, it := range c.logins {
		for n, t := range filterTests {
			if t.holds(it) {
				c.passes[i] |= 1 << n
				counts[n]++
			}
		}
		if earlier != nil && i < len(earlier.logins) && earlier.logins[i].Entry == it.Entry {
			c.texts[i] = earlier.texts[i]
		} else {
			c.texts[i] = searchTextOf(it, it.Entries...)
		}
		if it.Sharing > 1 {
			groups[it.Password] = append(groups[it.Password], it)
		}
		c.count(it)
	}
	for n, t := range filterTests {
		c.Counts[t.Filter] = counts[n]
	}
	c.measure()
	c.group(groups)
	c.sort(v)
	return c
}

func (c *Catalog) count(it Item) {
	switch p := &c.Progress; {
	case it.Pending != nil, it.Has(audit.Breached):
		p.Urgent++
	case it.Due():
		p.Due++
	case it.Snoozed, it.Ignored:
		p.SetAside++
	case it.renewed():
		p.Renewed++
	default:
		p.Sound++
	}
	c.Ages[it.AgeBand()]++
	if !it.Checks.BreachChecked.IsZero() {
		c.BreachChecked++
	}
}

// measure words the problems once for each combination of them.
func (c *Catalog) measure() {
	type combination struct {
		passes  filterSet
		sharing int
		inDoubt bool
	}
	seen := map[combination]bool{}
	for i, it := range c.logins {
		key := combination{c.passes[i], it.Sharing, it.ReuseInDoubt}
		if !seen[key] {
			seen[key] = true
			c.ProblemWidth = max(c.ProblemWidth, utf8.RuneCountInString(it.Problems()))
		}
	}
}

func (c *Catalog) group(byPassword map[string]Group) {
	for _, it := range c.logins {
		if it.Has(audit.Reused) && byPassword[it.Password] != nil {
			c.Groups = append(c.Groups, byPassword[it.Password])
			delete(byPassword, it.Password)
		}
	}
	slices.SortStableFunc(c.Groups, func(a, b Group) int {
		switch {
		case a.InDoubt() == b.InDoubt():
			return len(b) - len(a)
		case a.InDoubt():
			return 1
		}
		return -1
	})
}

func (c *Catalog) sort(v *View) {
	c.sorted = make([]int32, len(c.logins))
	for i := range c.sorted {
		c.sorted[i] = int32(i)
	}
	compare := map[Column]func(a, b int32) int{
		BySite:     func(a, b int32) int { return strings.Compare(c.texts[a].site, c.texts[b].site) },
		ByUsername: func(a, b int32) int { return strings.Compare(c.texts[a].user, c.texts[b].user) },
		ByAge:      func(a, b int32) int { return cmp.Compare(c.logins[b].Age, c.logins[a].Age) },
		ByStep: func(a, b int32) int {
			x, y := c.logins[a], c.logins[b]
			return cmp.Or(cmp.Compare(x.Next(v.Now), y.Next(v.Now)), cmp.Compare(x.Method(), y.Method()))
		},
	}[c.Order.By]
	if compare != nil {
		slices.SortFunc(c.sorted, func(a, b int32) int { return cmp.Or(compare(a, b), int(a-b)) })
	}
	if c.Order.Reversed {
		slices.Reverse(c.sorted)
	}
}

// Query narrows a catalog.
type Query struct {
	Search string
	Filter Filter
	// Password keeps the logins that have it, unless it is empty.
	Password string
}

// Rows is the answer to a query.
type Rows struct {
	// Near is set when nothing held the search's words, and these come closest.
	Near bool

	of *Catalog
	at []int32
}

// Rows returns the logins that q keeps: the best matches of a search first,
// and otherwise in the catalog's order.
func (c *Catalog) Rows(q Query) Rows {
	r := Rows{of: c, at: c.sorted}
	if bit := cmp.Or(q.Filter, All).bit(); bit != All.bit() || q.Password != "" {
		r.at = nil
		for _, i := range c.sorted {
			if c.passes[i]&bit != 0 && (q.Password == "" || c.logins[i].Password == q.Password) {
				r.at = append(r.at, i)
			}
		}
	}
	if words := searchWords(q.Search); len(words) > 0 {
		r.at, r.Near = search(c.texts, r.at, words)
	}
	return r
}

// Len returns the number of rows.
func (r Rows) Len() int { return len(r.at) }

// At returns the login in row i.
func (r Rows) At(i int) Item { return r.of.logins[r.at[i]] }

// Items returns the login of every row.
func (r Rows) Items() []Item {
	items := make([]Item, r.Len())
	for i := range items {
		items[i] = r.At(i)
	}
	return items
}

// Index returns the row of an entry's login, or -1. It looks at row guess first.
func (r Rows) Index(it Item, guess int) int {
	if guess < r.Len() && r.At(guess).Login == it.Login {
		return guess
	}
	return slices.IndexFunc(r.at, func(i int32) bool { return r.of.logins[i].Login == it.Login })
}

// NextDue returns the first row from that one on whose login is due, going
// round to the top, or -1. It passes over unconfirmed changes.
func (r Rows) NextDue(from int) int {
	due, doubt := Due.bit(), InDoubt.bit()
	for n := range r.at {
		row := (from + n) % len(r.at)
		passes := r.of.passes[r.at[row]]
		if passes&due != 0 && passes&doubt == 0 {
			return row
		}
	}
	return -1
}
