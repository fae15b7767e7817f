package catalog

import "keyturn/internal/audit"

// Start is the one answer to "what next?". It always concerns the login that
// is first in the Queue.
type Start struct {
	// Advice says what to do, as an order. It is empty if nothing is due.
	Advice string
	// First is that login, unless Advice is empty.
	First Item
	// Query finds it, and the logins that follow it.
	Query Query
}

// Start says where to begin.
func (c *Catalog) Start() Start {
	queue := c.Queue(1)
	if len(queue) == 0 {
		return Start{}
	}
	first := queue[0]
	switch {
	case first.Pending != nil:
		return Start{"say which password works for " + first.LoginLabel(), first, Query{Filter: InDoubt}}
	case first.ReuseInDoubt && first.Findings[0].Kind == audit.Reused:
		return Start{"say whether " + first.LoginLabel() + " is one login with the others that have its password", first, Query{Filter: Due}}
	}
	return Start{"change " + first.LoginLabel() + ": " + first.Problems(), first, Query{Filter: Due}}
}

// Queue returns the first n logins that are unconfirmed or due, most urgent
// first, whatever the catalog's Order.
func (c *Catalog) Queue(n int) (queue []Item) {
	for _, it := range c.logins {
		// They are sorted by urgency, so none that follows is due either.
		if len(queue) == n || !it.NeedsChange() {
			break
		}
		queue = append(queue, it)
	}
	return queue
}
