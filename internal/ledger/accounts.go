package ledger

import (
	"context"
	"strings"
	"time"

	"keyturn/internal/audit"
	"keyturn/internal/catalog"
	"keyturn/internal/hint"
	"keyturn/internal/plain"
	"keyturn/internal/site"
	"keyturn/vault"
)

// Edit is a change to an account's details. Nil fields stay as they are.
type Edit struct {
	URL, Username, Password *string
	// Changed points to the zero time to make the date unknown.
	Changed *time.Time
	// Days is the user's rotation interval, 0 for none.
	Days *int
	// ChangeURL is the site's change page; empty text forgets it.
	ChangeURL *string
}

// Add saves a new account and returns its id. Its password may be unknown.
func (l *Ledger) Add(e Edit) (id string, err error) {
	err = l.vault.Update(func(c *vault.Contents) error {
		a := &vault.Account{}
		if err := l.apply(c, a, e); err != nil {
			return err
		}
		score(a)
		c.Add(a)
		id = a.ID
		return nil
	})
	return id, err
}

// Edit changes an account, and all but its address and username for the other
// entries of its login too, unless it leaves that. A password that it replaces moves to history.
func (l *Ledger) Edit(id string, e Edit) error {
	release, err := l.vault.Claim(id)
	if err != nil {
		return err
	}
	defer release()
	return l.updateLogin(context.Background(), id, func(c *vault.Contents, a *vault.Account, entries []*vault.Account) error {
		origin, username := audit.Identify(a).Origin, a.Username
		if err := l.apply(c, a, e); err != nil || audit.Identify(a).Origin.Service() != origin.Service() || !strings.EqualFold(a.Username, username) {
			return err
		}
		for _, mate := range entries {
			if mate != a {
				if err := l.apply(c, mate, Edit{Password: e.Password, Changed: e.Changed, Days: e.Days, ChangeURL: e.ChangeURL}); err != nil {
					return err
				}
			}
		}
		return nil
	})
}

func (l *Ledger) apply(c *vault.Contents, a *vault.Account, e Edit) error {
	before, now := audit.Identify(a), l.Clock.Now()
	was := *a
	if e.URL != nil && (*e.URL != a.URL || a.ID == "") {
		if err := site.CheckAddress(*e.URL); err != nil {
			return err
		}
		a.URL = strings.TrimSpace(*e.URL)
	}
	if e.Username != nil {
		a.Username = *e.Username
	}
	moved := audit.Identify(a).Origin != before.Origin || a.Username != was.Username
	if a.Pending != nil && (moved || e.Password != nil && *e.Password != a.Password) {
		return vault.ErrUnconfirmed
	}
	if moved || a.ID == "" {
		if err := checkUnique(c, a); err != nil {
			return err
		}
		if catalog.Alive(a.Reset, now) {
			return hint.With(ErrResetExists, "finish or cancel it before changing the address or username")
		}
		// Approvals and tokens were given for the old login.
		a.API, a.Assist, a.SiteDays, a.ChangeURL, a.SameAs = vault.API{}, vault.Assist{}, 0, "", ""
		ForgetUnusedSites(c)
	}
	if e.Password != nil {
		a.SetPassword(*e.Password, now)
		a.API.Refused, a.API.BearerOnly = false, "" // the user vouches for it
		a.HandBack = a.HandBack || a.Password != was.Password && a.Source != ""
	}
	if e.Changed != nil {
		if e.Changed.After(now.Add(plain.Day)) || !e.Changed.IsZero() && e.Changed.Year() < 1990 {
			return hint.New("the change date is in the future, or before 1990", "give the day on which the password was last changed")
		}
		a.Changed = *e.Changed
	}
	if e.ChangeURL != nil {
		page, err := site.URL(*e.ChangeURL)
		if a.ChangeURL = ""; err == nil {
			a.ChangeURL = page.String()
		} else if strings.TrimSpace(*e.ChangeURL) != "" {
			return hint.New("the change page is not a web address", "paste the address of the page on which the password is changed")
		}
	}
	if e.Days != nil {
		if *e.Days < 0 {
			return hint.New("the interval is negative", "give a number of days, or 0 to follow the site")
		}
		a.Days = *e.Days
	}
	return nil
}

func checkUnique(c *vault.Contents, a *vault.Account) error {
	origin, err := site.Parse(a.URL)
	for _, other := range c.Accounts {
		if other == a || other.Username != a.Username {
			continue
		}
		if e := audit.Identify(other); other.URL == a.URL || err == nil && e.Origin == origin {
			return hint.New(e.Label()+" is already saved", "edit that account instead; its id is "+other.ID)
		}
	}
	return nil
}

// SetChangePage keeps the page that the user has found; "" forgets it. It wants
// a whole address: a password that is pasted by mistake would pass for a host,
// and be sent to the name servers.
func (l *Ledger) SetChangePage(id, address string) error {
	if address != "" && !strings.HasPrefix(address, "https://") && !strings.HasPrefix(address, "http://") {
		return hint.New("that is not the address of a page", "copy it from the browser's address bar, from https:// on")
	}
	return l.Edit(id, Edit{ChangeURL: &address})
}
