package ledger

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"keyturn/internal/audit"
	"keyturn/internal/manager"
	"keyturn/internal/sitedata"
	"keyturn/vault"
)

// View is the vault at one moment. Nothing in it may be modified.
type View struct {
	// Items holds every account, most urgent first.
	Items    []Item
	Settings vault.Settings
	Run      []vault.RunItem
	// Sources are the linked managers.
	Sources  []manager.Status
	Now      time.Time
	Tally    Tally
	HasLists bool

	index  map[string]int
	logins []Item
	lists  sitedata.Lists
}

// Item is an account with its findings and what its site supports.
type Item struct {
	*audit.Entry
	// Site is never nil. Its Checked is zero until the site has been asked.
	Site *vault.Site

	lists *sitedata.Lists
}

// Tally counts a view's logins.
type Tally struct {
	Due, Unconfirmed, Unscored int
	Findings                   map[audit.Kind]int
	Methods                    [methods]int
	// PasskeyReady counts sites with passkeys, and PasskeyPrompts those yet to be answered.
	PasskeyReady, PasskeyPrompts int
	// Resets counts those under way, and ResetAlerts those that need the user.
	Resets, ResetAlerts int
	// HandBack counts changed passwords that the user's manager lacks, and no link will give it.
	HandBack int
	// BreachUnchecked counts passwords with no recent breach check.
	BreachUnchecked int
}

// review keeps audit's work for as long as the vault is unchanged.
type review struct {
	of      *vault.Contents
	at      time.Time
	entries []*audit.Entry
	index   map[string]int
}

// Load returns the newest contents, which must not be modified.
func (l *Ledger) Load() (*vault.Contents, error) {
	if l.vault == nil {
		return &vault.Contents{}, nil
	}
	return l.vault.Load()
}

// View returns the present state. It uses no network.
func (l *Ledger) View() (*View, error) {
	// Verdicts are taken before the contents, so that one saved in between is in at least one.
	l.mu.Lock()
	unsaved, lists := maps.Clone(l.unsaved), l.lists
	l.mu.Unlock()
	c, err := l.Load()
	if err != nil {
		return nil, err
	}
	now := l.Clock.Now()

	l.reviewing.Lock()
	if l.reviewed.of != c || now.Sub(l.reviewed.at).Abs() > time.Minute {
		l.reviewed = review{c, now, audit.Review(c, lists, now), make(map[string]int, len(c.Accounts))}
		for i, e := range l.reviewed.entries {
			l.reviewed.index[e.ID] = i
		}
	}
	r := l.reviewed
	l.reviewing.Unlock()

	v := &View{Items: make([]Item, len(r.entries)), Settings: c.Settings, Run: c.Run, Now: now, HasLists: !lists.Empty(), index: r.index, lists: lists}
	v.Sources = manager.Statuses(c)
	v.Tally = Tally{Findings: map[audit.Kind]int{}, Unscored: len(audit.Unscored(c)), BreachUnchecked: len(audit.Unchecked(c, now))}
	for i, e := range r.entries {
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
			it, seen[it.Login] = v.Lead(it), true
		}
		v.logins = append(v.logins, it)
		v.Tally.add(it, now)
	}
	return v, nil
}

// Item returns one account without its findings, which is much cheaper than View.
func (l *Ledger) Item(id string) (Item, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	c, err := l.Load()
	if err != nil {
		return Item{}, err
	}
	a, err := c.Account(id)
	if err != nil {
		return Item{}, err
	}
	e := audit.Identify(a)
	origin := e.Origin.String()
	return newItem(&e, cmp.Or(l.unsaved[origin], c.Sites[origin]), new(l.lists)), nil
}

var unchecked = &vault.Site{}

func newItem(e *audit.Entry, found *vault.Site, lists *sitedata.Lists) Item {
	return Item{e, WithLists(cmp.Or(found, unchecked), e.Origin.Host, *lists), lists}
}

// Item returns the account with that id, if it still exists.
func (v *View) Item(id string) (Item, bool) {
	i, ok := v.index[id]
	if !ok {
		return Item{}, false
	}
	return v.Items[i], true
}

// Due returns the ids of the accounts that are due or unconfirmed.
func (v *View) Due() (ids []string) {
	for _, it := range v.Items {
		if it.Due() || it.Pending != nil {
			ids = append(ids, it.ID)
		}
	}
	return ids
}

func (t *Tally) add(it Item, now time.Time) {
	count := func(n *int, holds bool) {
		if holds {
			*n++
		}
	}
	count(&t.Due, it.Due())
	count(&t.Unconfirmed, it.Pending != nil)
	count(&t.PasskeyReady, it.HasPasskeys())
	count(&t.PasskeyPrompts, it.PasskeyPrompt(now))
	count(&t.HandBack, it.NeedsFile())
	t.Methods[it.Method()]++
	for _, f := range it.Findings {
		t.Findings[f.Kind]++
	}
	if it.Reset != nil {
		state := DescribeReset(it.Reset, now)
		count(&t.Resets, state.Alive)
		count(&t.ResetAlerts, state.Attention)
	}
}

// Method is how an account's password gets changed.
type Method int

// The methods.
const (
	// Unchecked is for a site that has not been asked, or did not answer.
	Unchecked Method = iota
	Automatic
	Guided
	methods
)

// Method returns how the password would be changed, as far as is known.
func (it Item) Method() Method {
	switch {
	case it.Site.SAPI.Status == Supported:
		return Automatic
	case it.Site.SAPI.Status == Absent, !it.OnWeb():
		return Guided
	}
	return Unchecked
}

// Step is the one thing that an account most needs.
type Step int

// The steps.
const (
	StepChange Step = iota
	StepResolve
	StepFollowReset
	StepStartReset
	StepWriteBack
	StepPasskey
)

// Next returns what should be done next about the account.
func (it Item) Next(now time.Time) Step {
	switch {
	case it.Pending != nil:
		return StepResolve
	case it.Reset != nil && it.Reset.Status != StatusDone:
		return StepFollowReset
	case it.Password == "" && it.Method() == Automatic:
		return StepStartReset
	case manager.Owed(it.Account):
		return StepWriteBack
	case !it.Due() && it.PasskeyPrompt(now):
		return StepPasskey
	}
	return StepChange
}

// LinkState says how the account stands with its linked items, or returns "".
func (it Item) LinkState() string { return manager.State(it.Account) }

// NeedsFile reports a changed password that only a file, or the user, can hand back.
func (it Item) NeedsFile() bool {
	return manager.NeedsFile(it.Account) || slices.ContainsFunc(it.Entries, func(e *audit.Entry) bool { return manager.NeedsFile(e.Account) })
}
