package tui

import (
	"strconv"

	"keyturn/internal/audit"
	"keyturn/internal/ledger"
)

type filter struct {
	name  string
	keeps func(ledger.Item) bool
}

// filters starts with the one that keeps everything.
func filters() []filter {
	all := []filter{
		{"all accounts", func(ledger.Item) bool { return true }},
		{"due", func(it ledger.Item) bool { return it.Due() }},
		{"unconfirmed", func(it ledger.Item) bool { return it.Pending != nil }},
	}
	for _, kind := range audit.Kinds {
		all = append(all, filter{kindName(kind), func(it ledger.Item) bool { return it.Has(kind) }})
	}
	return append(all,
		filter{"automatic", func(it ledger.Item) bool { return it.Method() == ledger.Automatic }},
		filter{"guided", func(it ledger.Item) bool { return it.Method() == ledger.Guided }},
		filter{"to hand back", func(it ledger.Item) bool { return it.HandBack }},
		filter{"snoozed or dismissed", func(it ledger.Item) bool { return it.Snoozed || len(it.Dismissed) > 0 }})
}

func (s *accounts) chooseFilter() {
	m := &menu{app: s.app, name: "Filter", intro: "Show:"}
	for i, f := range filters() {
		count := 0
		for _, it := range s.app.view.Items {
			if f.keeps(it) {
				count++
			}
		}
		if f.name == s.filter.name {
			m.cursor = i
		}
		m.options = append(m.options, option{f.name, strconv.Itoa(count), func() { s.filter = f; s.narrow() }})
	}
	s.push(m)
}
