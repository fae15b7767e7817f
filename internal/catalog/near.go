package catalog

import (
	"slices"
	"strconv"
	"strings"

	"keyturn/internal/audit"
	"keyturn/internal/site"
	"keyturn/vault"
)

// NameError reports a name that fits no entry, or several.
type NameError struct {
	Name string
	// Matches are the entries that it fits, and Near the logins that it resembles.
	Matches, Near []Item
}

func (e *NameError) Error() string {
	if len(e.Matches) > 0 {
		return e.Name + " matches " + strconv.Itoa(len(e.Matches)) + " entries"
	}
	return vault.ErrNoAccount.Error() + ": " + e.Name
}

// Is makes a name that fits nothing match vault.ErrNoAccount.
func (e *NameError) Is(target error) bool { return target == vault.ErrNoAccount && len(e.Matches) == 0 }

// Hint implements the convention of package hint.
func (e *NameError) Hint() string {
	seen := map[string]bool{}
	for _, it := range e.Matches {
		if seen[it.Label()] || it.Username == "" {
			return "name one by its id; username@host cannot tell them all apart"
		}
		seen[it.Label()] = true
	}
	switch {
	case len(e.Matches) > 0:
		return "name one by its id, or as username@host"
	case len(e.Near) > 0:
		return "name one of these by its id, its host or username@host"
	}
	return `"keyturn list" shows the logins; name one by id, host or username@host`
}

// Near returns the logins that the app's search would offer for name, best
// first. Failing that it tries the host alone, and then the host's brand.
func (v *View) Near(name string) []Item {
	host := name[strings.LastIndex(name, "@")+1:]
	queries := []string{name, host}
	if origin, err := site.Parse(host); err == nil && !site.IsIP(origin.Host) {
		brand, _, _ := strings.Cut(site.Registrable(origin.Host), ".")
		queries = append(queries, brand)
	}
	var nearest []Item
	all := v.Catalog(Order{}, nil)
	for _, query := range queries {
		if strings.TrimSpace(query) == "" {
			continue
		}
		rows := all.Rows(Query{Search: query})
		if rows.Len() == 0 {
			continue
		}
		if !rows.Near {
			return rows.Items()
		}
		if nearest == nil {
			nearest = rows.Items()
		}
	}
	return nearest
}

// LoginsWith returns the logins in which any entry passes the test.
func (v *View) LoginsWith(test func(Item) bool) []Item {
	return slices.DeleteFunc(slices.Clone(v.logins), func(login Item) bool {
		return !slices.ContainsFunc(login.Entries, func(e *audit.Entry) bool { return test(v.Items[v.index[e.ID]]) })
	})
}
