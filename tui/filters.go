package tui

import (
	"strconv"

	"keyturn/internal/audit"
	"keyturn/internal/catalog"
	"keyturn/tui/internal/dialog"
)

func filterName(f catalog.Filter) string { return audit.Kind(f).Words() }

// breachCount never gives a figure that no check stands behind.
func (s *state) breachCount() string {
	count := strconv.Itoa(s.catalog.Counts[catalog.Filter(audit.Breached)])
	switch checked := s.catalog.BreachChecked; {
	case checked == 0:
		return "not checked"
	case s.view.Tally.BreachUnchecked > 0:
		return count + " so far"
	}
	return count
}

func (s *loginList) chooseFilter() {
	m := &dialog.Menu{Name: "Filter"}
	for _, f := range catalog.Filters() {
		count, q := strconv.Itoa(s.state.catalog.Counts[f]), catalog.Query{Search: s.query.Search, Filter: f}
		switch {
		case f == catalog.Filter(audit.Breached):
			count = s.state.breachCount()
		case f == catalog.Filter(audit.SiteBreached) && !s.state.knowsBreachedSites():
			count = "no list"
		case f == catalog.All:
			q.Filter = ""
		case s.state.catalog.Counts[f] == 0:
			continue
		}
		m.Add(filterName(f), count, func() {
			s.query, s.from = q, nil
			s.restart()
		})
		if f == s.query.Filter {
			m.Preselect()
		}
	}
	m.Open(s.ui)
}

func (s *loginList) chooseOrder() {
	m := &dialog.Menu{Name: "Sort"}
	for _, o := range []struct {
		by           catalog.Column
		name, detail string
	}{
		{catalog.ByProblem, "Problem", "the most urgent first"}, {catalog.BySite, "Site", "A to Z"}, {catalog.ByUsername, "Username", "A to Z"},
		{catalog.ByAge, "Age", "the oldest first"}, {catalog.ByStep, "What enter does", ""},
	} {
		inUse := s.state.catalog.Order.By == o.by
		m.Add(o.name, either(inUse, "in use: choose it again to reverse it", o.detail), func() { s.sortBy(o.by) })
		if inUse {
			m.Preselect()
		}
	}
	m.Open(s.ui)
}

// sortBy reverses the order if it is by that column already. A worker does the sorting.
func (s *loginList) sortBy(by catalog.Column) {
	order := catalog.Order{By: by, Reversed: s.state.catalog.Order == catalog.Order{By: by}}
	s.state.order.Store(&order)
	s.tasks.Save(noWork, s.restart)
}
