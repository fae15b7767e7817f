package catalog

import (
	"fmt"

	"keyturn/internal/audit"
	"keyturn/internal/plain"
)

// Start is where it pays most to begin.
type Start struct {
	// Advice says what to do, as an order. It is empty if nothing is due.
	Advice string
	// Query finds the logins concerned.
	Query Query
}

// Start puts the certain dangers first, and then the one password whose
// leak would open the most logins.
func (c *Catalog) Start() Start {
	breached := Filter(audit.Breached)
	switch {
	case c.Counts[InDoubt] > 0:
		return Start{"settle " + plain.Count(c.Counts[InDoubt], "unconfirmed change"), Query{Filter: InDoubt}}
	case c.Counts[breached] > 0:
		return Start{"change " + plain.Count(c.Counts[breached], "breached password"), Query{Filter: breached}}
	case len(c.Groups) > 0:
		g := c.Groups[0]
		return Start{fmt.Sprintf("change the %d logins that share the most used password", len(g)), Query{Password: g[0].Password}}
	case c.Counts[Due] > 0:
		return Start{"change " + plain.Count(c.Counts[Due], "due password"), Query{Filter: Due}}
	}
	return Start{}
}
