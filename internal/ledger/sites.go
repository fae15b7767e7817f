package ledger

import (
	"cmp"
	"maps"

	"keyturn/discovery"
	"keyturn/internal/audit"
	"keyturn/internal/sitedata"
	"keyturn/vault"
)

// The statuses of a vault.Verdict.
const (
	Supported = string(discovery.Supported)
	Absent    = string(discovery.Absent)
	Unknown   = string(discovery.Unknown)
)

// UseLists replaces the site lists.
func (l *Ledger) UseLists(lists sitedata.Lists) {
	l.mu.Lock()
	l.lists = lists
	l.mu.Unlock()
	l.reviewing.Lock()
	l.reviewed = review{}
	l.reviewing.Unlock()
}

// Lists returns the site lists in use.
func (l *Ledger) Lists() sitedata.Lists {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.lists
}

// NoteSite shows a verdict in every view from now on. SaveSites writes it.
func (l *Ledger) NoteSite(origin string, found *vault.Site) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.unsaved[origin] = found
}

// Sites returns what discovery has found so far, by origin, without the lists' additions.
func (l *Ledger) Sites() (func(origin string) *vault.Site, error) {
	// Verdicts are taken before the contents, so that one saved in between is in at least one.
	l.mu.Lock()
	unsaved := maps.Clone(l.unsaved)
	l.mu.Unlock()
	c, err := l.Load()
	return func(origin string) *vault.Site { return cmp.Or(unsaved[origin], c.Sites[origin]) }, err
}

// SaveSites writes the verdicts that have been noted. tidy runs before and after they go in.
func (l *Ledger) SaveSites(tidy func(*vault.Contents)) error {
	l.mu.Lock()
	batch := maps.Clone(l.unsaved)
	l.mu.Unlock()
	if len(batch) == 0 {
		return nil
	}
	err := l.Update(func(c *vault.Contents) error {
		if c.Sites == nil {
			c.Sites = map[string]*vault.Site{}
		}
		tidy(c)
		maps.Copy(c.Sites, batch)
		tidy(c)
		ForgetUnusedSites(c)
		return nil
	})
	if err == nil {
		l.mu.Lock()
		defer l.mu.Unlock()
		maps.DeleteFunc(l.unsaved, func(origin string, found *vault.Site) bool { return batch[origin] == found })
	}
	return err
}

// ForgetUnusedSites drops the verdicts on sites where no account is.
func ForgetUnusedSites(c *vault.Contents) {
	used := make(map[string]bool, len(c.Accounts))
	for _, a := range c.Accounts {
		used[audit.Identify(a).Origin.String()] = true
	}
	maps.DeleteFunc(c.Sites, func(origin string, _ *vault.Site) bool { return !used[origin] })
}
