package assist

import (
	"slices"
	"time"

	"keyturn/internal/audit"
	"keyturn/internal/catalog"
	"keyturn/internal/ledger"
	"keyturn/internal/site"
	"keyturn/internal/sitedata"
	"keyturn/internal/survey"
	"keyturn/vault"
)

// load returns an account, and the book of its login.
func (r *Route) load(id string) (catalog.Item, record, error) {
	it, err := r.Ledger.Item(id)
	if err != nil {
		return it, record{}, err
	}
	c, err := r.Ledger.Load()
	if err != nil {
		return it, record{}, err
	}
	a, err := c.Account(id)
	if err != nil {
		return it, record{}, err
	}
	return it, record{r.Ledger, id, audit.LoginOf(c, a, r.Ledger.Lists())}, nil
}

// loginOf gathers what a job needs to know from the entries of a login.
func loginOf(it catalog.Item, entries []*vault.Account) login {
	l := login{Address: it.Address, Username: it.Username, Password: it.Password, Homes: []site.Origin{it.Origin}}
	others := slices.DeleteFunc(slices.Clone(entries), func(a *vault.Account) bool { return a.ID == it.ID })
	entries = append([]*vault.Account{it.Account}, others...)
	// A site list never approves a host, so an entry that only a list joins to this one lends it none.
	unlisted := audit.LoginOf(&vault.Contents{Accounts: entries}, it.Account, sitedata.Lists{})
	for _, a := range entries {
		if e := audit.Identify(a); e.Address != "" && slices.Contains(unlisted, a) {
			l.Homes = append(l.Homes, e.Origin)
		}
		if slices.Contains(unlisted, a) || a == it.Account {
			l.Approved = append(l.Approved, a.Assist.Approved...)
		}
		if u, err := site.URL(a.ChangeURL); err == nil && !slices.Contains(l.Pages, u.String()) {
			l.Pages = append(l.Pages, u.String())
		}
		l.Unproved = l.Unproved || a.Assist.Unproved || !a.Assist.Failed.IsZero()
		if len(l.Challenges) == 0 {
			l.Challenges = a.Assist.Challenges
		}
		if a.Assist.CodeExpires.After(l.CodeExpires) {
			l.CodeExpires = a.Assist.CodeExpires
		}
	}
	l.Kept = len(l.Pages) > 0
	if listed := survey.SafeLink(it.Site.ChangeURL); listed != "" && it.Site.Change.Status == catalog.Supported {
		l.Pages = append(l.Pages, listed)
	}
	return l
}

// record is the book of one login in the ledger.
type record struct {
	ledger  *ledger.Ledger
	id      string
	entries []*vault.Account
}

// amend changes every entry of the login.
func (p record) amend(change func(*vault.Account)) error {
	return p.ledger.Update(func(c *vault.Contents) error {
		for _, e := range p.entries {
			if a, err := c.Account(e.ID); err == nil {
				change(a)
			}
		}
		return nil
	})
}

func (p record) Attempt(open bool) error {
	return p.amend(func(a *vault.Account) { a.Assist.Unproved = open })
}

func (p record) Approve(host string) error {
	return p.amend(func(a *vault.Account) { a.Assist.Approved = append(slices.Clip(a.Assist.Approved), host) })
}

func (p record) Found(address string) error {
	return p.amend(func(a *vault.Account) { a.ChangeURL = address })
}

// Stage uses the guided route's name, since that is how the change goes on after any interruption.
func (p record) Stage(next, refused string) error {
	return p.ledger.Restage(p.id, refused, next, vault.RouteGuided, nil)
}

func (p record) Reached(reached vault.Reached, answer string) error {
	return p.amend(func(a *vault.Account) {
		if a.Pending != nil {
			a.Pending.Reached, a.Pending.Answer = reached, answer
		}
	})
}

func (p record) SignedIn(challenges []string) error {
	now := p.ledger.Clock.Now()
	return p.amend(func(a *vault.Account) {
		a.Assist.Unproved = false
		a.Assist.Verified, a.Assist.Failed = now, time.Time{}
		a.Assist.Challenges = slices.Clone(challenges)
	})
}

func (p record) TurnedAway() error {
	now := p.ledger.Clock.Now()
	return p.amend(func(a *vault.Account) { a.Assist.Failed = now })
}

func (p record) CodeSent(expires time.Time) error {
	return p.amend(func(a *vault.Account) { a.Assist.CodeExpires = expires })
}

// shun remembers that the site has refused a driven browser.
func (p record) shun() error {
	now := p.ledger.Clock.Now()
	return p.amend(func(a *vault.Account) { a.Assist.Shunned = now })
}

// restoreTurn gives the login back its turn in a run, to be changed the manual way.
func (p record) restoreTurn() error {
	return p.ledger.Update(func(c *vault.Contents) error {
		for _, e := range p.entries {
			ledger.RecordInRun(c, ledger.Result{ID: e.ID})
		}
		return nil
	})
}
