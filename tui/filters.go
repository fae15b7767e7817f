package tui

import (
	"context"
	"strconv"

	"keyturn/internal/audit"
	"keyturn/internal/catalog"
)

func filterName(f catalog.Filter) string { return audit.Kind(f).Words() }

// breachCount never gives a figure that no check stands behind.
func (a *app) breachCount() string {
	count := strconv.Itoa(a.catalog.Counts[catalog.Filter(audit.Breached)])
	switch checked := a.catalog.BreachChecked; {
	case checked == 0:
		return "not checked"
	case a.view.Tally.BreachUnchecked > 0:
		return count + " so far"
	}
	return count
}

func (s *accounts) chooseFilter() {
	m := &menu{app: s.app, name: "Filter"}
	for _, f := range catalog.Filters() {
		count, q := strconv.Itoa(s.catalog.Counts[f]), catalog.Query{Search: s.query.Search, Filter: f}
		switch {
		case f == catalog.Filter(audit.Breached):
			count = s.breachCount()
		case f == catalog.Filter(audit.SiteBreached) && !s.knowsBreachedSites():
			count = "no list"
		case f == catalog.All:
			q.Filter = ""
		case s.catalog.Counts[f] == 0:
			continue
		}
		if f == s.query.Filter {
			m.cursor = len(m.options)
		}
		m.options = append(m.options, option{filterName(f), count, func() { s.query, s.from = q, nil; s.restart() }})
	}
	s.push(m)
}

func (s *accounts) chooseOrder() {
	m := &menu{app: s.app, name: "Sort"}
	for i, o := range []struct {
		by           catalog.Column
		name, detail string
	}{
		{catalog.ByProblem, "Problem", "the most urgent first"}, {catalog.BySite, "Site", "A to Z"}, {catalog.ByUsername, "Username", "A to Z"},
		{catalog.ByAge, "Age", "the oldest first"}, {catalog.ByStep, "What enter does", ""},
	} {
		if s.catalog.Order.By == o.by {
			m.cursor, o.detail = i, "in use: choose it again to reverse it"
		}
		m.options = append(m.options, option{o.name, o.detail, func() { s.sortBy(o.by) }})
	}
	s.push(m)
}

// sortBy reverses the order if it is by that column already. A worker does the sorting.
func (s *accounts) sortBy(by catalog.Column) {
	order := catalog.Order{By: by, Reversed: s.catalog.Order == catalog.Order{By: by}}
	s.order.Store(&order)
	s.save(func(context.Context) error { return nil }, s.restart)
}
