// Package catalog is the read-only view of a vault: its logins, their order,
// filters and search, and the words for their state. It cannot write, since
// all that it is given of the vault is a function that loads it.
package catalog

import (
	"cmp"
	"maps"
	"sync"
	"time"

	"keyturn/internal/audit"
	"keyturn/internal/manager"
	"keyturn/internal/sitedata"
	"keyturn/vault"
)

// Reader makes views of one vault. It is safe for concurrent use.
type Reader struct {
	load func() (*vault.Contents, error)
	now  func() time.Time

	mu    sync.Mutex
	lists sitedata.Lists
	// unsaved holds the verdicts of a scan that are not in the vault yet, by origin.
	unsaved map[string]*vault.Site

	reviewing sync.Mutex
	reviewed  review
}

// NewReader returns a reader of the contents that load returns.
func NewReader(load func() (*vault.Contents, error), now func() time.Time) *Reader {
	return &Reader{load: load, now: now, unsaved: map[string]*vault.Site{}}
}

// review keeps audit's work for as long as the vault is unchanged.
type review struct {
	of      *vault.Contents
	at      time.Time
	entries []*audit.Entry
	index   map[string]int
}

// Load returns the newest contents, which must not be modified.
func (r *Reader) Load() (*vault.Contents, error) { return r.load() }

// View returns the present state. It uses no network.
func (r *Reader) View() (*View, error) {
	// Verdicts are taken before the contents, so that one saved in between is in at least one.
	r.mu.Lock()
	unsaved, lists := maps.Clone(r.unsaved), r.lists
	r.mu.Unlock()
	c, err := r.Load()
	if err != nil {
		return nil, err
	}
	now := r.now()

	reviewed := r.review(c, lists, now)

	v := &View{Items: make([]Item, len(reviewed.entries)), Settings: c.Settings, Run: c.Run, Now: now, HasLists: !lists.Empty(), index: reviewed.index, lists: lists}
	v.Sources = manager.Statuses(c)
	v.Tally = Tally{Findings: map[audit.Kind]int{}, Unscored: len(audit.Unscored(c)), BreachUnchecked: len(audit.Unchecked(c, now))}
	for i, e := range reviewed.entries {
		origin := e.Origin.String()
		v.Items[i] = newItem(e, cmp.Or(unsaved[origin], c.Sites[origin]), &v.lists)
	}
	v.logins = make([]Item, 0, len(v.Items))
	seen := map[string]bool{}
	for _, it := range v.Items {
		if len(it.Entries) > 1 {
			if seen[it.Login] {
				continue
			}
			seen[it.Login] = true
			it = v.Lead(it)
		}
		v.logins = append(v.logins, it)
		v.Tally.add(it, now)
	}
	return v, nil
}

// review audits c, or reuses an audit of the same contents from the last minute.
func (r *Reader) review(c *vault.Contents, lists sitedata.Lists, now time.Time) review {
	r.reviewing.Lock()
	defer r.reviewing.Unlock()
	if r.reviewed.of == c && now.Sub(r.reviewed.at).Abs() <= time.Minute {
		return r.reviewed
	}
	entries := audit.Review(c, lists, now)
	index := make(map[string]int, len(entries))
	for i, e := range entries {
		index[e.ID] = i
	}
	r.reviewed = review{of: c, at: now, entries: entries, index: index}
	return r.reviewed
}

// Item returns one account without its findings, which is much cheaper than View.
func (r *Reader) Item(id string) (Item, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	c, err := r.Load()
	if err != nil {
		return Item{}, err
	}
	a, err := c.Account(id)
	if err != nil {
		return Item{}, err
	}
	e := audit.Identify(a)
	origin := e.Origin.String()
	return newItem(&e, cmp.Or(r.unsaved[origin], c.Sites[origin]), new(r.lists)), nil
}

// UseLists replaces the site lists.
func (r *Reader) UseLists(lists sitedata.Lists) {
	r.mu.Lock()
	r.lists = lists
	r.mu.Unlock()
	r.reviewing.Lock()
	r.reviewed = review{}
	r.reviewing.Unlock()
}

// Lists returns the site lists in use.
func (r *Reader) Lists() sitedata.Lists {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.lists
}

// NoteSite shows a verdict in every view from now on. It is held in memory until SitesSaved.
func (r *Reader) NoteSite(origin string, found *vault.Site) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.unsaved[origin] = found
}

// Sites returns what discovery has found so far, by origin, without the lists' additions.
func (r *Reader) Sites() (func(origin string) *vault.Site, error) {
	// Verdicts are taken before the contents, so that one saved in between is in at least one.
	r.mu.Lock()
	unsaved := maps.Clone(r.unsaved)
	r.mu.Unlock()
	c, err := r.Load()
	return func(origin string) *vault.Site { return cmp.Or(unsaved[origin], c.Sites[origin]) }, err
}

// UnsavedSites returns the verdicts that have been noted and not yet saved, by origin.
func (r *Reader) UnsavedSites() map[string]*vault.Site {
	r.mu.Lock()
	defer r.mu.Unlock()
	return maps.Clone(r.unsaved)
}

// SitesSaved drops verdicts from memory once they are in the vault. One that
// was noted again in the meantime stays.
func (r *Reader) SitesSaved(saved map[string]*vault.Site) {
	r.mu.Lock()
	defer r.mu.Unlock()
	maps.DeleteFunc(r.unsaved, func(origin string, found *vault.Site) bool { return saved[origin] == found })
}
